"""Where a sweep's tasks run: here, in a pool of processes, on the user's executor, or on Dask."""

import contextlib
import pickle
import signal
from collections.abc import Callable, Generator, Iterator, Sequence
from typing import Any

from fastclique.radio import _checks

Task = Callable[[], Any]

_CONNECT_S = 10
# Dask's workers return memory to the system at once, and then spend 40% of a drop on page faults.
_KEEP_FREED_MEMORY = {"distributed.nanny.pre-spawn-environ.MALLOC_TRIM_THRESHOLD_": None}


def check_workers(workers: int | None, executor: Any, cluster: str | None) -> None:
    if workers is not None:
        _checks.count("workers", workers)
    if executor is not None and not hasattr(executor, "submit"):
        raise ValueError(f"executor is {executor!r}: give an Executor or a Dask client.")
    if executor is not None and (workers, cluster) != (None, None):
        raise ValueError("An executor brings its own workers: leave out workers and cluster.")
    if cluster is not None and cluster != "local":
        if not isinstance(cluster, str) or ":" not in cluster:
            raise ValueError(
                f"cluster is {cluster!r}: give 'local', or a Dask scheduler's tcp://HOST:PORT."
            )
        if workers is not None:
            raise ValueError(
                f"The cluster at {cluster} has its own workers: leave out workers={workers}."
            )


def run_all(
    tasks: Sequence[Task], workers: int | None, executor: Any, cluster: str | None
) -> Generator[Any, None, None]:
    """The result of each task, as they finish. Closing this cancels the rest."""
    if not tasks or (executor is None and cluster is None and workers in (None, 1)):
        yield from (task() for task in tasks)
        return
    from concurrent.futures import as_completed

    with contextlib.ExitStack() as cleanup:
        own_pool = executor is None and cluster is None
        if cluster is not None:
            executor = cleanup.enter_context(dask_client(cluster, workers))
        elif own_pool:
            executor = cleanup.enter_context(_process_pool(workers, tasks[0]))
        if hasattr(executor, "get_executor"):
            yield from _run_on_dask(tasks, executor)
            return
        futures = []
        for task in tasks:
            futures.append(executor.submit(task))
            if not own_pool:
                cleanup.callback(futures[-1].cancel)
        for future in as_completed(futures):
            yield future.result()


def _run_on_dask(tasks: Sequence[Task], client: Any) -> Iterator[Any]:
    """Dask's executor adapter takes a result for an error if its worker dies just after sending."""
    from distributed import as_completed

    futures = []
    try:
        for task in tasks:
            futures.append(client.submit(task, pure=False))
        for finished in as_completed(futures, loop=client.loop).batches():
            yield from client.gather(finished)
    finally:
        client.cancel(futures)


@contextlib.contextmanager
def _process_pool(workers: int | None, sample: Task) -> Iterator[Any]:
    from concurrent.futures import BrokenExecutor, ProcessPoolExecutor

    try:
        pickle.dumps(sample)
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise ValueError(
            f"The trial cannot be sent to another process ({error}). "
            'Define it at the top level of a module, or pass cluster="local".'
        ) from None
    pool = ProcessPoolExecutor(workers, initializer=_end_quietly_on_ctrl_c)
    try:
        yield pool
    except BrokenExecutor as error:
        raise ChildProcessError(
            "A worker process died, perhaps for lack of memory. A saved sweep resumes if you run "
            'it again; with cluster="local", dead workers are replaced.'
        ) from error
    finally:
        # The pool cancels its own tasks. Python 3.11's fails on those that others have cancelled,
        # if Ctrl-C has also ended its workers.
        pool.shutdown(cancel_futures=True)


def _end_quietly_on_ctrl_c() -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)


@contextlib.contextmanager
def dask_client(cluster: str, workers: int | None) -> Iterator[Any]:
    """A client of the cluster at this address, or of a new one on loopback."""
    try:
        import dask.config
        from distributed import Client, LocalCluster
    except ImportError:
        raise ImportError('A cluster needs Dask: pip install "dask[distributed]".') from None

    with contextlib.ExitStack() as cleanup:
        address = cluster
        if cluster == "local":
            cleanup.enter_context(dask.config.set(_KEEP_FREED_MEMORY))
            address = cleanup.enter_context(
                LocalCluster(
                    n_workers=workers,
                    threads_per_worker=1,
                    host="127.0.0.1",
                    dashboard_address=None,
                    # The scheduler serves HTTP even without a dashboard: keep that on loopback.
                    scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
                )
            )
        yield cleanup.enter_context(Client(address, timeout=_CONNECT_S, set_as_default=False))
