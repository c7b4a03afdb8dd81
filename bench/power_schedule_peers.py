"""The two searches that power control is measured against, in NumPy around `schedule`."""

import numpy as np
from numpy.typing import NDArray

import fastclique as fc

Floats = NDArray[np.float64]


def best_users(net: fc.Network, weights: Floats, power: Floats) -> fc.Schedule:
    rates = fc.rates(net.gain, power, net.noise, net.sinr_gap)
    return fc.schedule(rates * weights[:, None, None], blanking=True)


def wmmse_in_turn(net: fc.Network, weights: Floats) -> float:
    """From full power: 100 steps of WMMSE, then the best users, until a round gains under 1e-5."""
    power, zones, own = net.power, np.arange(net.zones), np.arange(net.stations)
    plan = best_users(net, weights, power)
    for _ in range(50):
        user = plan.assignment.T
        gain = (net.gain / np.reshape(net.noise, (-1, 1, 1)))[user, :, zones[:, None]]
        gain[:, own, own] /= net.sinr_gap  # (zone, receiver, sender)
        direct, weight = np.sqrt(gain[:, own, own]), np.where(user >= 0, weights[user], 0.0)
        v = np.sqrt(np.where(user >= 0, power.T, 0.0))
        for _ in range(100):
            u = direct * v / (1 + np.einsum("zjb,zb->zj", gain, v * v))
            w = weight / (1 - u * direct * v)
            harm = np.einsum("zjb,zj->zb", gain, w * u * u)
            v = np.minimum(w * u * direct / np.maximum(harm, 1e-300), np.sqrt(net.power.T))
        power, before = (v * v).T, plan.value
        plan = best_users(net, weights, power)
        if plan.value <= before * (1 + 1e-5):
            break
    return plan.value


def switching_off(net: fc.Network, weights: Floats) -> float:
    """Silence, in each zone in turn, the station whose silence gains most, while any gains."""
    power, unsettled = net.power.copy(), list(range(net.zones))
    value = best_users(net, weights, power).value

    def without(b: int, z: int) -> float:
        trial = power.copy()
        trial[b, z] = 0.0
        return best_users(net, weights, trial).value

    while unsettled:
        z = unsettled.pop(0)
        trials = [(without(b, z), b) for b in np.flatnonzero(power[:, z])]
        if trials and max(trials)[0] > value:
            value, b = max(trials)
            power[b, z] = 0.0
            unsettled.append(z)
    return value


def fair_weights(net: fc.Network) -> Floats:
    """One over each user's largest sum of rates at one station, at full power."""
    best = net.rates().sum(axis=2).max(axis=1)
    return np.divide(1.0, best, out=np.zeros(net.users), where=best > 0)
