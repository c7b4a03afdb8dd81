"""Independent answers to check the schedulers against, and the problems to ask them."""

import math
from itertools import product

import numpy as np
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

import fastclique as fc

_FLOATS = st.floats(-10, 10, allow_subnormal=False).map(lambda x: round(x, 6))
_TIES = st.sampled_from([-1.0, 0.0, 0.0, 1.0, 2.0])
_FORBIDDEN = st.just(-math.inf)


@st.composite
def benefits(draw, forbidden=True):
    """Small problems with ties, zeros, negative and forbidden benefits."""
    stations = draw(st.integers(1, 3))
    shape = draw(st.integers(stations, 5)), stations, draw(st.integers(1, 3))
    kinds = [_FLOATS, _TIES, _FLOATS | _TIES]
    kinds += [_TIES | _FORBIDDEN, _FLOATS | _TIES | _FORBIDDEN] * forbidden
    return draw(arrays(float, shape, elements=draw(st.sampled_from(kinds)), fill=st.nothing()))


def varied(seed, most=(14, 7, 9)):
    """A seeded problem of one of the kinds that have troubled simplex codes."""
    rng = np.random.default_rng(seed)
    stations = rng.integers(2, most[1] + 1)
    shape = rng.integers(stations, most[0] + 1), stations, rng.integers(1, most[2] + 1)
    rates = fc.hex_network(*map(int, shape), seed=seed).rates()
    benefit = [
        rng.random(shape),
        rng.normal(size=shape),
        rng.integers(0, 2, shape),
        rng.integers(-3, 4, shape) / 10,
        rates,
        rates / rates.sum(axis=2).max(axis=1)[:, None, None],
        np.floor(rates),
        rng.random((shape[0], 1, 1)) * rng.random(shape[1:]),
        np.repeat(rng.random((shape[0], stations, 1)), shape[2], axis=2),
        rng.random((2, *shape[1:]))[rng.integers(0, 2, shape[0])],
        rng.lognormal(0, 3, shape),
    ][seed % 11]
    return np.where(rng.random(shape) < rng.choice([0, 0, 0.2, 0.6]), -math.inf, benefit)


def brute_force(benefit, blanking):
    """The optimum, by trying every station for every user; -inf if there is no schedule."""
    users, stations, _ = benefit.shape
    homes = np.array(list(product(range(stations), repeat=users)))
    at_home = homes[:, :, None, None] == np.arange(stations)[:, None]
    best = np.where(at_home, benefit, -math.inf).max(axis=1, initial=0 if blanking else -math.inf)
    return best.sum(axis=(1, 2)).max()


def highs(benefit, blanking):
    """The optimum by SciPy's HiGHS; -inf if there is no schedule."""
    users, stations, zones = benefit.shape
    eye, kron, pairs = sparse.eye_array, sparse.kron, users * stations
    once = sparse.hstack(
        [kron([[1] * users], eye(stations * zones)), np.zeros((stations * zones, pairs))]
    )
    one_home = sparse.hstack([np.zeros((users, benefit.size)), kron(eye(users), [[1] * stations])])
    at_home = sparse.hstack([eye(benefit.size), -kron(eye(pairs), [[1]] * zones)])
    allowed = benefit.ravel() > -math.inf
    result = milp(
        -np.r_[np.where(allowed, benefit.ravel(), 0), np.zeros(pairs)],
        integrality=np.r_[np.zeros(benefit.size), np.ones(pairs)],
        bounds=Bounds(0, np.r_[allowed, np.ones(pairs)]),
        constraints=[
            LinearConstraint(once, 1 - blanking, 1),
            LinearConstraint(one_home, ub=1),
            LinearConstraint(at_home, ub=0),
        ],
        options={"mip_rel_gap": 0},
    )
    return -math.inf if result.status == 2 else -result.fun


def algorithm_1(benefit):
    """The paper's greedy search exactly as printed, which may leave zones empty."""
    assignment, home = np.full(benefit.shape[1:], -1), {}
    for u, b, z in sorted(np.ndindex(benefit.shape), key=lambda vertex: -benefit[vertex]):
        if benefit[u, b, z] > -math.inf and assignment[b, z] < 0 and home.setdefault(u, b) == b:
            assignment[b, z] = u
    return assignment


def price_bound(benefit, prices):
    gains = np.maximum(benefit - prices, 0).sum(axis=2)
    return prices.sum() + gains.max(axis=1).sum()


def value_of(benefit, **options):
    """The value of a checked schedule; -inf if there is none."""
    try:
        plan = fc.schedule(benefit, **options)
    except fc.InfeasibleError:
        return -math.inf
    check(plan, benefit, options.get("blanking", False))
    return plan.value


def check(plan, benefit, blanking=False):
    """C1, C2, and a value and stations that match the assignment."""
    assert plan.assignment.shape == benefit.shape[1:]
    assert blanking or plan.assignment.min() >= 0
    b, z = np.nonzero(plan.assignment >= 0)
    users = plan.assignment[b, z]
    assert (plan.station[users] == b).all()
    assert np.count_nonzero(plan.station >= 0) == len(set(users))
    earned = benefit[users, b, z]
    assert abs(plan.value - earned.sum()) <= 1e-13 * np.abs(earned).sum() < math.inf
    assert plan.bound >= plan.value
    assert not blanking or plan.prices.min() >= 0


def fair(rates):
    return rates / rates.sum(axis=2).max(axis=1)[:, None, None]
