"""An on-disk cache of compiled kernels that is never stale and never fatal.

Numba's own cache watches one source file, ignores bounds checking, and numbers its entries
through an index that two compiling processes can cross. Here each entry is one file, written
atomically and named by a hash of all that the machine code depends on.
"""

import contextlib
import functools
import hashlib
import os
import pickle
import sys
import uuid
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache
from numba.core.serialize import dumps


def attach_cache(dispatcher: Any) -> None:
    """Cache this kernel, unless no folder can be written: then each process compiles it."""
    function = dispatcher.py_func
    try:
        cache = FunctionCache(function)
        sources = _source_hash(Path(function.__code__.co_filename).parent)
    except (RuntimeError, OSError):
        return
    name = f"{function.__module__}.{function.__name__}"
    cache._cache_file = _Entries(Path(cache.cache_path), name, sources)
    dispatcher._cache = cache


@functools.cache
def _source_hash(folder: Path) -> str:
    """A kernel may inline code from its own folder, this one and `_record`, and nothing else."""
    here = Path(__file__).parent
    digest = hashlib.sha256()
    for path in sorted([*folder.glob("*.py"), *here.glob("*.py"), *here.parent.glob("_record.py")]):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:12]


class _Entries:
    """The compiled versions of one kernel, behind the interface of Numba's index file."""

    def __init__(self, folder: Path, name: str, sources: str) -> None:
        self._folder, self._name, self._sources = folder, name, sources

    def load(self, key: Any) -> Any:
        try:
            return pickle.loads(self._path(key).read_bytes())
        except (OSError, EOFError, pickle.UnpicklingError):
            return None

    def save(self, key: Any, compiled: Any) -> None:
        draft = self._folder / f"{uuid.uuid4().hex}.tmp"
        with contextlib.suppress(OSError):
            try:
                draft.write_bytes(dumps(compiled))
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
        checks = os.environ.get("NUMBA_BOUNDSCHECK")
        build = (key, checks, str(numba.config.OPT), numba.__version__, sys.version)
        variant = hashlib.sha256(repr(build).encode()).hexdigest()[:12]
        return self._folder / f"{self._name}-{self._sources}-{variant}.nbc"
