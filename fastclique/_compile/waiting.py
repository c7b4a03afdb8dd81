"""What surrounds a compile: the clock stops, a person is told, and Ctrl-C is taken safely."""

import gc
import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from numba.core import event

from fastclique import _clock, _notice

_one_at_a_time = threading.RLock()


class _Interrupts(threading.local):
    pending = 0


_interrupts = _Interrupts()


class _BetweenPasses(event.Listener):
    def __init__(self) -> None:
        self._thread = threading.get_ident()

    def on_start(self, _: Any) -> None:
        if threading.get_ident() == self._thread:
            _notice.compiling()
            take_interrupt()

    def on_end(self, _: Any) -> None:
        pass


def take_interrupt() -> None:
    """Raise the Ctrl-C that was held back, if there is one."""
    if _interrupts.pending:
        _interrupts.pending = 0
        raise KeyboardInterrupt


def _hold_interrupt(*_: Any) -> None:
    """Raised at any line, it could be lost in LLVM's callbacks or leave Numba half set up."""
    _interrupts.pending += 1


@contextmanager
def compiling() -> Iterator[None]:
    """Compile or load one kernel inside this block."""
    with ExitStack() as stack:
        stack.enter_context(_clock.paused())
        stack.enter_context(_one_at_a_time)
        if (
            threading.current_thread() is threading.main_thread()
            and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        ):
            stack.callback(take_interrupt)
            stack.callback(signal.signal, signal.SIGINT, signal.default_int_handler)
            signal.signal(signal.SIGINT, _hold_interrupt)
        if gc.isenabled():  # The compiler makes millions of objects, and keeps most of them.
            stack.callback(gc.enable)
            gc.disable()
        stack.enter_context(event.install_listener("numba:run_pass", _BetweenPasses()))
        yield
