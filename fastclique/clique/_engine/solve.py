"""Branch and bound on bitset rows, pruned by the heaviest vertex of each colour class."""

import math
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from fastclique._compile import kernel, step
from fastclique._compile.bits import lowest_bit
from fastclique.errors import InfeasibleError, SearchInterrupted
from fastclique.results import Clique, Status

ONE = np.uint64(1)


@step()
def _promising(rows: Any, weights: Any, pool: Any, spare: Any, need: int, slack: Any) -> bool:
    """Whether `need` more vertices (any number, if negative) could outweigh the slack."""
    left, free = spare[0], spare[1]
    for i in range(len(pool)):
        left[i] = pool[i]
    total, colours = weights[0] - weights[0], 0
    for first in range(len(pool)):
        while left[first] and colours != need:
            total += weights[64 * first + lowest_bit(left[first])]
            colours += 1
            for i in range(first, len(pool)):
                free[i] = left[i]
            for i in range(first, len(pool)):
                while free[i]:
                    bit = lowest_bit(free[i])
                    left[i] ^= ONE << np.uint64(bit)
                    free[i] ^= ONE << np.uint64(bit)
                    for j in range(i, len(pool)):
                        free[j] &= ~rows[64 * i + bit, j]
    return colours >= need and colours > 0 and total > slack


@kernel()
def _advance(rows: Any, weights: Any, size: int, stack: Any, best: Any, depth: int) -> int:
    pools, sums, path, spare = stack
    record, clique = best
    for _ in range(1 + 2_000_000 // rows.size):
        pool = pools[depth]
        slack = record[0] - sums[depth]
        if depth == size or not _promising(rows, weights, pool, spare, size - depth, slack):
            depth -= 1
            if depth < 0:
                break
            continue
        word = 0
        while not pool[word]:
            word += 1
        vertex = 64 * word + lowest_bit(pool[word])
        pool[word] &= pool[word] - ONE
        for i in range(len(pool)):
            pools[depth + 1, i] = pool[i] & rows[vertex, i]
        path[depth] = vertex
        sums[depth + 1] = sums[depth] + weights[vertex]
        depth += 1
        if depth >= size and sums[depth] > record[0]:
            record[0] = sums[depth]
            for i in range(len(clique)):
                clique[i] = path[i] if i < depth else -1
    return depth


def _pack(matrix: np.ndarray) -> np.ndarray:
    padded = np.pad(matrix, ((0, 0), (0, -matrix.shape[1] % 64)))
    return np.ascontiguousarray(np.packbits(padded, axis=1, bitorder="little")).view(np.uint64)


def solve_dense(
    adjacency: np.ndarray,
    weights: np.ndarray,
    *,
    size: int | None = None,
    time_limit: float | None = None,
    workers: int = 1,
    progress: Callable[[Any, Any], object] | None = None,
) -> Clique:
    """The heaviest clique of a graph held as bitset rows."""
    deadline = time.perf_counter() + (math.inf if time_limit is None else time_limit)
    order = np.argsort(-weights, kind="stable")
    order = order[weights[order] > 0] if size is None else order
    n, zero = len(order), weights[:0].sum().item()
    if size is not None and size > n:
        raise InfeasibleError(f"The graph has no clique of {size} vertices.")
    if n == 0 or size == 0:
        return Clique([], zero, zero, "optimal")
    bits = np.unpackbits(adjacency[order].view(np.uint8), axis=1, bitorder="little")
    rows, ranked = _pack(bits[:, order]), weights[order]
    pools = np.repeat(_pack(np.ones((1, n), bool)), n + 2, axis=0)
    stack = (pools, np.zeros(n + 2, weights.dtype), np.zeros(n, np.int64), pools[:2].copy())
    floor = -np.inf if weights.dtype.kind == "f" else -(2**62)
    best = (np.array([zero if size is None else floor], weights.dtype), np.full(n, -1))
    bound, depth = sum(ranked[:size].tolist()), 0
    status: Status = "optimal"
    try:
        while (depth := _advance(rows, ranked, size or -1, stack, best, depth)) >= 0:
            if progress is not None and best[1][0] >= 0:
                progress(best[0].item(), bound)
            if time.perf_counter() > deadline:
                status = "time_limit"
                break
    except KeyboardInterrupt:
        status = "interrupted"
    vertices = sorted(order[best[1][best[1] >= 0]].tolist())
    weight = weights[vertices].sum().item()
    result = Clique(vertices, weight, weight if status == "optimal" else bound, status)
    if status == "interrupted":
        raise SearchInterrupted(result if vertices or size is None else None)
    if size is not None and not vertices:
        if status == "optimal":
            raise InfeasibleError(f"The graph has no clique of {size} vertices.")
        raise TimeoutError(f"No clique of {size} vertices was found within the time limit.")
    return result


def solve_sparse(
    indptr: np.ndarray, indices: np.ndarray, weights: np.ndarray, **options: Any
) -> Clique:
    """The heaviest clique of a graph held as sorted neighbour lists."""
    n = len(weights)
    rows = np.zeros((n, -(-n // 64)), np.uint64)
    tails = np.repeat(np.arange(n), np.diff(indptr))
    np.bitwise_or.at(rows, (tails, indices >> 6), ONE << (indices & 63).astype(np.uint64))
    return solve_dense(rows, weights, **options)
