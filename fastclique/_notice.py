"""What the library tells a person who waits. Scripts and logs hear nothing."""

import math
import multiprocessing
import sys
import threading
from typing import Any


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
