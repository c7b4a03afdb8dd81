"""`schedule_with_power`: it checks the arguments, and hands them to a method."""

from numpy.typing import ArrayLike

from fastclique.power.joint._checks import Progress, checked_options, checked_problem
from fastclique.power.joint._result import PowerSchedule
from fastclique.power.joint._solve import solve
from fastclique.radio import Network


def schedule_with_power(
    net: Network,
    *,
    weights: ArrayLike | None = None,
    levels: str = "continuous",
    station_power: ArrayLike | None = None,
    method: str = "auto",
    rel_gap: float = 1e-3,
    time_limit: float | None = None,
    start: PowerSchedule | None = None,
    progress: Progress | None = None,
) -> PowerSchedule:
    """Choose each zone's user and power, for the largest weighted sum of the users' rates.

    Each user joins at most one station. A zone without a user is silent, and disturbs nobody.

    Args:
        net: The network. `net.power` is the most that each zone may send.
        weights: (U,) the worth of each user's rate, 0 or more. The default is 1.
        levels: "continuous" allows any power up to the most; "on-off" only that and 0.
        station_power: The watts that a station may share among its zones: one number, or (B,).
        method: "local" is a fast search, never below "wmmse" nor the fixed-power optimum. "auto"
            adds a fixed amount of work on the proof. "optimal" works on it until `rel_gap` or
            `time_limit`. "wmmse" and "fp" are the published baselines, in turn with `schedule`.
        rel_gap: A schedule is optimal once `bound - value <= rel_gap * value`. Gaps below 1e-9
            count as 1e-9.
        time_limit: Seconds, after which the best schedule so far is returned with a valid bound.
        start: A schedule to improve on, such as the last slot's. The baselines begin there and
            not at full power.
        progress: Called with (value, bound) about ten times a second during a long search.

    Raises:
        SearchInterrupted: Ctrl-C was pressed. Its `result` is the best schedule so far.

    >>> net = fc.example_network()
    >>> plan = fc.schedule_with_power(net, method="local")
    >>> plan.value > 1.1 * fc.schedule(net.rates()).value
    True
    """
    problem = checked_problem(net, weights, levels, station_power)
    return solve(problem, checked_options(problem, method, rel_gap, time_limit, start, progress))
