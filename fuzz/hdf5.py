"""Fuzz the HDF5 and MATLAB 7.3 reader: every input gives a result or a `FormatError`.

    python fuzz/hdf5.py SECONDS [SEED]
    python fuzz/hdf5.py crash-FILE

The parser is compiled code in another process, so no coverage guides this: it changes a few bytes
of sound files. That process is forked here, which is far quicker than starting it afresh.
"""

import collections
import contextlib
import io
import os
import random
import signal
import sys
import tempfile
import time
import types
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path

import h5py
import numpy as np

os.environ["FASTCLIQUE_BACKEND"] = "reference"
import fastclique as fc
from fastclique.files._arrays import hdf5, hdf5_worker

SAMPLE = Path(__file__).parent.parent / "tests" / "files" / "samples" / "hdf5storage_v73.mat"


@contextlib.contextmanager
def forked(*arguments: str) -> Iterator[types.SimpleNamespace]:
    requests, answers = os.pipe(), os.pipe()
    if (child := os.fork()) == 0:
        try:
            os.close(requests[1])
            sys.stdin, sys.stdout = os.fdopen(requests[0]), os.fdopen(answers[1], "w")
            hdf5_worker.serve(*arguments)
        finally:
            os._exit(0)
    os.close(requests[0])
    os.close(answers[1])
    with os.fdopen(requests[1], "wb", 0) as stdin, os.fdopen(answers[0], "rb", 0) as stdout:
        try:
            yield types.SimpleNamespace(
                stdin=stdin, stdout=stdout, kill=lambda: os.kill(child, signal.SIGKILL)
            )
        finally:
            os.waitpid(child, 0)


def seeds() -> list[bytes]:
    plain = io.BytesIO()
    with h5py.File(plain, "w") as file:
        site = file.create_group("site")
        site.create_dataset("h", data=np.full((3, 3, 2), 1e-5j), compression="gzip")
        site.update(power=1.0, user_names=["ann", "bob", "cy"], adjacency=1 - np.eye(3))
        site.attrs["noise_dbm"], site["h"].attrs["axes"] = -90, "user,station,zone"
    return [SAMPLE.read_bytes(), plain.getvalue()]


def mutated(content: bytes, chance: random.Random) -> bytes:
    """Most of a file is padding, so changes go on or near the bytes that are not zero."""
    changed, filled = bytearray(content), np.flatnonzero(np.frombuffer(content, np.uint8))
    for _ in range(chance.randint(1, 4)):
        place = min(int(chance.choice(filled)) + chance.randrange(4), len(content) - 1)
        changed[place] = chance.choice([0, 1, 255, chance.randrange(256)])
    return bytes(changed)


def outcome(path: Path, read: Callable[[Path], object]) -> str:
    try:
        read(path)
    except fc.FormatError as error:
        return "ended the library" if "crashed or hung" in str(error) else "refused"
    return "read"


def main() -> None:
    warnings.simplefilter("ignore")
    if Path(sys.argv[1]).is_file():
        print([outcome(Path(sys.argv[1]), read) for read in (fc.read_benefit, fc.read_graph)])
        return
    hdf5.start, hdf5.STEP_SECONDS = forked, 0.5
    chance, sound = random.Random(int(sys.argv[2]) if sys.argv[2:] else 0), seeds()
    counts: collections.Counter[str] = collections.Counter()
    end = time.monotonic() + float(sys.argv[1])
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "input")
        while time.monotonic() < end:
            path.write_bytes(mutated(chance.choice(sound), chance))
            try:
                counts[outcome(path, chance.choice([fc.read_benefit] * 3 + [fc.read_graph]))] += 1
            except Exception:
                Path(f"crash-{counts.total()}").write_bytes(path.read_bytes())
                raise
    print(dict(counts))


if __name__ == "__main__":
    main()
