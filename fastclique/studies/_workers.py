"""Where a sweep's tasks run: here, in a pool of processes, on the user's executor, or on Dask."""

import contextlib
import os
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
    from concurrent.futures import ProcessPoolExecutor, as_completed

    from fastclique.studies._processes import Parcel, open_and_run, process_pool

    with contextlib.ExitStack() as cleanup:
        own_pool = executor is None and cluster is None
        if cluster is not None:
            executor = cleanup.enter_context(dask_client(cluster, workers))
        elif own_pool:
            executor = cleanup.enter_context(process_pool(workers))
        if hasattr(executor, "get_executor"):
            yield from _run_on_dask(tasks, executor)
            return
        pickled = isinstance(executor, ProcessPoolExecutor)
        if pickled:
            Parcel(tasks[0]).packed()  # Refuse a lambda before any process starts.
        futures = []
        for task in tasks:
            call = (open_and_run, Parcel(task)) if pickled else (task,)
            futures.append(executor.submit(*call))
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
def dask_client(cluster: str, workers: int | None) -> Iterator[Any]:
    """A client of the cluster at this address, or of a new one on loopback."""
    try:
        from distributed import Client
    except ImportError:
        raise ImportError('A cluster needs Dask: pip install "dask[distributed]".') from None

    with (
        _local_cluster(workers) if cluster == "local" else contextlib.nullcontext(cluster) as where,
        Client(where, timeout=_CONNECT_S, set_as_default=False) as client,
    ):
        yield client


@contextlib.contextmanager
def _local_cluster(workers: int | None) -> Iterator[Any]:
    import dask.config
    from distributed import LocalCluster

    from fastclique.studies._processes import GUARD_ADVICE

    with contextlib.ExitStack() as cleanup:
        cleanup.enter_context(dask.config.set(_KEEP_FREED_MEMORY))
        before = dict(os.environ)
        try:
            cluster = LocalCluster(
                n_workers=workers,
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address=None,
                # Scheduler and workers serve HTTP even without a dashboard, and unless they get
                # an address, some versions of Dask do so on every interface.
                scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
                worker_dashboard_address="127.0.0.1:0",
            )
        except RuntimeError as error:
            raise ChildProcessError(
                f"The local cluster could not start ({error}). {GUARD_ADVICE}"
            ) from error
        finally:  # Dask passes variables to its workers by setting them in this process.
            for name in {name for name, _ in os.environ.items() - before.items()}:
                cleanup.callback(_restore_variable, name, before.get(name))
        yield cleanup.enter_context(cluster)


def _restore_variable(name: str, value: str | None) -> None:
    if value is None:
        os.environ.pop(name, None)
    else:
        os.environ[name] = value
