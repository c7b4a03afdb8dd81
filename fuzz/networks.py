"""Fuzz the readers of networks and schedules: every input gives a result or a `FormatError`.

    pip install atheris
    python fuzz/networks.py CORPUS_FOLDER -max_total_time=300

A new folder is seeded from the tests' samples. An input's first byte chooses the options and
its second the wrapping, so that a mutation can get past an archive's checksums. Each finding
belongs in tests/files/test_fuzzed.py.

HDF5 files, which another process parses, are left to hdf5.py.
"""

import contextlib
import io
import os
import struct
import sys
import tempfile
import warnings
import zipfile
import zlib
from pathlib import Path
from typing import Any

import atheris
import numpy as np

os.environ["FASTCLIQUE_BACKEND"] = "reference"
with atheris.instrument_imports(include=["fastclique.files"]):
    import fastclique as fc
    from fastclique.files import _limits

    _limits.MAX_CELLS = 100_000  # Tables near the real limit would only slow the search down.
    from fastclique.files import _tables  # noqa: F401
    from fastclique.files._arrays import mat5  # noqa: F401
    from fastclique.files.graphs import _lines

    _lines.MAX_VERTICES = 10_000

SAMPLES = Path(__file__).parent.parent / "tests" / "files" / "samples"
RADIO = {"power_dbm": 30, "noise_dbm": -90}
OPTIONS: list[dict[str, Any]] = [
    {},
    RADIO,
    {"unit": "benefit"},
    {"unit": "rsrp_dbm", "noise_dbm": -90, "not_heard": [100, "nan"], "drop_unheard": True},
    {"unit": "gain", "header_line": 0, "zones": 2, **RADIO},
    {"unit": "benefit", "station_columns": "A*", "decimal": ",", "similar_names": "merge"},
    {"unit": "benefit", "header_line": 2, "trust_values": True, "similar_names": "keep"},
    {"axes": "zone,station,user", "drop_unheard": True},
    {"unit": "benefit", "header_rows": 2, "axes": "station,zone"},
    {"slot": 1, "noise_dbm": -90},
    {"axes": "user,station", "power_axes": "station", "zones": 3},
]
TABLES = [
    "user,station,zone,benefit\nann,A,1,1.5\nann,B,2,-2\nbob,A,1,3e2\n",
    'Title\n\nUser;Station;RSRP (dBm)\r\n"Zoë";1;−70,5\r\nbob;2;-80 dBm\r\n',
    ",A1,A2\nann,1,\nbob,100,4\n",
    "sep=\t\n# note\nA\tB\n1.234,5\t2\n",
    "1 2\n3 4\n",
    "station,A,A,B,B\nzone,0,1,0,1\nuser,,,,\nann,1,2,3,4\nbob,5,6,7,8\n",
    "user,RSRP (dBm),,\n,A,B,Top\nann,-70,-80,-70\nbob,-90,-60,-60\ncy,-75,-76,-75\n",
    "% time cellId IMSI rsrp\n0.2 1 1 1e-9\n0.2 2 1 1e-10\n0.4 1 1 2e-9\n",
    "# 1 users\n# noise_dbm = -90\nuser,station,gain,power\n,,dB,dBm\nann,A,-80,30\n",
    "station,zone,user,power\n0,0,1,0.5\n0,1,,0\n",
]
PLAIN, NPZ_MEMBER, SHEET, MAT_VARIABLE = WRAPPINGS = range(4)
# The archive into which a wrapping puts the input, and the member that it replaces.
ARCHIVES = {
    NPZ_MEMBER: ("network_v1.npz", "gain.npy"),
    SHEET: ("libreoffice.xlsx", "xl/worksheets/sheet1.xml"),
}
MAT_HEADER = (SAMPLES / "octave_v7.mat").read_bytes()[:128]


def wrap(wrapping: int, content: bytes) -> bytes:
    if wrapping == PLAIN:
        return content
    if wrapping == MAT_VARIABLE:
        packed = zlib.compress(content)
        return MAT_HEADER + struct.pack("<II", 15, len(packed)) + packed
    sample, member = ARCHIVES[wrapping]
    file = io.BytesIO()
    with zipfile.ZipFile(SAMPLES / sample) as old, zipfile.ZipFile(file, "w") as new:
        for name in old.namelist():
            new.writestr(name, content if name == member else old.read(name))
    return file.getvalue()


def seeds() -> list[tuple[int, bytes]]:
    from scipy.io import savemat
    from scipy.sparse import csc_array

    found = [(PLAIN, path.read_bytes()) for path in SAMPLES.iterdir() if path.suffix != ".md"]
    found += [(PLAIN, text.encode(code)) for text in TABLES for code in ("utf-8", "utf-16")]
    for wrapping, (sample, member) in ARCHIVES.items():
        content = zipfile.Path(SAMPLES / sample, member).read_bytes()
        found += [(wrapping, content), (PLAIN, content)]
    network = {"h": np.ones((2, 2)) * 1j, "power": [1, 2], "noise": 1, "station_names": ["A", "B"]}
    file = io.BytesIO()
    savemat(file, {"net": network | {"user_names": np.array(["ann", "bob"], object)}})
    found += [(MAT_VARIABLE, file.getvalue()[128:]), (PLAIN, file.getvalue())]
    for graph in ({"A": csc_array(1 - np.eye(3)), "w": [1, 2, 3]}, {"edges": [[1, 2]], "n": 3}):
        file = io.BytesIO()
        savemat(file, graph)
        found.append((PLAIN, file.getvalue()))
    return found


def read(path: Path, data: bytes) -> None:
    if len(data) < 2 or b"\x89HDF" in data:
        return
    path.write_bytes(wrap(data[1] % len(WRAPPINGS), data[2:]))
    choice = data[0] % (len(OPTIONS) + 1)
    try:
        if choice == len(OPTIONS):
            with contextlib.suppress(fc.FormatError):
                fc.read_assignment(path)
            with contextlib.suppress(fc.FormatError):
                fc.read_graph(path)  # for matrices: graphs.py has no binary seeds
            fc.read_schedule(path)
            return
        benefit = (fc.read_slots if data[1] & 4 else fc.read_benefit)(path, **OPTIONS[choice])
    except fc.FormatError:
        return
    assert benefit.array.ndim >= 3 and benefit.array.size and (benefit.array < np.inf).all()
    names = (benefit.user_names, benefit.station_names, benefit.zone_names)
    for axis, size in zip(names, benefit.array.shape[-3:], strict=True):
        assert axis is None or len(set(axis)) == len(axis) == size


def main() -> None:
    corpus = Path(sys.argv[1])
    if not corpus.is_file() and not any(corpus.glob("*")):
        corpus.mkdir(parents=True, exist_ok=True)
        for number, (wrapping, content) in enumerate(seeds()):
            for choice in range(len(OPTIONS) + 1):
                (corpus / f"{number}-{choice}").write_bytes(bytes([choice, wrapping]) + content)
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as folder:
        atheris.Setup(sys.argv, lambda data: read(Path(folder) / "input", data))
        atheris.Fuzz()


if __name__ == "__main__":
    main()
