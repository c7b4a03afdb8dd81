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


@dataclass(frozen=True)
class Tail:
    """A family on which zone prices alone are slow. HiGHS gets `limit` seconds an instance."""

    family: str
    size: Size
    seeds: int
    limit: float = 5.0

    def __str__(self) -> str:
        return f"{self.family}-{'x'.join(map(str, self.size))}"


TAILS = [
    Tail("forbidden", (24, 21, 5), 20),
    Tail("forbidden", (40, 21, 6), 3),
    Tail("identical", (12, 8, 4), 10),
    Tail("identical", (14, 10, 4), 10),
    Tail("alike", (14, 10, 4), 3),
    Tail("steady", (70, 57, 10), 3, limit=2.0),
    Tail("steady", (120, 100, 10), 3, limit=3.0),
    Tail("fair", (330, 300, 10), 1, limit=25.0),
    Tail("backlogged", (110, 100, 4), 3, limit=2.0),
]


def fair(rates: Benefit) -> Benefit:
    """Each user's rates over its largest sum at one station."""
    return rates / rates.sum(axis=2).max(axis=1)[:, None, None]


def instance(family: str, size: Size, seed: int) -> Benefit:
    """One seeded member of a family."""
    rng, (users, stations, zones) = np.random.default_rng(seed), size
    if family == "random":
        return rng.random(size)
    if family == "exponential":
        return np.log2(1 + 10 * rng.exponential(size=size))
    if family == "forbidden":
        return np.where(rng.random(size) < 0.6, -np.inf, 1.0)
    if family in ("identical", "alike"):
        same = rng.random((users, 1, zones)).repeat(stations, axis=1)
        return same if family == "identical" else same + 1e-3 * rng.random(size)
    rates = fc.hex_network(*size, shadowing_db=8.0, seed=seed).rates()
    if family == "coarse":
        return np.minimum(np.floor(2 * rates) / 2, 5.5)
    if family == "backlogged":
        return rates * rng.integers(0, 2, (users, 1, 1))
    if family == "steady":
        return _slot(rates, 100)
    return fair(rates) if family == "fair" else rates


def _slot(rates: Benefit, number: int) -> Benefit:
    """The benefits of one slot of proportional fairness on a channel that never changes."""
    slots = []

    def policy(rates: Benefit, average: NDArray[np.float64]) -> Benefit:
        slots[:] = [rates / average[:, None, None]]
        return slots[0]

    fc.simulate(rates, slots=number, policy=policy)
    return slots[0]


def leaders_suffice(benefit: Benefit, blanking: bool = False) -> bool:
    """Whether giving each zone its best user is already a schedule, so that no search is needed."""
    served = benefit.max(axis=0) > (0 if blanking else -np.inf)
    leaders, stations = benefit.argmax(axis=0)[served], np.nonzero(served)[0]
    pairs = set(zip(leaders.tolist(), stations.tolist(), strict=True))
    return bool(blanking or served.all()) and len(pairs) == len(set(leaders.tolist()))


def city(data: Path, name: str) -> Iterator[tuple[Benefit, bool]]:
    """A ray-traced city's benefits and blanking flags: its first users, plain and fair."""
    rates = fc.read_network(data / "radio" / f"{name}.npz").rates()
    for users in CITIES[name]:
        for benefit in (rates[:users], fair(rates[:users])):
            yield from ((benefit, False), (benefit, True))
