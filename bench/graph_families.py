"""Seeded graphs of the kinds that people bring: matches, constraints and conflicts."""

import math
from itertools import combinations

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree
from scipy.spatial.distance import pdist, squareform

import fastclique as fc

_SCAN_NOISE = 0.01
_HEAVIEST = 200


def matches(n: int, outliers: float, seed: int, tolerance: float = 0.05) -> fc.Graph:
    """For cliques. A vertex pairs a point of one scan with a point of another.

    Two are adjacent if their points are equally far apart in both scans, within `tolerance`.
    """
    rng = np.random.default_rng(seed)
    scan = rng.random((n, 3))
    rescan = scan + rng.normal(0, _SCAN_NOISE, scan.shape)
    mismatched = np.flatnonzero(rng.random(n) < outliers)
    rescan[mismatched] = rng.random((len(mismatched), 3))
    return fc.as_graph(squareform(abs(pdist(scan) - pdist(rescan)) <= tolerance))


def constraints(variables: int, values: int, seed: int) -> fc.Graph:
    """For cliques. Xu's model RB, which made the frb graphs, with its vertices shuffled.

    A vertex gives a variable a value. One assignment is planted, so the optimum is `variables`.
    """
    rng = np.random.default_rng(seed)
    n, each = variables * values, np.arange(variables)
    clash = np.zeros((variables, values, variables, values), bool)
    clash[each, :, each, :] = True
    planted = each * values + rng.integers(values, size=variables)
    for _ in range(int(2.78 * variables * math.log(variables))):
        one, other = rng.choice(variables, 2, replace=False)
        clash[one, :, other, :] |= rng.random((values, values)) < 0.25
    clash = clash.reshape(n, n)
    clash[planted[:, None], planted] = False
    shuffle = rng.permutation(n)
    return fc.as_graph(~(clash | clash.T)[shuffle][:, shuffle])


def disks(n: int, degree: float, seed: int) -> fc.Graph:
    """For independent sets. Transmitters in a square conflict with about `degree` near ones."""
    rng = np.random.default_rng(seed)
    return _weighted(n, _near_pairs(n, degree, rng), rng)


def labels(points: int, seed: int) -> fc.Graph:
    """For independent sets. A square label has four places at its point; overlaps conflict."""
    rng = np.random.default_rng(seed)
    anchors = rng.random((points, 2)) * (2 * points) ** 0.5
    shifts = 0.499 * np.array([[-1, -1], [-1, 1], [1, -1], [1, 1]])
    places = np.repeat(anchors, 4, axis=0) + np.tile(shifts, (points, 1))
    overlaps = KDTree(places).query_pairs(1.0, p=np.inf, output_type="ndarray")
    return _weighted(len(places), overlaps, rng)


def links(n: int, seed: int) -> fc.Graph:
    """For independent sets. About n radio links between near nodes; those that meet conflict."""
    ends = _near_pairs(2 * n // 5, 5, np.random.default_rng(seed))
    uses = sparse.csr_array((np.ones(ends.size), (np.arange(ends.size) // 2, ends.ravel())))
    conflicts = np.transpose((uses @ uses.T).nonzero())
    return _weighted(len(ends), conflicts, np.random.default_rng(seed))


def steiner(points: int, *, weighted: bool = False) -> fc.Graph:
    """For cliques. Mannino's graph of the Steiner triple system on 9, 15, 27, 45, 81... points.

    Its complement has a triangle for each triple, with each corner tied to that corner's point.
    Weights count 2, 3, ... 200, 1, 2, ... along the vertices, as is usual for DIMACS graphs.
    """
    triples = np.array(_triple_system(points))
    corners = points + np.arange(triples.size).reshape(-1, 3)
    sides = np.c_[corners.ravel(), np.roll(corners, 1, axis=1).ravel()]
    n = points + corners.size
    weights = np.arange(1, n + 1) % _HEAVIEST + 1 if weighted else None
    missing = np.r_[sides, np.c_[corners.ravel(), triples.ravel()]]
    return fc.Graph.from_edges(n, missing, weights).complement()


def _triple_system(points: int) -> list[tuple[int, int, int]]:
    """Triples that hold each pair of points once: Fulkerson, Nemhauser and Trotter's products."""
    if points == 1:
        return []
    if points == 15:
        shifted = [(i, (i + 1) % 5, (i + 2) % 5, (i + 3) % 5, (i + 4) % 5) for i in range(5)]
        return [(a, 5 + a, 10 + a) for a in range(5)] + [
            (5 * block + one, 5 * block + other, 5 * ((block + 1) % 3) + a)
            for block in range(3)
            for a, b, c, d, e in shifted
            for one, other in ((b, e), (c, d))
        ]
    third = points // 3
    smaller = _triple_system(third)
    within = [(a + s, b + s, c + s) for s in (0, third, 2 * third) for a, b, c in smaller]
    across = [
        (a, third + b, 2 * third + sum(triple) - a - b)
        for triple in smaller
        for pair in combinations(triple, 2)
        for a, b in (pair, pair[::-1])
    ]
    return within + [(a, third + a, 2 * third + a) for a in range(third)] + across


def _near_pairs(n: int, degree: float, rng: np.random.Generator) -> np.ndarray:
    reach = (degree / (math.pi * n)) ** 0.5
    return KDTree(rng.random((n, 2))).query_pairs(reach, output_type="ndarray")


def _weighted(n: int, edges: np.ndarray, rng: np.random.Generator) -> fc.Graph:
    return fc.Graph.from_edges(n, edges, rng.integers(1, _HEAVIEST + 1, n))
