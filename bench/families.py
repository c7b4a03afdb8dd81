"""The families of benefits that scheduling is timed on, and the speed target of each."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import fastclique as fc

Benefit = NDArray[np.float64]
Size = tuple[int, int, int]

CITIES = {
    "munich_U100_B21_Z5": (21, 25, 42, 100),
    "munich_U200_B21_Z25": (21, 25, 42, 200),
    "etoile_U60_B7_Z12": (7, 11, 14, 60),
}


@dataclass(frozen=True)
class Case:
    """One size of one family. `target` is the integer solver's time over ours."""

    family: str
    size: Size
    target: int
    seeds: int = 20

    def __str__(self) -> str:
        return f"{self.family}-{'x'.join(map(str, self.size))}"


CASES = [
    Case("paper", (5, 3, 4), 500),
    Case("paper", (30, 3, 4), 500),
    Case("large", (42, 21, 5), 2_000),
    Case("large", (100, 21, 5), 5_000),
    Case("large", (210, 21, 50), 15_000, seeds=3),
    Case("tight", (21, 21, 5), 1_000),
    Case("tight", (25, 21, 5), 1_000),
    Case("fair", (25, 21, 5), 1_000),
    Case("fair", (100, 21, 5), 2_000),
    Case("fair", (210, 21, 25), 2_000, seeds=3),
    Case("coarse", (42, 21, 5), 500),
    Case("coarse", (100, 21, 5), 500),
    Case("random", (12, 6, 6), 20),
    Case("random", (20, 8, 8), 20),
    Case("random", (42, 21, 5), 20, seeds=3),
]


def fair(rates: Benefit) -> Benefit:
    """Each user's rates over its largest sum at one station."""
    return rates / rates.sum(axis=2).max(axis=1)[:, None, None]


def instance(family: str, size: Size, seed: int) -> Benefit:
    """One seeded member of a family."""
    if family == "random":
        return np.random.default_rng(seed).random(size)
    rates = fc.hex_network(*size, shadowing_db=8.0, seed=seed).rates()
    if family == "coarse":
        return np.minimum(np.floor(2 * rates) / 2, 5.5)
    return fair(rates) if family == "fair" else rates


def city(data: Path, name: str) -> Iterator[tuple[Benefit, bool]]:
    """A ray-traced city's benefits and blanking flags: its first users, plain and fair."""
    rates = fc.read_network(data / "radio" / f"{name}.npz").rates()
    for users in CITIES[name]:
        for benefit in (rates[:users], fair(rates[:users])):
            yield from ((benefit, False), (benefit, True))
