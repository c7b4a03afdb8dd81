"""Bounds one zone at a time, by whichever of two searches ends first.

The search of boxes suits on-off levels, few stations, and weights that differ widely. The search
of SINRs suits many stations with like weights. They take turns by work and not by the clock, so
the outcome is repeatable, and the last winner gets the first and most turns.
"""

import itertools
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from typing import Any, NamedTuple

from fastclique.power.joint._proof._kernels import boxes, sinrs
from fastclique.power.joint._proof._kernels.region import Regions
from fastclique.power.joint._proof._kernels.zone import Zone
from fastclique.power.joint._run import Run
from fastclique.radio._checks import Floats
from fastclique.scheduling._pool import Pool

_SLICE = 60_000  # of work: about two milliseconds
_TURNS = 4  # the favourite has all but one of these

_zones, _regions = Pool(Zone), Pool(Regions)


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
        self._spaces: dict[str, Any] = {}

    def answer(self, question: Question) -> Zone:
        """The work space whose `bound`, `best` and `best_level` answer the question."""
        begun: dict[int, tuple[Zone, Callable[[int], bool]]] = {}
        for turn in itertools.count(1):
            if self.spent >= self._work or not self._run.goes_on():
                break
            way = 0 if turn % _TURNS else len(self._ways) - 1
            if way not in begun:
                begun[way] = self._ways[way](question)
            zone, search = begun[way]
            done = search(_SLICE)
            self.spent, zone.work = self.spent + zone.work, 0
            if done:
                self._ways.insert(0, self._ways.pop(way))
                return zone
        raise Stopped

    def _by_boxes(self, question: Question) -> tuple[Zone, Callable[[int], bool]]:
        zone = self._laid_out("boxes", question)
        return zone, partial(boxes.search, zone.handle)

    def _by_sinrs(self, question: Question) -> tuple[Zone, Callable[[int], bool]]:
        zone, regions = self._laid_out("sinrs", question), self._space("regions", _regions)
        sinrs.begin(zone.handle, regions.handle, min(self._run.rel_gap / 30, 1e-3))
        return zone, partial(sinrs.search, zone.handle, regions.handle)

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
