"""What people run on links today: SCIP for a proof, and WMMSE or FP in NumPy. Caps are 1."""

import math
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np


class Bracket(NamedTuple):
    value: float
    bound: float
    seconds: float


def scip(gain: Any, weights: Any, rel_gap: float, limit: float, heuristics: bool) -> Bracket:
    """SCIP on the rates as differences of logarithms, with noise 1. Only its solve is timed.

    This model beat the bilinear one, in which SINR × interference ≤ signal. At 3 links it is
    fastest without heuristics. From 4 on it is fastest with all but the multistart, and with each
    power in the unit of the loudest signal that it causes.
    """
    import pyscipopt

    model = pyscipopt.Model()
    model.hideOutput()
    model.setParams({"limits/gap": rel_gap, "limits/time": limit, "heuristics/multistart/freq": -1})
    if not heuristics:
        model.setHeuristics(pyscipopt.SCIP_PARAMSETTING.OFF)
    unit = gain.max(axis=0) if heuristics else np.ones(len(gain))
    power = [model.addVar(ub=cap) for cap in unit]
    rates = [model.addVar(ub=math.log1p(own)) for own in gain.diagonal()]
    for i, row in enumerate(gain):
        received = [each * variable for each, variable in zip(row / unit, power, strict=True)]
        signal = received.pop(i)
        heard = model.addVar(lb=1, ub=1 + np.delete(row, i).sum())
        model.addCons(heard == 1 + pyscipopt.quicksum(received))
        model.addCons(rates[i] <= pyscipopt.log(heard + signal) - pyscipopt.log(heard))
    bits = (weight / math.log(2) * rate for weight, rate in zip(weights, rates, strict=True))
    model.setObjective(pyscipopt.quicksum(bits), "maximize")
    started = perf_counter()
    model.optimize()
    seconds = perf_counter() - started
    return Bracket(max(model.getPrimalbound(), 0.0), model.getDualbound(), seconds)


def numpy_wmmse(gain: Any, noise: float) -> tuple[Any, int]:
    """The powers and the number of updates, under the same rule for stopping as ours."""
    own = np.sqrt(gain.diagonal())
    amplitude, last = np.ones(len(gain)), -1.0
    for updates in range(1001):
        signal = own * amplitude
        receiver = signal / (gain @ amplitude**2 + noise)
        weight = 1 / (1 - receiver * signal)
        value = np.log2(weight).sum()
        if value - last <= 1e-6 * value or updates == 1000:
            break
        product, last = weight * receiver, value
        amplitude = np.minimum(product * own / ((product * receiver) @ gain), 1.0)
    return amplitude**2, updates


def numpy_fp(gain: Any, noise: float) -> tuple[Any, int]:
    """The same for fractional programming in closed form."""
    own = gain.diagonal()
    power, last = np.ones(len(gain)), -1.0
    for updates in range(1001):
        total = gain @ power + noise
        one_plus_sinr = total / (total - own * power)
        value = np.log2(one_plus_sinr).sum()
        if value - last <= 1e-6 * value or updates == 1000:
            break
        numerator, last = one_plus_sinr * own, value
        y_squared = numerator * power / total**2
        power = np.minimum(y_squared * numerator / (y_squared @ gain) ** 2, 1.0)
    return power, updates
