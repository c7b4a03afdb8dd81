"""The variables of an array file, each loaded only when it is asked for."""

import contextlib
import functools
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastclique._saving import KIND, LATEST, VERSION
from fastclique.errors import FormatError
from fastclique.files._io import Source
from fastclique.files._limits import MAX_NAMES, check_entries
from fastclique.files._links import Floats
from fastclique.files._messages import damaged, quoted

BARE = "array"  # the name of the one variable of a .npy file

Loaders = Mapping[str, Callable[[], Any]]


class Variables:
    """Fields of a MATLAB structure have dotted names, such as "net.gain"."""

    def __init__(self, loaders: Loaders, *, matlab: bool) -> None:
        self._loaders, self.matlab = loaders, matlab

    def __iter__(self) -> Iterator[str]:
        return iter(self._loaders)

    def __len__(self) -> int:
        return len(self._loaders)

    def __contains__(self, name: str) -> bool:
        return name in self._loaders

    def matching(self, name: str) -> list[str]:
        """The variable of exactly this name, or else those that differ only in letter case."""
        return [name] if name in self else [each for each in self if each.lower() == name.lower()]

    def called(self, names: Sequence[str]) -> list[str]:
        """The variables, in any structure and letter case, that have one of these names."""
        return [each for each in self if each.rpartition(".")[2].lower() in names]

    def numbers(self, name: str, *, sparse: bool = False) -> Any:
        """A real or complex array, as it is stored. Only if allowed, it may be SciPy's."""
        array = self._load(name, sparse=sparse)
        if array.dtype.kind not in "biufc":
            raise FormatError(f"{name} does not hold plain numbers.")
        return array

    def reals(self, name: str) -> Floats:
        """A real array."""
        array = self.numbers(name)
        if array.dtype.kind == "c":
            raise FormatError(f"{name} is complex, and must be real.")
        with np.errstate(all="ignore"):
            return array.astype(np.float64)

    def scalar(self, name: str) -> Any:
        """One number or string."""
        array = self._load(name)
        if array.size != 1:
            raise FormatError(f"{name} has shape {array.shape}, and must be one value.")
        with damaged(name):
            return array.item()

    def names(self, name: str) -> tuple[str, ...]:
        """Strings or numbers, as names."""
        array = self._load(name)
        check_entries(name, array.shape, MAX_NAMES)
        with damaged(name):
            names = tuple(map(_as_name, array.ravel().tolist()))
            "".join(names).encode()  # Not every sequence of code points is text.
        return names

    def stamp(self, *kinds: str) -> tuple[str, float]:
        """The kind and version of a file of ours, which must be ones that the caller can read."""
        kind = self.scalar(KIND)
        if kind not in kinds:
            raise FormatError(f"the file holds a saved {quoted(str(kind))}, not a {kinds[0]}.")
        version = self.scalar(VERSION) if VERSION in self else None
        if not isinstance(version, int | float):
            raise FormatError(f"the saved {kind} is damaged: its {VERSION} is not a number.")
        if version not in range(1, LATEST[kind] + 1):
            raise FormatError(
                f"the file has version {quoted(str(version))} of the {kind} format, and this "
                f"release reads up to version {LATEST[kind]}. Upgrade fastclique."
            )
        return kind, version

    def _load(self, name: str, *, sparse: bool = False) -> Any:
        if name not in self:
            raise FormatError(f"the file is damaged: it lacks {name}.")
        with damaged(name):
            array = self._loaders[name]()
            if isinstance(array, np.ndarray):
                return array
            if not sparse:
                raise FormatError(f"{name} is sparse. Save it as a full array, such as full(x).")
            if hasattr(array, "check_format"):  # SciPy's compiled code trusts the indices.
                array.check_format(full_check=True)
            return array.tocoo()


def _as_name(value: Any) -> str:
    if isinstance(value, bytes):
        return value.decode()
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


@contextlib.contextmanager
def open_variables(source: Source, kind: str) -> Iterator[Variables]:
    """The variables of a .npy, .npz, .mat or HDF5 file."""
    from fastclique.files._arrays import hdf5, mat5, numpy_files

    stream, matlab = source.stream, kind.startswith("mat")
    stream.seek(0)
    loaders: Loaders
    with contextlib.ExitStack() as cleanup:
        with damaged("the file"):
            if kind == "npy":
                loaders = {BARE: lambda: numpy_files.read(stream, "the array", source.size())}
            elif kind == "npz":
                loaders = numpy_files.loaders(stream, cleanup)
            elif kind == "mat5":
                loaders = mat5.loaders(stream)
            else:
                loaders = hdf5.loaders(source, cleanup, matlab=matlab)
        if not loaders:
            raise FormatError("the file is empty: it holds no variables.")
        yield Variables(loaders, matlab=matlab)


def in_memory(arrays: Mapping[str, Any]) -> Variables:
    """The caller's arrays, as if a file held them. Each is copied when it is asked for."""

    def load(name: str) -> NDArray[Any]:
        value = arrays[name]
        if np.ma.is_masked(value):
            raise FormatError(f"{name} has masked entries: give them values with .filled().")
        try:
            array = np.array(np.asarray(value))
        except (TypeError, ValueError, RuntimeError) as error:
            raise FormatError(f"{name} is not a rectangular array: {error}") from None
        is_pair = isinstance(value, tuple) and array.shape[:1] == (2,) and array.ndim == 7
        return array[0] + 1j * array[1] if is_pair else array  # Sionna RT's two parts

    given = (name for name in arrays if arrays[name] is not None)
    return Variables({str(name): functools.partial(load, name) for name in given}, matlab=False)
