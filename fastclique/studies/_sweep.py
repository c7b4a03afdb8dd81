"""Monte Carlo sweeps: one function, run on many seeded drops at each of several points."""

import contextlib
import functools
import itertools
import math
import numbers
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fastclique._arguments import flag
from fastclique._saving import FilePath
from fastclique.files._csv import write_csv
from fastclique.radio import _checks
from fastclique.radio._checks import Floats
from fastclique.studies._identity import describe
from fastclique.studies._journal import Batch, Journal
from fastclique.studies._workers import check_workers, run_all

Point = dict[str, Any]
Trial = Callable[..., Mapping[str, float] | float]

_BATCHES = 128  # enough to keep workers level; Dask spends milliseconds on each
_LARGEST_BATCH = 500


@dataclass(frozen=True, repr=False, eq=False)
class Sweep:
    """Every result of every drop of a Monte Carlo sweep.

    Attributes:
        points: The keyword arguments of each point.
        seeds: The seed of each drop, which is the same at every point.
        results: A (points, drops) array for each name that the trial returned.

    >>> sweep = fc.monte_carlo(lambda x, seed: {"square": x**2}, {"x": [2, 3]}, drops=4)
    >>> sweep
    Sweep(2 points × 4 drops: square)
    >>> sweep.points, sweep.results["square"].shape
    ([{'x': 2}, {'x': 3}], (2, 4))
    """

    points: list[Point]
    seeds: list[int]
    results: dict[str, Floats]

    def mean(self, name: str) -> Floats:
        """(points,) the mean of one result over the drops.

        >>> fc.monte_carlo(lambda x, seed: 2 * x, {"x": [1, 2]}).mean("value")
        array([2., 4.])
        """
        return self._drops_of(name).mean(axis=1)

    def interval(self, name: str, confidence: float = 0.95) -> tuple[Floats, Floats]:
        """The (points,) low and high ends of Student's interval for the mean; NaN for one drop.

        >>> coin = fc.monte_carlo(lambda seed: seed % 2, drops=1000)
        >>> low, high = coin.interval("value")
        >>> (high - low).round(2)
        array([0.06])
        """
        from scipy.special import stdtrit

        if not 0 < _checks.finite("confidence", confidence) < 1:
            raise ValueError(f"confidence is {confidence}: it must lie between 0 and 1.")
        drops, mean = len(self.seeds), self.mean(name)
        spread = self._drops_of(name).std(axis=1, ddof=1) if drops > 1 else np.nan
        half = stdtrit(drops - 1, (1 + confidence) / 2) * spread / math.sqrt(drops)
        return mean - half, mean + half

    def to_csv(self, path: FilePath) -> None:
        """Write a row for each point and result, with the mean and its 95% interval.

        >>> fc.monte_carlo(lambda x, seed: 2 * x, {"x": [1]}).to_csv("sweep.csv")
        >>> from pathlib import Path
        >>> Path("sweep.csv").read_text().split()
        ['x,result,mean,low,high', '1,value,2.0,2.0,2.0']
        """
        keys = list(dict.fromkeys(key for point in self.points for key in point))
        rows = [
            [*(point.get(key, "") for key in keys), name, *figures]
            for name in self.results
            for point, *figures in zip(
                self.points, self.mean(name), *self.interval(name), strict=True
            )
        ]
        write_csv(path, [*keys, "result", "mean", "low", "high"], rows)

    def _drops_of(self, name: str) -> Floats:
        if name not in self.results:
            raise ValueError(f"name is {name!r}: the results are {', '.join(self.results)}.")
        return self.results[name]

    def __repr__(self) -> str:
        names = ", ".join(self.results)
        return f"Sweep({len(self.points)} points × {len(self.seeds)} drops: {names})"


def monte_carlo(
    trial: Trial,
    points: Mapping[str, Iterable[Any]] | Iterable[Mapping[str, Any]] | None = None,
    drops: int = 100,
    *,
    seed: int = 0,
    save: FilePath | None = None,
    check_trial: bool = True,
    workers: int | None = None,
    executor: Any = None,
    cluster: str | None = None,
    batch: int | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> Sweep:
    """Call `trial(**point, seed=...)` for each drop at each point, and gather what it returns.

    A drop's seed depends on `seed` and the drop's number alone. So results never depend on the
    workers, and drops are paired across points.

    Args:
        trial: Returns named numbers, as a dict; a single number gets the name "value".
        points: A list of dicts of arguments, or a dict of lists to try in every combination.
        drops: How many seeds to run at each point.
        seed: The number from which the drops' seeds derive.
        save: A file that takes results as they finish. If it exists the sweep resumes from it, and
            refuses if it was made with another trial, other points, drops or seed.
        check_trial: False resumes although the trial's code or data has changed, as after the
            repair of a crash. The saved drops are kept as they are.
        workers: How many processes to start. By default all runs in this one.
        executor: Any `concurrent.futures` executor, or a Dask client, to use instead.
        cluster: "local" starts a Dask cluster of `workers`; or give a scheduler's address.
        batch: Drops in one task, which are saved together. By default 1/128 of all, up to 500.
        progress: Called with the number of drops done and the total.

    >>> def trial(users, seed):
    ...     rates = fc.hex_network(users, stations=3, zones=4, seed=seed).rates()
    ...     return {"sum_rate": fc.schedule(rates).value}
    >>> sweep = fc.monte_carlo(trial, {"users": [3, 12]}, drops=20)
    >>> sweep.results["sum_rate"].shape
    (2, 20)
    """
    if not callable(trial):
        raise ValueError(f"trial is {trial!r}: it must be a function.")
    grid, drops, seed = _grid(points), _checks.count("drops", drops), _checks.count("seed", seed, 0)
    total = len(grid) * drops
    usual = min(math.ceil(total / _BATCHES), _LARGEST_BATCH)
    size = _checks.count("batch", usual if batch is None else batch)
    check_trial = flag("check_trial", check_trial)
    check_workers(workers, executor, cluster)
    seeds = [_drop_seed(seed, drop) for drop in range(drops)]
    table = _Table(len(grid), drops)

    with contextlib.ExitStack() as cleanup:
        journal = None
        if save is not None:
            study = {"points": describe(grid), "drops": drops, "seed": seed}
            journal = cleanup.enter_context(Journal(save, study, describe(trial), check_trial))
            for entry in journal.batches:
                table.add(*entry)
        tasks = [
            functools.partial(_run, trial, point, run.start, grid[point], seeds[run])
            for point, run in table.missing(size)
        ]
        finished = run_all(tasks, workers, executor, cluster)
        report = progress or (lambda done, total: None)
        report(table.count, total)
        for entry in cleanup.enter_context(contextlib.closing(finished)):
            table.add(*entry)
            if journal is not None:
                journal.append(entry)
            report(table.count, total)
    return Sweep(grid, seeds, table.results)


def _grid(points: Any) -> list[Point]:
    if points is None:
        return [{}]
    if isinstance(points, Mapping):
        for key, values in points.items():
            if isinstance(values, str) or not isinstance(values, Iterable):
                raise ValueError(f"points[{key!r}] is {values!r}: put its values in a list.")
        points = [
            dict(zip(points, row, strict=True)) for row in itertools.product(*points.values())
        ]
    grid = list(points) if isinstance(points, Iterable) else []
    if not grid or not all(isinstance(point, Mapping) for point in grid):
        raise ValueError("points must be a dict of lists or a list of dicts, and not empty.")
    if any("seed" in point for point in grid):
        raise ValueError("points cannot set 'seed': the sweep gives each drop its own.")
    return [dict(point) for point in grid]


def _drop_seed(seed: int, drop: int) -> int:
    """63 bits: too many for two drops to meet, and few enough for a signed integer."""
    return int(np.random.SeedSequence(seed, spawn_key=(drop,)).generate_state(1, np.uint64)[0]) >> 1


def _run(
    trial: Trial, point: int, first_drop: int, arguments: Point, seeds: Sequence[int]
) -> Batch:
    """What a worker does."""
    outcomes = []
    for seed in seeds:
        try:
            outcomes.append(_named_numbers(trial(**arguments, seed=seed)))
        except Exception as error:
            error.add_note(f"The trial was called with {arguments} and seed={seed}.")
            raise
    return Batch(point, first_drop, outcomes)


def _named_numbers(outcome: Any) -> dict[str, float]:
    named = outcome if isinstance(outcome, Mapping) else {"value": outcome}
    for name, value in named.items():
        if not isinstance(name, str) or not isinstance(value, numbers.Real | np.bool_):
            raise ValueError(
                f"The trial returned a {type(value).__name__} as {name!r}: "
                "it must return a number, or a dict from strings to numbers."
            )
    return {name: float(value) for name, value in named.items()}


class _Table:
    """Results as they arrive, in any order. A name that a drop leaves out is NaN there."""

    def __init__(self, points: int, drops: int) -> None:
        self.count = 0
        self._done = np.zeros((points, drops), bool)
        self._columns: dict[str, Floats] = {}

    def add(self, point: int, first_drop: int, outcomes: list[dict[str, float]]) -> None:
        for drop, outcome in enumerate(outcomes, first_drop):
            self.count += not self._done[point, drop]
            self._done[point, drop] = True
            for name, value in outcome.items():
                if name not in self._columns:
                    self._columns[name] = np.full(self._done.shape, np.nan)
                self._columns[name][point, drop] = value

    def missing(self, size: int) -> Iterator[tuple[int, slice]]:
        """Runs of at most `size` drops that are still to do, each with its point."""
        for point, done in enumerate(self._done):
            edges = np.flatnonzero(np.diff(done, prepend=True, append=True)).tolist()
            for start, stop in zip(edges[::2], edges[1::2], strict=True):
                for first in range(start, stop, size):
                    yield point, slice(first, min(first + size, stop))

    @property
    def results(self) -> dict[str, Floats]:
        """By name, so that even their order does not depend on the workers."""
        return dict(sorted(self._columns.items()))
