"""Graphs as boolean matrices, handed to each route through the engine."""

import itertools
import math
from fractions import Fraction
from unittest import mock

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

import fastclique as fc
from fastclique._graphs.storage import BitRows, pack
from fastclique.clique import _choice
from fastclique.clique._options import Options
from fastclique.clique._proof import prove


def random_matrix(n, density, seed):
    upper = np.triu(np.random.default_rng([seed, n]).random((n, n)) < density, 1)
    return upper | upper.T


def engine(edges, weights, *, size=None, time_limit=None, workers=1, progress=None):
    """Small graphs too go to the race, which they would never reach."""
    with mock.patch.object(_choice, "is_small", return_value=False):
        options = Options.checked(size, time_limit, workers, progress)
        return prove(edges, weights, options, independent=False)


def dense(matrix, weights, **options):
    return engine(BitRows(pack(matrix)), weights, **options)


def sparse(matrix, weights, **options):
    with mock.patch.object(_choice, "suits_lists", return_value=True):
        return engine(BitRows(pack(matrix)), weights, **options)


def public(matrix, weights, **options):
    return fc.max_weight_clique(matrix, weights, **options)


def finish(steps):
    """Run a generator to its end, and return its result."""
    try:
        while True:
            next(steps)
    except StopIteration as end:
        return end.value


SOLVERS = [dense, sparse]


def assert_is_clique(found, matrix, weights, size=None):
    vertices = found.vertices
    assert vertices == sorted(set(vertices)) and size in (None, len(vertices))
    assert matrix[np.ix_(vertices, vertices)].sum() == len(vertices) * (len(vertices) - 1)
    add = math.fsum if weights.dtype.kind == "f" else sum
    assert found.weight == add(weights[vertices].tolist())


def brute_force(matrix, weights, size):
    """The exact optimum, or None if no clique has the size."""
    sums = [
        sum(map(Fraction, weights[list(subset)].tolist()))
        for k in (range(len(matrix) + 1) if size is None else [size])
        for subset in itertools.combinations(range(len(matrix)), k)
        if all(matrix[u, v] for u, v in itertools.combinations(subset, 2))
    ]
    return max(sums, default=None)


def milp_optimum(matrix, weights, size=None):
    """The heaviest clique's integer weight, by HiGHS."""
    apart = np.eye(len(matrix))[np.argwhere(np.triu(~matrix, 1))].sum(axis=1)
    rules = [LinearConstraint(apart, ub=1)]
    if size is not None:
        rules.append(LinearConstraint(np.ones(len(matrix)), size, size))
    found = milp(
        -weights, constraints=rules, integrality=1, bounds=Bounds(0, 1), options={"mip_rel_gap": 0}
    )
    return round(-found.fun)
