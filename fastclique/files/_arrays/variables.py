"""The variables of an array file, each loaded only when it is asked for."""

import contextlib
from collections.abc import Callable, Iterator, Mapping
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from fastclique.errors import FormatError
from fastclique.files._formats import Format, damaged
from fastclique.files._limits import MAX_NAMES, check_entries
from fastclique.files._links import Floats

BARE = "array"  # the name of the one variable of a .npy file

Loaders = Mapping[str, Callable[[], NDArray[Any]]]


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

    def numbers(self, name: str) -> NDArray[Any]:
        """A real or complex array, as it is stored."""
        array = self._load(name)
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

    def _load(self, name: str) -> NDArray[Any]:
        with damaged(name):
            return self._loaders[name]()


def _as_name(value: Any) -> str:
    if isinstance(value, bytes):
        return value.decode()
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


@contextlib.contextmanager
def open_variables(stream: IO[bytes], kind: Format) -> Iterator[Variables]:
    """The variables of a .npy, .npz or .mat file."""
    from fastclique.files._arrays import mat5, mat73, numpy_files

    with contextlib.ExitStack() as cleanup:
        with damaged("the file"):
            if kind == "npy":
                loaders: Loaders = {BARE: lambda: numpy_files.read_npy(stream)}
            elif kind == "npz":
                loaders = numpy_files.loaders(stream, cleanup)
            else:
                loaders = mat5.loaders(stream) if kind == "mat5" else mat73.loaders(stream, cleanup)
        if not loaders:
            raise FormatError("the file is empty: it holds no variables.")
        yield Variables(loaders, matlab=kind.startswith("mat"))
