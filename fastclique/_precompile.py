"""Fill the cache of compiled kernels ahead of time, on several cores."""

import importlib
import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from fastclique import _backend

_PACKAGE = Path(__file__).parent
_WORKER = "from fastclique._precompile import serve; serve()"


def precompile(
    *, workers: int | None = None, progress: Callable[[int, int], object] | None = None
) -> int:
    """Compile what the cache lacks, so that no later call pauses. Returns the number of kernels.

    Run it once when you build a container or set up a cluster. The cache holds for one kind of
    processor, and lies beside the package or where `NUMBA_CACHE_DIR` says.

    Args:
        workers: Processes; by default one for each core that this process may use.
        progress: Called with the kernels done and their number.

    Raises:
        OSError: No folder can be written, so nothing would be kept.

    >>> fc.precompile()  # doctest: +SKIP
    """
    from concurrent.futures import ThreadPoolExecutor, as_completed
    from queue import SimpleQueue

    from fastclique._graphs.checks import whole_number

    workers = _cores() if workers is None else whole_number("workers", workers, least=1)
    kernels = {} if _backend.use_reference else dict(_kernels())
    if any(kernel.stats.cache_path is None for kernel in kernels.values()):
        raise OSError("No folder for compiled kernels can be written. Set NUMBA_CACHE_DIR to one.")
    idle: SimpleQueue[subprocess.Popen[str]] = SimpleQueue()

    def compile_one(name: str) -> None:
        worker: Any = idle.get()
        try:
            print(name, file=worker.stdin, flush=True)
            if name + "\n" not in worker.stdout:
                raise RuntimeError(f"The process that was compiling {name} ended early.")
        finally:
            idle.put(worker)

    # New interpreters, and not `multiprocessing`, whose workers would run the caller's script.
    processes = [_start_worker() for _ in range(min(workers, len(kernels)))]
    for process in processes:
        idle.put(process)
    pool = ThreadPoolExecutor(workers)
    try:
        for done, task in enumerate(as_completed(pool.submit(compile_one, n) for n in kernels), 1):
            task.result()
            if progress is not None:
                progress(done, len(kernels))
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        for process in processes:
            process.kill()
        pool.shutdown()
        for process in processes:
            process.communicate()
    return len(kernels)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _kernels() -> Iterator[tuple[str, Any]]:
    """Each kernel by its full name. Those of large folders come first, as they take longest."""

    def size(path: Path) -> int:
        return sum(source.stat().st_size for source in path.parent.glob("*.py"))

    for path in sorted(sorted(_PACKAGE.glob("**/_kernels/[!_]*.py")), key=size, reverse=True):
        name = ".".join(path.relative_to(_PACKAGE.parent).with_suffix("").parts)
        for attribute, value in vars(importlib.import_module(name)).items():
            if hasattr(value, "declared") and value.__module__ == name:
                yield f"{name}.{attribute}", value


def _start_worker() -> subprocess.Popen[str]:
    search_path = os.pathsep.join([str(_PACKAGE.parent), *filter(None, sys.path)])
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _WORKER],
        env={**os.environ, "PYTHONPATH": search_path},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


def serve() -> None:
    """In a worker: compile each kernel that a line of input names, and answer with that line."""
    import signal

    from fastclique import _notice
    from fastclique._compile import ensure_compiled

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The caller takes Ctrl-C, and ends this process.
    _notice.told_of_compile = True
    for line in sys.stdin:
        module, _, name = line.strip().rpartition(".")
        ensure_compiled(getattr(importlib.import_module(module), name))
        print(line, end="", flush=True)
