"""An on-disk cache of compiled kernels that is never stale and never fatal.

Numba's own cache watches one source file, ignores bounds checking, and numbers its entries
through an index that two compiling processes can cross. Here each entry is one file, written
atomically and named by a hash of all that the machine code depends on.
"""

import contextlib
import functools
import hashlib
import pickle
import sys
import time
import uuid
from pathlib import Path
from typing import Any

import numba

from fastclique import _notice
from fastclique._compile import internals
from fastclique._compile.waiting import take_interrupt

# Numba's settings that change the machine code, be they from the environment or from its file.
_SETTINGS = ("BOUNDSCHECK", "DEBUGINFO_DEFAULT", "LOOP_VECTORIZE", "OPT", "SLP_VECTORIZE")
_POLL_SECONDS = 0.05
_PATIENCE_SECONDS = 300  # beyond this, the lock's holder is taken to be stuck


def attach_cache(dispatcher: Any) -> contextlib.AbstractContextManager[Any]:
    """Cache this kernel, unless no folder can be written: then each process compiles it.

    Each compile runs inside the context that is returned.
    """
    function = dispatcher.py_func
    name = f"{function.__module__}.{function.__name__}"
    try:
        sources = _source_hash(Path(function.__code__.co_filename).parent)
        return internals.cache_in(dispatcher, lambda folder: _Entries(Path(folder), name, sources))
    except (RuntimeError, OSError):
        return contextlib.nullcontext()


@functools.cache
def _source_hash(folder: Path) -> str:
    """A kernel may inline code from its own folder, this one and `_record`, and nothing else."""
    here = Path(__file__).parent
    digest = hashlib.sha256()
    for path in sorted([*folder.glob("*.py"), *here.glob("*.py"), *here.parent.glob("_record.py")]):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:12]


class _Entries(contextlib.ExitStack):
    """The compiled versions of one kernel, behind the interface of Numba's index file."""

    def __init__(self, folder: Path, name: str, sources: str) -> None:
        super().__init__()
        self._folder, self._name, self._sources = folder, name, sources

    def load(self, key: Any) -> Any:
        """On a miss, wait for any process that is compiling this kernel, and look again."""
        if (compiled := self._read(key)) is None:
            self._lock()
            compiled = self._read(key)
        return compiled

    def _lock(self) -> None:
        """Held until the compile ends. It only saves work, so where it fails we go without."""
        import filelock

        lock = filelock.FileLock(self._folder / f"{self._name}.lock")
        give_up = time.monotonic() + _PATIENCE_SECONDS
        while time.monotonic() < give_up:
            try:
                self.enter_context(lock.acquire(timeout=_POLL_SECONDS))
                return
            except filelock.Timeout:
                _notice.compiling()
                take_interrupt()
            except (OSError, NotImplementedError):
                return

    def _read(self, key: Any) -> Any:
        try:
            return pickle.loads(self._path(key).read_bytes())
        except (OSError, EOFError, pickle.UnpicklingError):
            return None

    def save(self, key: Any, compiled: Any) -> None:
        draft = self._folder / f"{uuid.uuid4().hex}.tmp"
        with contextlib.suppress(OSError):
            try:
                draft.write_bytes(pickle.dumps(compiled))
                draft.replace(self._path(key))
            finally:
                draft.unlink(missing_ok=True)
            for entry in self._folder.glob(f"{self._name}-*.nbc"):
                if self._sources not in entry.name:
                    entry.unlink()

    def flush(self) -> None:
        for entry in self._folder.glob(f"{self._name}-*.nbc"):
            entry.unlink(missing_ok=True)

    def _path(self, key: Any) -> Path:
        settings = [str(getattr(numba.config, name, None)) for name in _SETTINGS]
        build = (key, settings, numba.__version__, sys.version)
        variant = hashlib.sha256(repr(build).encode()).hexdigest()[:12]
        return self._folder / f"{self._name}-{self._sources}-{variant}.nbc"
