"""`power_control`: it checks the arguments, and hands them to a kernel."""

import functools
from math import inf
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fastclique import _backend, _clock
from fastclique.errors import InfeasibleError, SearchInterrupted
from fastclique.power.links._checks import (
    FLOAT64,
    NOTHING,
    ONE,
    Options,
    Problems,
    Progress,
    boxed,
    check_values,
    checked_gains,
    checked_options,
    checked_problems,
    infeasible,
    per_link,
)
from fastclique.power.links._kernels.layout import (
    BETWEEN,
    DONE,
    FIELDS,
    INTERRUPTED,
    STATUS,
    TIME_LIMIT,
)
from fastclique.power.links._results import LinkPowers, from_record

# For each method that has run: its kernel, the kernel's limit and budget, and the pool's `take`.
_ready: dict[str, tuple[Any, int, int, Any]] = {}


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
    start: LinkPowers | ArrayLike | None = None,
    iterations: int | None = None,
    progress: Progress | None = None,
) -> LinkPowers:
    """Choose the powers of K links that share a zone, for the greatest weighted sum of rates.

    Link i has the rate log2(1 + SINR / sinr_gap), where its SINR is power[i] gain[i, i] over
    noise[i] plus the sum of power[j] gain[i, j] for the other links j. `noise`, `max_power`,
    `weights` and `min_rate` are one number, or one for each link.

    Args:
        gain: (K, K) linear power gains: `gain[i, j]` runs from transmitter j to receiver i.
        noise: The noise power at each receiver, in the unit of `max_power`.
        max_power: Each transmitter's cap.
        weights: What each link's rate counts for. The default is 1.
        sinr_gap: How far the coding falls short of Shannon's rate, as a linear factor.
        min_rate: The least rate of each link in bit/s/Hz, for "optimal" and "local".
        method: "optimal" searches until it has a proof. "local" is a fast search that is never
            below "wmmse". "wmmse" and "fp" are the published baselines, from full power.
        rel_gap: Powers are optimal once `bound - value <= rel_gap * value`. A gap below 1e-9
            counts as 1e-9.
        time_limit: Seconds, after which the best powers so far are returned with a valid bound.
        start: (K,) powers, or an earlier result; those above `max_power` are lowered to it.
            "wmmse" and "fp" begin there, and the others are never worse if it meets `min_rate`.
        iterations: For "wmmse" and "fp", make exactly this many updates. By default they stop
            when one gains less than a millionth of the value, or after 1,000.
        progress: Called with (value, bound) about ten times a second during a long search.

    Raises:
        InfeasibleError: No powers meet `min_rate`.
        SearchInterrupted: Ctrl-C was pressed. Its `result` has the best powers so far.

    >>> gain = [[15.0, 9.0], [12.0, 7.0]]
    >>> links = fc.power_control(gain, 1.0)
    >>> links.power.tolist(), links.rates.tolist(), links.optimal
    ([1.0, 0.0], [4.0, 0.0], True)
    >>> fc.power_control(gain, 1.0, min_rate=0.5).rates.round(2).tolist()
    [1.53, 0.5]
    """
    # The usual call takes microseconds, and must not spend them on options that it did not use.
    if (
        type(gain) is np.ndarray
        and gain.dtype is FLOAT64
        and len(shape := gain.shape) == 2
        and shape[0] == shape[1] > 0
        and gain.flags.carray
        and type(method) is str
        and (ready := _ready.get(method))
        and min_rate is start is iterations is progress is None
        and type(sinr_gap) is type(rel_gap) is float
        and 0 < sinr_gap < inf
        and rel_gap >= 0
        and (time_limit is None or (type(time_limit) is float and time_limit >= 0))
        and not _backend.use_reference
    ):
        kernel, limit, budget, take = ready
        row = shape[1:]
        noises = boxed(noise) if type(noise) is float else per_link("noise", noise, row, None)
        caps = (
            boxed(max_power)
            if type(max_power) is float
            else per_link("max_power", max_power, row, None)
        )
        worths = ONE if weights is None else per_link("weights", weights, row, ONE)
        record = np.empty(FIELDS + 2 * shape[0])
        workspace, idle = begun = take(row)
        outcome = kernel(
            workspace.handle, gain, noises, caps, worths, NOTHING, NOTHING, sinr_gap, rel_gap,
            limit, budget, record,
        )  # fmt: skip
        if outcome == DONE:
            idle.append(workspace)
            return from_record(record)
        problem = Problems(gain, noises, caps, worths, NOTHING, NOTHING, sinr_gap)
        options = Options(method, rel_gap, time_limit, None, None)
        return _finish(problem, options, record, begun, outcome)
    gain = checked_gains("gain", gain, stacked=False)
    problem = checked_problems(gain, noise, max_power, weights, min_rate, start, sinr_gap)
    options = checked_options(problem, method, rel_gap, time_limit, iterations, progress)
    if _backend.use_reference:
        return by_twin(problem, options)
    if method not in _ready:
        check_values(problem)  # so that an error need not wait for the compiler
        _prepare(method)
    record = np.zeros(FIELDS + 2 * len(gain))
    return _finish(problem, options, record, None, BETWEEN)


def _finish(
    problem: Problems, options: Options, record: Any, begun: Any, outcome: int
) -> LinkPowers:
    run = driver().Run(problem, options, record, begun)
    try:
        outcome = run.finish(outcome)
    except KeyboardInterrupt:
        if not record.any():
            raise
        if record[STATUS] == TIME_LIMIT:
            record[STATUS] = INTERRUPTED
        raise SearchInterrupted(from_record(record)) from None
    if outcome != DONE:
        check_values(problem)
        raise infeasible(problem)
    return from_record(record)


def _prepare(method: str) -> None:
    run = driver()
    run.load(method)
    _ready[method] = run.kernel_of(method), run.limit_of(method, None), run.SLICE, run.pool.take


@functools.cache
def driver() -> Any:
    """Imported on first use, since the kernels bring Numba with them."""
    with _clock.paused():
        from fastclique.power.links import _driver

    return _driver


def by_twin(problem: Problems, options: Options) -> LinkPowers:
    from fastclique.reference.links import power_control

    check_values(problem)
    try:
        found = power_control(
            problem.gains,
            problem.noise,
            max_power=problem.max_power,
            weights=problem.weights,
            sinr_gap=problem.sinr_gap,
            min_rate=problem.min_rate if problem.min_rate.size else None,
            start=problem.start if problem.start.size else None,
            **options._asdict(),
        )
    except InfeasibleError:
        raise infeasible(problem) from None
    except SearchInterrupted as stop:
        raise SearchInterrupted(LinkPowers(**stop.result._asdict())) from None
    return LinkPowers(**found._asdict())
