"""A second search, for when rounding has kept the first from its proof.

That takes benefits which cancel, or which dwarf the optimum. The largest are decided one at a time
and added up as fractions, until what is left to the kernel is small enough for floats.
"""

import math
from fractions import Fraction

import numpy as np

from fastclique._record import ROUNDING
from fastclique.errors import InfeasibleError, SearchInterrupted
from fastclique.results import Schedule, Status
from fastclique.scheduling import _solvers
from fastclique.scheduling._assignment import Assignment
from fastclique.scheduling._checks import Benefit, Options
from fastclique.scheduling._results import assess, benefits_of, largest_size, proof_of, within_gap

_MOST_SEARCHES = 2000
_BENEFITS_FOR_A_TRIFLE = 20_000  # all that is searched again, when the gap is a trifle

# The benefits that are left, the sum of those that are decided, and a bound on both together.
Node = tuple[Benefit, Fraction, Fraction]


def exact(benefit: Benefit, options: Options) -> Schedule:
    """The exact search, and the second one if need be."""
    deadline = options.deadline()
    plan = _solvers.exact(benefit, options)
    return recheck(benefit, plan, options.until(deadline)) if plan.status == "heuristic" else plan


def recheck(benefit: Benefit, first: Schedule, options: Options) -> Schedule:
    """The optimum with a true proof, or else the best schedule with its true gap."""
    proof, bound = proof_of(first), _safe_bound(benefit, first)
    plan = assess(benefit, first.assignment, options, "heuristic", bound, **proof)
    if plan.optimal:
        return plan
    trifle = _is_trifle(benefit, plan)
    searches = _BENEFITS_FOR_A_TRIFLE // benefit.size if trifle else _MOST_SEARCHES
    again = _Recheck(benefit, plan, options)
    status = again.run(min(searches, _MOST_SEARCHES))
    proof["branches"] += again.branches
    plan = assess(benefit, again.best, options, status, float(again.bound()), **proof)
    if status == "interrupted":
        raise SearchInterrupted(plan)
    return plan._with(status="optimal") if _is_trifle(benefit, plan) else plan


def _safe_bound(benefit: Benefit, plan: Schedule) -> float:
    """A kernel's bound, and all that it may have lost in adding up its schedule."""
    earned = np.abs(benefits_of(benefit, plan.assignment))
    return plan.bound + earned.size * 2.0**-52 * float(earned.sum())


def _is_trifle(benefit: Benefit, plan: Schedule) -> bool:
    """Whether the gap is mere rounding, and too small for any one benefit to hide in."""
    smallest = np.abs(benefit).min(where=benefit != 0, initial=math.inf)
    size = np.abs(benefits_of(benefit, plan.assignment)).sum()
    return bool(plan.bound - plan.value < min(2 * ROUNDING * size, 1e-3 * smallest))


def _total(numbers: Benefit) -> Fraction:
    return sum(map(Fraction, numbers.ravel().tolist()), Fraction())


def _grain(benefit: Benefit, least: Fraction) -> Fraction:
    """The benefits' greatest common divisor, or 0 if that is not above `least`."""
    grain = Fraction()
    for size in map(Fraction, np.unique(np.abs(benefit[np.isfinite(benefit)]))):
        while size:
            grain, size = size, grain % size
        if 0 < grain <= least:
            return Fraction()
    return grain


class _Recheck:
    def __init__(self, benefit: Benefit, plan: Schedule, options: Options) -> None:
        self._benefit, self._options = benefit, options
        self.best, self._value = plan.assignment, _total(benefits_of(benefit, plan.assignment))
        self._closed = self._value
        max_zones, max_users = options.limits.filled(benefit.shape)
        possible = np.where(np.outer(max_zones, max_users)[:, :, None], benefit, -math.inf)
        self._open: list[Node] = [(possible, Fraction(), Fraction(plan.bound))]
        self.branches = 1

    def bound(self) -> Fraction:
        return max(self._value, self._closed, *(node[2] for node in self._open))

    def run(self, searches: int) -> Status:
        options = self._options._replace(rel_gap=0.0, start=None)
        options, deadline = options.muted(), options.deadline()
        try:
            for _ in range(searches):
                if not self._open:
                    break
                if (left := options.until(deadline)).time_limit == 0:
                    return "time_limit"
                self._open[-1:] = self._children(*self._open[-1], left)
        except TimeoutError:
            return "time_limit"
        except KeyboardInterrupt:
            return "interrupted"
        return "heuristic"

    def _children(
        self, left: Benefit, decided: Fraction, bound: Fraction, options: Options
    ) -> list[Node]:
        """Close a node; or split it by whether its largest benefit is in the schedule."""
        tops = np.maximum(left.max(axis=0), options.floor)
        if tops.min() == -math.inf or (lead := decided + _total(tops) - self._value) <= 0:
            return []
        left = np.where(tops - left > float(lead) * (1 + 1e-9), -math.inf, left)  # the hopeless
        largest = largest_size(left)
        power = max(-math.frexp(largest)[1], 0)  # scaling upwards rounds nothing
        try:
            plan = _solvers.exact(scaled := np.ldexp(left, power), options)
        except InfeasibleError:
            return []
        self._offer(plan.assignment)
        bound = min(bound, decided + Fraction(_safe_bound(scaled, plan)) / 2**power)
        own = decided + _total(benefits_of(left, plan.assignment))
        if largest == 0 or bound - own < _grain(left, bound - own):
            bound = min(bound, own)
        if largest == 0 or within_gap(float(self._value), float(bound), self._options.rel_gap):
            self._closed = max(self._closed, bound)
            return []
        self.branches += 1
        u, b, z = np.argwhere(np.abs(left) == largest)[0]
        taken, given = left.copy(), Fraction(left[u, b, z])
        taken[:, b, z] = left[u, b, z] = -math.inf
        taken[u, b, z] = 0.0
        return [(left, decided, bound), (taken, decided + given, bound)]

    def _offer(self, assignment: Assignment) -> None:
        if (value := _total(benefits_of(self._benefit, assignment))) > self._value:
            self.best, self._value = assignment, value
