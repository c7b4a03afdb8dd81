"""The script that reads an HDF5 file for `hdf5.py`, in a process that may crash or be cut off.

It imports nothing of ours. Each answer is a line of JSON, then the bytes of any arrays: first the
variables' names, and then the variable that each line of the input names.
"""

import contextlib
import faulthandler
import json
import math
import signal
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import h5py
import numpy as np

_NUMERIC = ("double", "single", "logical", "int", "uint")
_MAX_DEPTH = 3
_MAX_NAME_LENGTH = 1000
_SLOWEST_BYTES_A_SECOND = 2e6
_SPARE_BYTES = 1 << 30


class Refusal(Exception):
    """Its arguments are the answer."""


class Reader:
    def __init__(self, matlab: bool, seconds: float, max_entries: int, max_names: int) -> None:
        self.matlab, self.seconds = matlab, seconds
        self.max_entries, self.max_names = max_entries, max_names

    def allow(self, size: int = 0) -> None:
        """End this process if the next step runs too long, and let it take only so much memory."""
        seconds = self.seconds + size / _SLOWEST_BYTES_A_SECOND
        if hasattr(signal, "setitimer"):
            signal.setitimer(signal.ITIMER_PROF, seconds)
        else:
            faulthandler.dump_traceback_later(10 * seconds, exit=True)
        if sys.platform == "linux":
            import resource

            used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
            _, hard = resource.getrlimit(resource.RLIMIT_AS)
            with contextlib.suppress(ValueError):  # A lower limit may be in force.
                resource.setrlimit(resource.RLIMIT_AS, (used + _SPARE_BYTES + 6 * size, hard))

    def members(self, group: Any, prefix: str = "") -> Iterator[tuple[str, Any]]:
        """Groups give dotted names and, unless MATLAB wrote them, so do attributes."""
        if not self.matlab:
            yield from ((prefix + key, (group.attrs, key)) for key in group.attrs)
        for key in group if isinstance(group, h5py.Group) else ():
            # Links may lead into other files, and names with "#" are MATLAB's own storage.
            if key.startswith("#") or not isinstance(group.get(key, getlink=True), h5py.HardLink):
                continue
            node = group[key]
            has_fields = isinstance(node, h5py.Group) and _class(node, "struct") == "struct"
            if not has_fields:
                yield prefix + key, node
            if (has_fields or not self.matlab) and prefix.count(".") < _MAX_DEPTH:
                yield from self.members(node, f"{prefix}{key}.")

    def load(self, node: Any, *, nested: bool = False) -> np.ndarray:
        if isinstance(node, tuple):
            return np.asarray(node[0][node[1]])
        kind = _class(node, "double")
        readable = (*_NUMERIC, "char") if nested else (*_NUMERIC, "char", "cell")
        if node.attrs.get("MATLAB_empty"):
            return np.empty((0, 0))
        if not isinstance(node, h5py.Dataset) or not kind.startswith(readable):
            raise Refusal("class")
        is_text = kind in ("cell", "char") or node.dtype.kind in "OS"
        array = self.read(node, _MAX_NAME_LENGTH if nested else self.max_names if is_text else None)
        array = array.T if self.matlab else array
        if kind == "cell":
            cells = [self.load(node.file[reference], nested=True) for reference in array.flat]
            if any(cell.size > 1 for cell in cells):
                raise Refusal("cells")
            return np.array([cell.item() if cell.size else "" for cell in cells], object)
        if kind == "char":
            rows = np.atleast_2d(array).astype("<u2")
            return np.array([row.tobytes().decode("utf-16-le").rstrip() for row in rows])
        if array.dtype.names in (("real", "imag"), ("re", "im")):
            real, imaginary = (array[name] for name in array.dtype.names)
            array = real.astype(np.result_type(real, np.complex64))
            array.imag = imaginary
        return array

    def read(self, dataset: Any, limit: int | None = None) -> np.ndarray:
        if dataset.is_virtual or dataset.external:
            raise Refusal("external")
        limit = limit or self.max_entries
        for shape in (dataset.shape, dataset.chunks or ()):  # A chunk is unpacked whole.
            size = math.prod(max(1, length) for length in shape)
            if size > limit or size * dataset.dtype.itemsize > 16 * self.max_entries:
                raise Refusal("size", shape[::-1] if self.matlab else shape, limit)
        self.allow(max(dataset.size, math.prod(dataset.chunks or ())) * dataset.dtype.itemsize)
        return np.asarray(dataset[()])

    def answer(self, node: Any) -> tuple[dict[str, Any], list[np.ndarray]]:
        if isinstance(node, h5py.Group) and "MATLAB_sparse" in node.attrs:
            parts = [
                self.load(node[key]) if key in node else np.empty(0, int)
                for key in ("data", "ir", "jc")
            ]
            return {"sparse": int(node.attrs["MATLAB_sparse"])}, [part.ravel() for part in parts]
        array = self.load(node)
        if array.dtype.kind in "biufc":
            return {}, [array]
        cells = (
            each.decode() if isinstance(each, bytes) else each for each in array.ravel().tolist()
        )
        return {
            "cells": [each if isinstance(each, int | float) else str(each) for each in cells]
        }, []


def _class(node: Any, default: str) -> str:
    kind = node.attrs.get("MATLAB_class", default)
    return kind.decode() if isinstance(kind, bytes) else str(kind)


def _send(fields: dict[str, Any], arrays: list[np.ndarray]) -> None:
    layouts = [(array.dtype.str, array.shape) for array in arrays]
    sys.stdout.buffer.write(json.dumps({**fields, "arrays": layouts}).encode() + b"\n")
    for array in arrays:
        sys.stdout.buffer.write(array.ravel().view(np.uint8).data)
    sys.stdout.buffer.flush()


def serve(path: str, settings: str) -> None:
    reader = Reader(**json.loads(settings))
    nodes = None
    for line in sys.stdin:
        try:
            reader.allow()
            if nodes is None:
                reader.allow(Path(path).stat().st_size // 10)  # Few of its bytes are names.
                nodes = dict(reader.members(h5py.File(path, "r", locking=False)))
                _send({"names": list(nodes)}, [])
            else:
                _send(*reader.answer(nodes[json.loads(line)]))
        except Refusal as refusal:
            _send({"refusal": refusal.args}, [])
        except Exception as error:
            _send({"error": str(error) or type(error).__name__}, [])
        if not hasattr(signal, "setitimer"):
            faulthandler.cancel_dump_traceback_later()


if __name__ == "__main__":
    serve(*sys.argv[1:])
