"""The notice that explains why a first run is slow."""

import contextlib
import functools
import sys
from collections.abc import Iterator
from typing import Any

from fastclique.cli._output import note

_KERNELS = "fastclique._compile"


@contextlib.contextmanager
def compile_notice() -> Iterator[None]:
    """Say so, once, if a kernel is compiled inside this block. It does not import Numba."""
    with contextlib.ExitStack() as cleanup:
        if _KERNELS in sys.modules:
            cleanup.enter_context(_listening())
        else:
            watcher = _ImportWatcher(cleanup)
            sys.meta_path.insert(0, watcher)
            cleanup.callback(sys.meta_path.remove, watcher)
        yield


class _ImportWatcher:
    """A module finder that finds nothing: it starts listening when kernels are first needed."""

    def __init__(self, cleanup: contextlib.ExitStack) -> None:
        self._cleanup = cleanup

    def find_spec(self, name: str, *_: Any, **__: Any) -> None:
        if name == _KERNELS:
            self._cleanup.enter_context(_listening())


def _listening() -> contextlib.AbstractContextManager[Any]:
    from numba.core import event

    @functools.cache
    def announce() -> None:
        note("Compiling kernels for this machine. Later runs reuse them and start at once.")

    class Listener(event.Listener):
        def on_start(self, _: Any) -> None:
            announce()

        def on_end(self, _: Any) -> None:
            pass

    return event.install_listener("numba:compile", Listener())
