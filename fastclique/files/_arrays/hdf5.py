"""HDF5 files, MATLAB's version 7.3 among them.

One changed byte can crash or hang the HDF5 library, so `hdf5_worker.py` runs it in a process of
its own, and that process's end is an error here.
"""

import contextlib
import functools
import importlib.util
import io
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from fastclique.errors import FormatError
from fastclique.files._arrays.mat5 import CELLS_OF_ARRAYS, UNSUPPORTED, Loader
from fastclique.files._formats import optional_module
from fastclique.files._io import Source
from fastclique.files._limits import MAX_LINKS, MAX_NAMES, check_entries

STEP_SECONDS = 5.0  # of processor time, for a step that reads no large array

_REFUSALS = {
    "class": UNSUPPORTED,
    "cells": CELLS_OF_ARRAYS,
    "external": "is stored in other files, which are never opened",
    "size": "has entries that are too large",
}


def loaders(source: Source, cleanup: contextlib.ExitStack, *, matlab: bool) -> dict[str, Loader]:
    """A loader for each variable, and for each field of a structure or group."""
    if importlib.util.find_spec("h5py") is None:
        optional_module("h5py", "Reading an HDF5 or MATLAB 7.3 file")
    if isinstance(source.stream, io.BytesIO):
        path = Path(cleanup.enter_context(tempfile.TemporaryDirectory()), "unpacked")
        path.write_bytes(source.read())
    else:
        path = Path(source.stream.name).resolve()
    limits = {"seconds": STEP_SECONDS, "max_entries": MAX_LINKS, "max_names": MAX_NAMES}
    worker = cleanup.enter_context(start(str(path), json.dumps({"matlab": matlab, **limits})))
    cleanup.callback(worker.kill)
    return {name: functools.partial(_load, worker, name) for name in _ask(worker, "")["names"]}


def start(*arguments: str) -> Any:
    return subprocess.Popen(
        [sys.executable, "-P", Path(__file__).with_name("hdf5_worker.py"), *arguments],
        bufsize=0,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, map(str, sys.path)))},
    )


def _ask(worker: Any, name: str) -> dict[str, Any]:
    ended = ValueError("the HDF5 library crashed or hung on it")
    with contextlib.suppress(OSError):
        worker.stdin.write(json.dumps(name).encode() + b"\n")
    output = io.BufferedReader(worker.stdout)
    try:
        if not (line := output.readline()).endswith(b"\n"):
            raise ended
        answer = json.loads(line)
        answer["arrays"] = [np.empty(shape, kind) for kind, shape in answer["arrays"]]
        for array in answer["arrays"]:
            if output.readinto(array.reshape(-1).view(np.uint8).data) != array.nbytes:
                raise ended
    finally:
        output.detach()
    if "error" in answer:
        raise ValueError(answer["error"])
    return answer


def _load(worker: Any, name: str) -> Any:
    answer = _ask(worker, name)
    if "refusal" in answer:
        cause, *size = answer["refusal"]
        if size:
            check_entries(name, *size)
        raise FormatError(f"{name} {_REFUSALS[cause]}.")
    if "sparse" in answer:
        from scipy.sparse import csc_array

        values, rows, starts = answer["arrays"]
        parts = (values, rows.astype(np.int64), starts.astype(np.int64))
        return csc_array(parts, shape=(answer["sparse"], len(starts) - 1))
    return np.array(answer["cells"], object) if "cells" in answer else answer["arrays"][0]
