"""Exact answers for small problems, with limits or without, and the manual's own certificate."""

import math
from collections import Counter
from fractions import Fraction
from itertools import product

import numpy as np
from hypothesis import strategies as st
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp


@st.composite
def limits(draw, shape):
    """`max_zones`, `max_users` or both: one number, or one for each."""
    users, stations, zones = shape

    def limit(size):
        each = st.lists(st.integers(0, zones + 1) | st.just(zones), min_size=size, max_size=size)
        return st.integers(1, max(zones - 1, 1)) | each

    names = draw(st.sampled_from([["max_zones"], ["max_users"], ["max_zones", "max_users"]]))
    return {name: draw(limit(users if name == "max_zones" else stations)) for name in names}


def filled(shape, max_zones=None, max_users=None):
    users, stations, zones = shape
    return (
        np.broadcast_to(zones if max_zones is None else max_zones, users),
        np.broadcast_to(zones if max_users is None else max_users, stations),
    )


def exact_value(benefit, assignment):
    return sum(Fraction(benefit[u, b, z]) for (b, z), u in np.ndenumerate(assignment) if u >= 0)


def exact_optimum(benefit, blanking=False, **limits):
    """The optimum as a fraction, from every way to fill each station. None if there is none."""
    users, stations, zones = benefit.shape
    max_zones, max_users = filled(benefit.shape, **limits)
    best = {frozenset(): Fraction()}
    for b in range(stations):
        offers = [
            [(u, Fraction(benefit[u, b, z])) for u in range(users) if benefit[u, b, z] > -math.inf]
            + [(None, 0)] * blanking
            for z in range(zones)
        ]
        own, grown = {}, {}
        for row in product(*offers):
            held = Counter(u for u, _ in row if u is not None)
            if len(held) <= max_users[b] and all(n <= max_zones[u] for u, n in held.items()):
                value = sum(worth for _, worth in row)
                own[frozenset(held)] = max(value, own.get(frozenset(held), value))
        for (used, before), (new, value) in product(best.items(), own.items()):
            if not used & new:
                grown[used | new] = max(before + value, grown.get(used | new, before + value))
        best = grown
    return max(best.values(), default=None)


def keeps_the_rules(assignment, benefit, blanking=False, **limits):
    max_zones, max_users = filled(benefit.shape, **limits)
    served = [(u, b, z) for (b, z), u in np.ndenumerate(assignment) if u >= 0]
    pairs = {(u, b) for u, b, _ in served}
    return (
        (blanking or len(served) == benefit[0].size)
        and all(benefit[vertex] > -math.inf for vertex in served)
        and len(pairs) == len({u for u, _ in pairs})
        and all(n <= max_zones[u] for u, n in Counter(u for u, _, _ in served).items())
        and all(n <= max_users[b] for b, n in Counter(b for _, b in pairs).items())
    )


def certificate(benefit, plan, blanking=False):
    """The bound that a schedule's prices give, as docs/limits.md defines it, in fractions."""
    users, stations, zones = benefit.shape
    max_zones, max_users = filled(benefit.shape, plan.max_zones, plan.max_users)
    prices = [[Fraction(price) for price in row] for row in plan.prices]
    fees = [Fraction(fee) for fee in plan.station_prices]

    def kept(u, b):
        allowed = [z for z in range(zones) if benefit[u, b, z] > prices[b][z]]
        gains = sorted((Fraction(benefit[u, b, z]) - prices[b][z] for z in allowed), reverse=True)
        return sum(gains[: max_zones[u]]) - fees[b]

    def paid(b, heads):
        return heads * fees[b] + sum(sorted(prices[b], reverse=True)[: heads * max_zones.max()])

    fewest = 0 if blanking else math.ceil(zones / max_zones.max())
    takings = [max(paid(b, n) for n in range(fewest, max_users[b] + 1)) for b in range(stations)]
    profits = [max(0, *(kept(u, b) for b in range(stations))) for u in range(users) if max_zones[u]]
    return sum(takings) + sum(profits)


def highs_optimum(benefit, blanking=False, **limits):
    """The optimum by SciPy's HiGHS; None if there is no schedule."""
    users, stations, zones = benefit.shape
    max_zones, max_users = filled(benefit.shape, **limits)
    eye, kron, pairs = sparse.eye_array, sparse.kron, users * stations
    shares = sparse.diags_array(np.repeat(-1.0 * max_zones, stations))
    matrix = sparse.block_array(
        [
            [kron(np.ones((1, users)), eye(stations * zones)), None],
            [None, kron(eye(users), np.ones((1, stations)))],
            [None, kron(np.ones((1, users)), eye(stations))],
            [eye(benefit.size), -kron(eye(pairs), np.ones((zones, 1)))],
            [kron(eye(pairs), np.ones((1, zones))), shares],
        ]
    )
    upper = np.r_[np.ones(stations * zones + users), max_users, np.zeros(benefit.size + pairs)]
    lower = np.where(np.arange(len(upper)) < stations * zones, 1 - blanking, -np.inf)
    allowed = benefit.ravel() > -math.inf
    result = milp(
        -np.r_[np.where(allowed, benefit.ravel(), 0), np.zeros(pairs)],
        integrality=np.r_[np.zeros(benefit.size), np.ones(pairs)],
        bounds=Bounds(0, np.r_[allowed, np.ones(pairs)]),
        constraints=LinearConstraint(matrix, lower, upper),
        options={"mip_rel_gap": 0},
    )
    return None if result.status == 2 else -result.fun
