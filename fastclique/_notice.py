"""What the library tells a person who waits. Scripts and logs hear nothing."""

import math
import multiprocessing
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

told_of_compile = False
_always_tell = False


def watched() -> bool:
    """Whether a person sees standard error: a terminal or a notebook, and not a worker's."""
    if multiprocessing.parent_process() is not None:
        return False
    stream = sys.stderr
    if type(stream).__module__.startswith("ipykernel."):
        return True
    try:
        return stream.isatty()
    except (AttributeError, ValueError):
        return False


def compiling() -> None:
    """Explain the first pause of this process."""
    global told_of_compile
    if not told_of_compile and (_always_tell or watched()):
        told_of_compile = True
        print(
            "fastclique: compiling for this machine. This happens once for each kind of call, and "
            "later runs start at once. `fastclique compile` does it all in advance.",
            file=sys.stderr,
            flush=True,
        )


@contextmanager
def compile_notice() -> Iterator[None]:
    """Explain a compile inside this block to a log as well, as the commands do."""
    global _always_tell
    _always_tell = True
    try:
        yield
    finally:
        _always_tell = False


def long_search(seconds: float, value: Any, bound: Any) -> None:
    if not watched() or threading.current_thread() is not threading.main_thread():
        return
    best = f"the best so far is {value:.6g}" if value > -math.inf else "nothing is found yet"
    print(
        f"fastclique: searching for {seconds:.0f} s; {best}, and the bound is {bound:.6g}. "
        "Ctrl-C stops it, and time_limit=seconds returns the best answer by then.",
        file=sys.stderr,
        flush=True,
    )
