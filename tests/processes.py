"""Run a program in a Python process of its own."""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
PRELUDE = "import sys, numpy as np, fastclique as fc\n"
COUNT_COMPILES = """
import atexit
from numba.core import event
compiles = event.RecordingListener()
event.register("numba:compile", compiles)
atexit.register(lambda: print("compiled" if compiles.buffer else "loaded"))
"""


def start(program, folder=ROOT, **environment):
    environment = {**os.environ, "PYTHONPATH": str(folder), **environment}
    return subprocess.Popen(
        [sys.executable, "-c", PRELUDE + program],
        cwd=folder,
        env={name: str(value) for name, value in environment.items() if value is not None},
        stdout=subprocess.PIPE,
        text=True,
    )


def output(program, folder=ROOT, **environment):
    process = start(program, folder, **environment)
    text, _ = process.communicate(timeout=400)
    assert process.returncode == 0
    return text.splitlines()
