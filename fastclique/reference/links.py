"""Power control for links, in plain NumPy and SciPy. docs/power-links.md explains the bound."""

import heapq
import itertools
import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fastclique._clock import Watch
from fastclique.errors import InfeasibleError, SearchInterrupted
from fastclique.results import Status

Floats = NDArray[np.float64]

_ROUNDING = 1e-11
_SMALLEST_GAP = 1e-9
_LOCAL_BOXES = 16
_SETTLED = 1e-6
_MOST_ITERATIONS = 1000


class Powers(NamedTuple):
    """The fields of a `LinkPowers`."""

    power: Floats
    rates: Floats
    value: float
    bound: float
    status: Status
    iterations: int


def power_control(
    gain: ArrayLike,
    noise: ArrayLike,
    *,
    max_power: ArrayLike = 1.0,
    weights: ArrayLike | None = None,
    sinr_gap: float = 1.0,
    min_rate: ArrayLike | None = None,
    method: str = "optimal",
    rel_gap: float = 1e-3,
    time_limit: float | None = None,
    start: ArrayLike | None = None,
    iterations: int | None = None,
    progress: Callable[[float, float], object] | None = None,
) -> Powers:
    """The twin of `fastclique.power_control`. It leaves the checks of the input to that.

    >>> from fastclique.reference.links import power_control
    >>> power_control([[15.0, 9.0], [12.0, 7.0]], 1.0).power.tolist()
    [1.0, 0.0]
    """
    links = _Links(gain, noise, max_power, 1.0 if weights is None else weights, sinr_gap)
    search = _Search(links, 0.0 if min_rate is None else min_rate, max(rel_gap, _SMALLEST_GAP))
    first = full = np.ones_like(links.own)
    if start is not None:
        given = np.asarray(start, float)
        first = np.divide(given, links.cap, out=full.copy(), where=given < links.cap)
    if method in ("wmmse", "fp"):
        if search.floor.any():
            raise ValueError(f"method={method!r} cannot keep to min_rate.")
        steps = search.follow(_wmmse if method == "wmmse" else _fp, first, iterations)
    elif method in ("optimal", "local"):
        search.offer(first)
        steps = search.branch(_LOCAL_BOXES if method == "local" else None)
    else:
        raise ValueError(f"method is {method!r}: it must be optimal, local, wmmse or fp.")
    watch = Watch(time_limit, progress)
    try:
        with np.errstate(all="ignore"):
            for _ in steps:
                watch.report(search.value, search.bound)
                if watch.expired():
                    return search.result("time_limit")
    except KeyboardInterrupt:
        raise SearchInterrupted(search.result("interrupted")) from None
    return search.result("heuristic")


class _Links:
    """The problem, in units in which the noise and every cap are 1."""

    def __init__(self, gain: Any, noise: Any, max_power: Any, weights: Any, gap: float) -> None:
        each = np.ones(len(gain))
        self.cap, self.weight = each * max_power, each * weights
        self.cross = np.asarray(gain, float) * self.cap / (each * noise)[:, None]
        self.own = self.cross.diagonal() / gap
        np.fill_diagonal(self.cross, 0.0)

    def sinr(self, power: Floats) -> Floats:
        return self.own * power / (1 + self.cross @ power)

    def worth(self, sinr: Floats) -> Floats:
        return self.weight * _rate(sinr)

    def least_powers(self, sinr: Floats) -> Floats | None:
        """The least powers that give these SINRs, or None if that takes more than the caps."""
        if (sinr > self.own).any():
            return None
        need = np.divide(sinr, self.own, out=np.zeros_like(sinr), where=sinr > 0)
        system = np.column_stack([np.eye(len(need)) - need[:, None] * self.cross, need])
        for j in range(len(need)):  # Exchanging rows would lose the faint links' digits.
            if system[j, j] <= 0:
                return None
            system[j] /= system[j, j]
            others = np.arange(len(need)) != j
            system[others] -= np.outer(system[others, j], system[j])
        return system[:, -1] if (system[:, -1] <= 1).all() else None


def _rate(sinr: Floats) -> Floats:
    return np.where(sinr < 1, np.log1p(sinr) / math.log(2), np.log2(1 + sinr))


def _wmmse(links: _Links, power: Floats) -> Floats:
    """Shi, Razaviyayn, Luo and He: the receivers, their weights, then the transmitters."""
    amplitude, signal = np.sqrt(power), links.own * power
    heard = 1 + links.cross @ power
    receiver = np.sqrt(links.own) * amplitude / (heard + signal)
    weight = links.weight * (heard + signal) / heard  # over the mean square error
    load = weight * receiver**2
    amplitude = weight * receiver * np.sqrt(links.own) / (load @ links.cross + load * links.own)
    return np.minimum(np.nan_to_num(amplitude), 1.0) ** 2


def _fp(links: _Links, power: Floats) -> Floats:
    """Shen and Yu's closed form: the SINRs, the quadratic transform's variables, the powers."""
    gain = links.cross + np.diag(links.own)
    numerator = links.weight * (1 + links.sinr(power)) * links.own
    y = np.sqrt(numerator * power) / (1 + gain @ power)
    return np.minimum(np.nan_to_num((y / (y**2 @ gain)) ** 2 * numerator), 1.0)


class _Search:
    """The best powers so far and a bound. Its methods yield whenever they can be stopped."""

    def __init__(self, links: _Links, min_rate: ArrayLike, gap: float) -> None:
        self.links, self.gap, self.steps = links, gap, 0
        rates = np.minimum(np.ones_like(links.own) * np.asarray(min_rate, float), 400)
        self.floor = np.expm1(rates * math.log(2))
        ample = links.least_powers(self.floor * (1 + 1e-7)) is not None
        self.aim = self.floor * (1 + _ROUNDING if ample else 1 - 5e-10)
        if (power := links.least_powers(self.aim)) is None:
            raise InfeasibleError("No powers within max_power give every link its min_rate.")
        self.power, self.bound = power, float(links.worth(links.own).sum()) * (1 + _ROUNDING)

    @property
    def value(self) -> float:
        return float(self.links.worth(self.links.sinr(self.power)).sum())

    def result(self, unproved: Status) -> Powers:
        value, bound = self.value, max(self.bound, self.value)
        return Powers(
            power=self.power * self.links.cap,
            rates=_rate(self.links.sinr(self.power)),
            value=value,
            bound=bound,
            status="optimal" if bound - value <= min(self.gap, 1e100) * value else unproved,
            iterations=self.steps,
        )

    def offer(self, power: Floats) -> None:
        """Keep these powers if they are better, or nearby ones if they miss a minimum rate."""
        sinr = self.links.sinr(power)
        if (sinr < self.aim).any():
            extra = np.maximum(sinr - self.aim, 0)
            parts = (1, 1 - 1e-9, 1 - 1e-6, 1 - 1e-3, 0.5, 0)
            tries = (self.links.least_powers(self.aim + part * extra) for part in parts)
            power = next(each for each in tries if each is not None)
        power = power / (power.max() or 1.0)
        if self.links.worth(self.links.sinr(power)).sum() > self.value:
            self.power = power

    def follow(self, update: Any, power: Floats, iterations: int | None) -> Iterator[None]:
        self.power = power
        while self.steps != (_MOST_ITERATIONS if iterations is None else iterations):
            yield
            before, self.power = self.value, update(self.links, self.power)
            self.steps += 1
            if iterations is None and self.value - before <= _SETTLED * self.value:
                return

    def branch(self, limit: int | None) -> Iterator[None]:
        """WMMSE, then the box of SINRs with the greatest bound, again and again."""
        links, baseline = self.links, _Search(self.links, 0.0, self.gap)
        for power in np.eye(len(links.own)):
            self.offer(power)
        yield from baseline.follow(_wmmse, np.ones_like(links.own), None)
        self.offer(baseline.power)
        order = itertools.count()
        high = np.where(links.weight > 0, links.own, self.floor) * (1 + _ROUNDING)
        boxes: list[tuple[Any, ...]] = [
            (-self.bound, next(order), self.floor * (1 - _ROUNDING), high)
        ]
        while True:
            enough = self.value * (1 + 0.999 * min(self.gap, 1e100))
            self.bound = min(self.bound, max(-boxes[0][0] if boxes else 0.0, enough))
            if self.bound <= enough or self.steps == limit:
                return
            yield
            inherited, _, low, high = heapq.heappop(boxes)
            self.steps += 1
            for bound, *box in self._halves(low, high, enough):
                heapq.heappush(boxes, (max(-bound, inherited), next(order), *box))

    def _halves(self, low: Floats, high: Floats, enough: float) -> list[tuple[Any, ...]]:
        """Bound a box, and split the link whose rate that bound overstates most."""
        links = self.links
        tops = links.worth(high)
        owed = np.nan_to_num((enough - (tops.sum() * (1 + _ROUNDING) - tops)) / links.weight)
        low = np.maximum(low, np.expm1(np.clip(owed, 0, 400) * math.log(2)) * (1 - _ROUNDING))
        if (least := links.least_powers(low * (1 - _ROUNDING))) is None:
            return []
        high = np.minimum(high, _alone(links, least))
        if (low > high).any():
            return []
        bound, power, errors = _chord_bound(links, low, high, least * (1 - _ROUNDING))
        self.offer(power)
        j = errors.argmax()
        middle = math.sqrt(low[j]) * math.sqrt(high[j]) if low[j] else min(high[j] / 8, 1.0)
        here = np.arange(len(low)) == j
        return [
            (bound, low, np.where(here, middle, high)),
            (bound, np.where(here, middle, low), high),
        ]


def _alone(links: _Links, least: Floats) -> Floats:
    """Each link's SINR at full power, while the others have their least."""
    return links.own / (1 + links.cross @ least) * (1 + _ROUNDING)


def _chord_bound(
    links: _Links, low: Floats, high: Floats, least: Floats
) -> tuple[float, Floats, Floats]:
    """A box's bound, the powers that it was taken at, and how much each link is overstated.

    A link that may be off counts for its highest rate, and interferes with nobody.
    """
    from scipy.optimize import minimize, nnls

    lit, tops = low > 0, links.worth(high) * math.log(2)
    power, errors = np.zeros_like(low), tops.copy()
    plain = tops.sum() * (1 + _ROUNDING) / math.log(2)
    if not tops[lit].any():
        return plain, least, errors
    cross, top, base = (
        links.cross[np.ix_(lit, lit)],
        tops[lit],
        (links.worth(low) * math.log(2))[lit],
    )
    span, lowest = np.log(high[lit] / low[lit]), np.log(least[lit])
    slope = np.where(span > 1e-9, (top - base) / span, (links.weight * low / (1 + low))[lit])

    def above(x: Floats) -> Floats:
        """log(SINR / low) at the log powers x: a concave function."""
        return x + np.log(links.own[lit] / low[lit] / (1 + cross @ np.exp(x)))

    def slopes(x: Floats) -> Floats:
        return np.eye(len(x)) - cross * np.exp(x) / (1 + cross @ np.exp(x))[:, None]

    x = minimize(
        lambda x: -slope @ above(x) / top.sum(),
        lowest - lowest.max(),
        jac=lambda x: -slope @ slopes(x) / top.sum(),
        method="SLSQP",
        bounds=[(min(each, 0), 0) for each in lowest],
        constraints={"type": "ineq", "fun": above, "jac": slopes},
        tol=1e-13,
    ).x.clip(lowest, 0)
    binding, multiplier = above(x) < 1e-6, slope.copy()
    normals = np.vstack([slopes(x)[binding], -np.eye(len(x))[x > -1e-6]])
    if binding.any():
        multiplier[binding] += nnls(normals.T, -slope @ slopes(x))[0][: binding.sum()]
    gradient = multiplier @ slopes(x)
    bound = (
        tops[~lit].sum()
        + (np.maximum(base, top - multiplier * span) + multiplier * above(x)).sum()
        + np.maximum(-gradient * x, gradient * (lowest - x)).sum()
        + _ROUNDING * (multiplier.sum() + tops.sum())
    )
    power[lit] = np.exp(x)
    errors[lit] = (top - base) * (np.minimum(span / 8, 0.5) / (1 + low[lit]) + 1e-6)
    return min(plain, bound / math.log(2)), power, np.nan_to_num(errors)
