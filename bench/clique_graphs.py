"""Seeded graphs for the clique benchmarks."""

import numpy as np

import fastclique as fc
from bench.families import Size, instance

FLOAT_UNIT = 2**20  # peers take integers, so float weights are multiples of its inverse


def random_graph(n: int, density: float, kind: str, seed: int = 0) -> fc.Graph:
    """Independent edges, with "unit", "integer" or "float" weights."""
    rng = np.random.default_rng([seed, n])
    edges = np.argwhere(np.triu(rng.random((n, n)) < density, 1))
    weights = {
        "unit": np.ones(n, np.int64),
        "integer": rng.integers(1, 201, n),
        "float": rng.integers(1, FLOAT_UNIT, n) / FLOAT_UNIT,
    }
    return fc.Graph.from_edges(n, edges, weights=weights[kind])


def rounded_rates(size: Size, seed: int) -> np.ndarray:
    """The rates of one drop, rounded up to whole multiples of 1 / FLOAT_UNIT."""
    return np.ceil(instance("tight", size, seed) * FLOAT_UNIT) / FLOAT_UNIT


def as_integers(weights: np.ndarray) -> np.ndarray:
    """What a peer is given for these weights."""
    return (weights * FLOAT_UNIT).astype(np.int64) if weights.dtype.kind == "f" else weights


def heavy_tailed_edges(n: int, m: int, exponent: float, seed: int = 0) -> np.ndarray:
    """Chung and Lu's model: m distinct random edges, whose ends give degrees a power law."""
    rng = np.random.default_rng(seed)
    ends = (n * rng.random((2, m + m // 4)) ** ((exponent - 1) / (exponent - 2))).astype(np.int64)
    keys = np.sort((ends.min(axis=0) * n + ends.max(axis=0))[ends[0] != ends[1]])
    keys = rng.permutation(keys[np.diff(keys, prepend=-1) > 0])[:m]
    return rng.permutation(n)[np.stack(np.divmod(keys, n), axis=1)]
