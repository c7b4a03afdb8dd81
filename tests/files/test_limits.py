"""Small files that claim or unpack to too much, read by a process with little memory to spare."""

import gzip
import io
import json
import struct
import subprocess
import sys
import zipfile
import zlib

import numpy as np
import openpyxl
import pytest
from scipy.io import savemat

from tests.files.test_matlab import save_v73

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="caps memory as Linux does")

SPARE_MIB = 128
CAPPED_READER = f"""
import json, pathlib, resource, sys
import h5py, openpyxl, scipy.io, fastclique as fc

used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + ({SPARE_MIB} << 20),) * 2)
outcomes = dict()
for path in pathlib.Path(sys.argv[1]).iterdir():
    try:
        outcome = fc.read_benefit(path, zones=10**9 if path.stem == "zones" else None)
    except Exception as error:
        outcome = error
    outcomes[path.name] = repr(outcome)
print(json.dumps(outcomes))
"""


def npy_header(*shape, kind="<f8"):
    header = io.BytesIO()
    fields = {"descr": kind, "fortran_order": False, "shape": shape}
    np.lib.format.write_array_header_1_0(header, fields)
    return header.getvalue()


def archive(members, method=zipfile.ZIP_DEFLATED):
    """A member is some bytes, then that many MiB of spaces."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", method, compresslevel=1) as file:
        for name, (start, mib) in members.items():
            with file.open(name, "w") as member:
                member.writelines([start, *[b" " * 2**20] * mib])
    return content.getvalue()


def mat(*shape, stated_bytes=None):
    """A compressed 2 × 2 variable that states another shape, or another size."""
    content = io.BytesIO()
    savemat(content, {"benefit": np.ones((2, 2))})
    header, variable = content.getvalue()[:128], bytearray(content.getvalue()[128:])
    struct.pack_into("<II", variable, 32, *shape)
    if stated_bytes:
        struct.pack_into("<I", variable, 4, stated_bytes)
    packed = zlib.compress(variable)
    return header + struct.pack("<II", 15, len(packed)) + packed


def mat73(path):
    save_v73(path, {}, lambda file: file.create_dataset("benefit", (10**6,) * 2, "f8", chunks=True))


def far_merge(path):
    book = openpyxl.Workbook()
    book.active["A1"] = 1
    book.active.merged_cells.add("A1:XFD1048576")
    book.save(path)


def diagonal(size):
    return b"user,station,benefit\n" + b"".join(b"%d,%d,1\n" % (n, n) for n in range(size))


# Each file, as its bytes or a function of its path, and what must be said of it.
FILES = {
    "ordinary.csv": (diagonal(500), "NamedBenefit(500 × 500 × 1)"),
    "claim.npy": (npy_header(10**6, 10**6), "the limit is 100,000,000"),
    "hollow.npy": (npy_header(10**4, 10**4), "its shape needs 800,000,000 bytes"),
    "no_entries.npy": (npy_header(0, 10**12), "the limit is 100,000,000"),
    "long_text.npy": (npy_header(10**4, kind="<U1000000"), "more than the limit"),
    "bomb.npz": (
        lambda _: archive({"benefit.npy": (npy_header(2**14, 2**13, kind="|u1"), 128)}),
        "the limit is 100,000,000",
    ),
    "bzip2.npz": (archive({"benefit.npy": (b"", 1)}, zipfile.ZIP_BZIP2), "unusual compression"),
    "claim.mat": (mat(10**6, 10**6), "the limit is 100,000,000"),
    "hollow.mat": (mat(10**4, 10**4), "do not fit its shape"),
    "long.mat": (mat(2, 2, stated_bytes=2**32 - 8), "more than the limit"),
    "claim73.mat": (mat73, "the limit is 100,000,000"),
    "bomb.csv.gz": (gzip.compress(b"0" * 2**20) * 300, "the limit of 256 MiB"),
    "commas.csv.gz": (gzip.compress(b"1,2" + b"," * 2**20) * 25, "limit of 25,000,000 cells"),
    "bomb.xlsx": (lambda _: archive({"[Content_Types].xml": (b"", 257)}), "the limit of 256 MiB"),
    "merge.xlsx": (far_merge, "limit of 25,000,000 cells"),
    "diagonal.csv": (diagonal(20_000), "20,000 × 20,000 × 1 entries"),
    "zones.csv": (diagonal(2), "2 × 2 × 1,000,000,000 entries"),
}


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("limits")
    for name, (source, _) in FILES.items():
        if content := source(folder / name) if callable(source) else source:
            (folder / name).write_bytes(content)
    command = [sys.executable, "-c", CAPPED_READER, folder]
    return json.loads(subprocess.run(command, capture_output=True, check=True, timeout=120).stdout)


@pytest.mark.parametrize("name", FILES)
def test_a_file_beyond_a_limit_is_refused_before_the_memory_is_taken(outcomes, name):
    assert outcomes[name].startswith("NamedBenefit" if name == "ordinary.csv" else "FormatError")
    assert FILES[name][1] in outcomes[name]
