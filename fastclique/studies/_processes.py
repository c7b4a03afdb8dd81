"""Tasks in a pool of processes, with the true cause of whatever goes wrong on the way.

A pool reports one thing, that it is broken, whether a worker could not start, could not open its
task, sent back an error that cannot be opened, or was killed. Here they are told apart.
"""

import contextlib
import multiprocessing
import pickle
import signal
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from multiprocessing.reduction import ForkingPickler
from typing import Any

GUARD_ADVICE = (
    "Each worker first runs the main script again, so that script must be a file, with the sweep "
    'under `if __name__ == "__main__":`. The workers\' own errors are on standard error.'
)


@contextlib.contextmanager
def process_pool(workers: int | None) -> Iterator[ProcessPoolExecutor]:
    """A pool that starts its workers by the program's own start method."""
    # Asking for the default context would fix it, and a later `set_start_method` would fail.
    method = multiprocessing.get_start_method(allow_none=True)
    context = multiprocessing.get_context(method or multiprocessing.get_all_start_methods()[0])
    started = context.Semaphore(0)
    pool = ProcessPoolExecutor(workers, context, initializer=_start, initargs=(started,))
    try:
        yield pool
    except (BrokenExecutor, EOFError, ConnectionError) as error:  # the last two: a fork server's
        if not started.acquire(False):
            raise ChildProcessError(f"The workers could not start. {GUARD_ADVICE}") from error
        if not isinstance(error, BrokenExecutor):
            raise
        raise ChildProcessError(
            "A worker process died during a trial: it crashed, or was killed, perhaps for lack of "
            'memory. A saved sweep resumes if you run it again; with cluster="local", dead workers '
            "are replaced."
        ) from error
    finally:
        # The pool cancels its own tasks. Python 3.11's fails on those that others have cancelled,
        # if Ctrl-C has also ended its workers.
        pool.shutdown(cancel_futures=True)


def _start(started: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C ends a worker without a traceback.
    started.release()


class Parcel:
    """A task that travels as bytes, and is opened where a failure can be reported."""

    def __init__(self, task: Callable[[], Any]) -> None:
        self._task = task

    def packed(self) -> bytes:
        try:
            return bytes(ForkingPickler.dumps(self._task))
        except Exception as error:
            raise ValueError(
                f"The trial cannot be sent to another process ({error}). "
                'Define it at the top level of a module, or pass cluster="local".'
            ) from None

    def __reduce__(self) -> tuple[Any, ...]:
        """Never raises: a pool that fails to send a task can hang when it is shut down."""
        try:
            return bytes, (self.packed(),)
        except ValueError as refusal:
            return str, (str(refusal),)


def open_and_run(packed: Any) -> Any:
    """What a worker does with a `Parcel`, which arrives as its bytes or as why it has none."""
    if isinstance(packed, str):
        raise ValueError(packed)
    try:
        task = pickle.loads(packed)
    except Exception as error:
        raise ValueError(
            f"A worker cannot import the trial ({type(error).__name__}: {error}). Define it at the "
            "top level of a module that can be imported: not in a notebook, at a prompt or under "
            '`if __name__ == "__main__":`. Or pass cluster="local", which sends the code itself.'
        ) from None
    try:
        return task()
    except Exception as error:
        if _travels(error):
            raise
        stand_in = RuntimeError(f"{type(error).__name__}: {error}")
        stand_in.__notes__ = getattr(error, "__notes__", [])
        raise stand_in from error


def _travels(error: Exception) -> bool:
    try:
        pickle.loads(pickle.dumps(error))
    except Exception:
        return False
    return True
