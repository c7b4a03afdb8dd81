"""Trials that other processes can import."""

import os
import signal

import numpy as np


def noisy(level, seed):
    return {"x": level + np.random.default_rng(seed).normal(), "odd": seed % 2}


def noisy_and_fatal_once(folder, victim, level, seed):
    """The first process that meets the seed `victim` is killed."""
    if seed == victim and not (folder / "killed").exists():
        (folder / "killed").write_text(str(os.getpid()))
        os.kill(os.getpid(), signal.SIGKILL)
    return noisy(level, seed)


class FussyError(Exception):
    def __init__(self, first, second):
        super().__init__(f"{first} {second}")


def fussy(seed):
    raise FussyError("too", "few")
