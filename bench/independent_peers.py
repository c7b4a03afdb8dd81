"""Other ways to an independent set of a sparse graph, or a clique of a matching graph."""

import math
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

import highspy
import igraph
import numpy as np
from scipy import sparse

import fastclique as fc
from bench.timing import timed

_MOST_MISSING_EDGES = 100_000


@dataclass(frozen=True)
class Answer:
    """The weight of a peer's best set, its bound on any other, and the time that it took."""

    weight: int
    bound: float
    seconds: float

    @property
    def proved(self) -> bool:
        return self.bound < self.weight + 1


def highs_by_edges(graph: fc.Graph, limit: float) -> Answer:
    """A constraint for each edge."""
    return _highs(graph.edges(), graph.weights, limit)


def highs_by_cliques(graph: fc.Graph, limit: float) -> Answer:
    """A constraint for each maximal clique, which is stronger. Listing them is not timed."""
    cliques = igraph.Graph(graph.n, graph.edges()).maximal_cliques(min=2)
    return _highs(cliques, graph.weights, limit)


def _highs(groups: np.ndarray | list[tuple[int, ...]], weights: np.ndarray, limit: float) -> Answer:
    """At most one vertex of each group, on one thread, timed on the solve alone."""
    if isinstance(groups, np.ndarray):
        starts, members = np.arange(0, groups.size + 1, 2), groups.ravel()
    else:
        starts, members = np.cumsum([0, *map(len, groups)]), np.concatenate(groups)
    shape = (len(groups), len(weights))
    matrix = sparse.csr_array((np.ones(len(members)), members, starts), shape).tocsc()
    model = highspy.HighsLp()
    model.num_row_, model.num_col_ = shape
    model.sense_, model.col_cost_ = highspy.ObjSense.kMaximize, weights.astype(float)
    model.col_lower_, model.col_upper_ = np.zeros(shape[1]), np.ones(shape[1])
    model.row_lower_, model.row_upper_ = np.full(shape[0], -np.inf), np.ones(shape[0])
    model.a_matrix_.start_, model.a_matrix_.index_ = matrix.indptr, matrix.indices
    model.a_matrix_.value_ = matrix.data
    model.integrality_ = [highspy.HighsVarType.kInteger] * shape[1]
    solver = highspy.Highs()
    options = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "time_limit": float(limit)}
    for name, value in options.items():
        solver.setOptionValue(name, value)
    solver.passModel(model)
    _, seconds = timed(solver.run)
    info = solver.getInfo()
    weight = round(info.objective_function_value) if info.primal_solution_status == 2 else 0
    return Answer(weight, info.mip_dual_bound + 1e-6, seconds)


def kamis(graph: fc.Graph, folder: Path, limit: float) -> Answer | None:
    """KaMIS's `branch_reduce` with structions, or None unless FASTCLIQUE_KAMIS names it.

    The time is its own account of the search, without reading.
    """
    if not (program := os.environ.get("FASTCLIQUE_KAMIS")):
        return None
    lines = [f"{graph.n} {graph.edge_count} 10"]
    for v, weight in enumerate(graph.weights.tolist()):
        lines.append(" ".join(map(str, [weight, *(graph.neighbours(v) + 1).tolist()])))
    (path := folder / "graph.metis").write_text("\n".join(lines) + "\n")
    command = [program, str(path), f"--time_limit={limit}"]
    try:
        run = subprocess.run(command, capture_output=True, text=True, check=True, timeout=2 * limit)
    except subprocess.TimeoutExpired:
        return Answer(0, math.inf, limit)
    found, _, seconds, is_stopped = run.stdout.splitlines()[-1].split(",")[3:7]
    return Answer(int(found), math.inf if int(is_stopped) else int(found), float(seconds))


def numpy_and_highs(adjacent: np.ndarray, limit: float) -> Answer:
    """The largest clique of an (n, n) boolean matrix, by the short route for matching graphs.

    Drop the vertex of least degree until a clique is left; peel off each vertex that has too few
    neighbours to beat it; and let HiGHS cover the edges that are missing among the rest. With
    many outliers that is far too many for HiGHS. Then edges are peeled as well, for free: the
    time is that of the first two steps alone.
    """
    size, greedy_seconds = timed(_greedy_size, adjacent)
    rest, peel_seconds = timed(_peeled, adjacent, size)
    seconds = greedy_seconds + peel_seconds
    is_timed = np.count_nonzero(~adjacent[rest][:, rest]) <= 2 * _MOST_MISSING_EDGES
    if not is_timed:
        rest = _peeled(_in_many_triangles(adjacent, size - 1), size)
    if len(rest) <= size:
        return Answer(size, size, seconds)
    missing, listing_seconds = timed(lambda: np.argwhere(np.triu(~adjacent[rest][:, rest], 1)))
    cover, cover_seconds = timed(_highs, missing, np.ones(len(rest)), limit)
    seconds += is_timed * (listing_seconds + cover_seconds)
    return Answer(max(size, cover.weight), max(size, cover.bound), seconds)


def _greedy_size(adjacent: np.ndarray) -> int:
    size = n = len(adjacent)
    degrees = adjacent.sum(axis=1, dtype=np.int32)
    while degrees[v := degrees.argmin()] < size - 1:
        degrees -= adjacent[v]
        degrees[v], size = 3 * n, size - 1
    return size


def _peeled(adjacent: np.ndarray, least: int) -> np.ndarray:
    degrees, kept = adjacent.sum(axis=1, dtype=np.int32), np.ones(len(adjacent), bool)
    while (weak := kept & (degrees < least)).any():
        kept &= ~weak
        degrees -= adjacent[weak].sum(axis=0, dtype=np.int32)
    return np.flatnonzero(kept)


def _in_many_triangles(adjacent: np.ndarray, least: int) -> np.ndarray:
    """The edges that are left when each one in fewer than `least` triangles has gone."""
    kept, before = adjacent.copy(), 0
    while before != (before := np.count_nonzero(kept)):
        rows = fc.as_graph(kept).adjacency
        for v, row in enumerate(rows):
            around = np.flatnonzero(kept[v])
            kept[v, around] = np.bitwise_count(rows[around] & row).sum(axis=1) >= least
    return kept
