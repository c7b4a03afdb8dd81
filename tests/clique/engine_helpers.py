"""Graphs as boolean matrices, handed to either entrance of the engine."""

import math

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array

from fastclique._graphs.storage import pack
from fastclique.clique._drivers.choice import solve_dense, solve_sparse


def random_matrix(n, density, seed):
    upper = np.triu(np.random.default_rng([seed, n]).random((n, n)) < density, 1)
    return upper | upper.T


def dense(matrix, weights, **options):
    return solve_dense(pack(matrix), weights, **options)


def sparse(matrix, weights, **options):
    lists = csr_array(matrix)
    return solve_sparse(lists.indptr, lists.indices, weights, **options)


SOLVERS = [dense, sparse]


def assert_is_clique(found, matrix, weights, size=None):
    vertices = found.vertices
    assert vertices == sorted(set(vertices)) and size in (None, len(vertices))
    assert matrix[np.ix_(vertices, vertices)].sum() == len(vertices) * (len(vertices) - 1)
    add = math.fsum if weights.dtype.kind == "f" else sum
    assert found.weight == add(weights[vertices].tolist())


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
