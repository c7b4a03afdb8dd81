"""Bounds one zone at a time, by whichever of three searches ends first.

| Search | Suits |
|---|---|
| boxes | on-off levels, few stations, and weights that differ widely |
| SINRs | up to a dozen stations with like weights, and narrow gaps |
| tolls | many stations with like weights, down to a gap of a few percent |

They take turns by work and not by the clock, so the outcome is repeatable. The last winner goes
first, and gets the most.
"""

from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from typing import Any, NamedTuple

from fastclique.power.joint._proof._kernels import boxes, sinrs, tolls
from fastclique.power.joint._proof._kernels.market import Market
from fastclique.power.joint._proof._kernels.region import Regions
from fastclique.power.joint._proof._kernels.zone import Zone
from fastclique.power.joint._run import Run
from fastclique.radio._checks import Floats
from fastclique.scheduling._pool import Pool

_SLICE = 60_000  # of work: about two milliseconds
_FAVOUR = 6  # the last winner's work, for each unit of another's
_MANY_STATIONS = 10
_FINEST_TOLLS = 0.01  # of a zone's value: the rungs of the ladder hide a narrower gap

_zones, _regions, _markets = Pool(Zone), Pool(Regions), Pool(Market)


class Question(NamedTuple):
    """A zone's optimum is wanted to within `tolerance`, unless it lies below `floor`."""

    zone: int
    worth: Floats
    price: Floats
    low: Floats
    high: Floats
    hint: Floats
    tolerance: float
    floor: float


class Stopped(Exception):
    """The time or the work is spent."""


class ZoneSearch(ExitStack):
    """Its work spaces go back to their pools when it is closed."""

    def __init__(self, run: Run, work: float) -> None:
        super().__init__()
        self._run, self._problem, self._work, self.spent = run, run.problem, work, 0
        self._ways = [self._by_boxes] if run.problem.on_off else [self._by_boxes, self._by_sinrs]
        if not run.problem.on_off and run.problem.shape[1] >= _MANY_STATIONS:
            self._ways.insert(0, self._by_tolls)
        self._spaces: dict[str, Any] = {}

    def answer(self, question: Question) -> Zone:
        """The work space whose `bound`, `best` and `best_level` answer the question."""
        favourite, begun = self._ways[0], {}
        turns = {way: 0.0 if way == favourite else 0.7 * _SLICE for way in self._ways}
        mean_value = self._run.best.value / self._problem.shape[2]
        if question.tolerance < _FINEST_TOLLS * mean_value and len(turns) > 1:
            turns.pop(self._by_tolls, None)
        while self.spent < self._work and self._run.goes_on():
            way = min(turns, key=turns.__getitem__)
            if way not in begun:
                begun[way] = way(question)
            zone, search = begun[way]
            done = search(_SLICE)
            turns[way] += zone.work / (_FAVOUR if way == favourite else 1)
            self.spent, zone.work = self.spent + zone.work, 0
            if not done:
                continue
            met = zone.bound <= max(question.floor, zone.best + question.tolerance)
            if met or len(turns) == 1:
                self._ways.sort(key=way.__ne__)
                return zone
            del turns[way]
        raise Stopped

    def _by_boxes(self, question: Question) -> tuple[Zone, Callable[[int], bool]]:
        zone = self._laid_out("boxes", question)
        return zone, partial(boxes.search, zone.handle)

    def _by_sinrs(self, question: Question) -> tuple[Zone, Callable[[int], bool]]:
        zone, regions = self._laid_out("sinrs", question), self._space("regions", _regions)
        sinrs.begin(zone.handle, regions.handle, min(self._run.rel_gap / 30, 1e-3))
        return zone, partial(sinrs.search, zone.handle, regions.handle)

    def _by_tolls(self, question: Question) -> tuple[Zone, Callable[[int], bool]]:
        zone, market = self._laid_out("tolls", question), self._space("market", _markets)
        tolls.begin(zone.handle, market.handle)
        return zone, partial(tolls.search, zone.handle, market.handle)

    def _laid_out(self, name: str, question: Question) -> Zone:
        problem, zone = self._problem, self._space(name, _zones)
        z, worth, *tables, zone.tolerance, zone.floor = question
        zone.on_off, zone.work = problem.on_off, 0
        boxes.begin(zone.handle, problem.snr, worth, z, problem.gap, *tables, self._run.best.level)
        return zone

    def _space(self, name: str, pool: Pool) -> Any:
        if name not in self._spaces:
            self._spaces[name], idle = pool.take(self._problem.shape[:2])
            self.callback(idle.append, self._spaces[name])
        return self._spaces[name]
