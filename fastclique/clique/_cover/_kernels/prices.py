"""Prices for cliques, by an entropic proximal method on the linear relaxation.

Each vertex has a share, and no clique's shares may sum to more than 1. A round scales each share
by the exponential of its vertex's surplus, and then moves each clique's price until its shares
fit. Cliques that the shares overfill are added as they are found.
"""

import math

import numpy as np
from numba import types

from fastclique._compile import kernel, step
from fastclique._compile.struct import Floats, Ints, Struct
from fastclique.clique._cover._kernels.lists import LISTS, next_random
from fastclique.clique._cover._kernels.workspace import Numbers

_LEAST_SHARE = 1e-4  # a share any smaller would take too long to come back
_NOTICEABLE = 0.02
_OVERFULL, _ROOMY = 1.01, 0.7


class Prices(Struct):
    work: int
    random: int
    temperature: float
    share: Floats
    surplus: Floats  # a vertex's weight, less the prices of its cliques
    count: int  # of cliques; that of index c is `members[starts[c]:starts[c + 1]]`
    starts: Ints
    members: Numbers
    price: Floats
    clique_limit: int
    member_limit: int
    key: Ints  # a clique is known by the XOR of its members' keys
    known: Ints
    known_mask: int
    stamp: int
    seen: Ints
    joinable: Numbers


_open = Prices.opener()


@kernel((types.int64, types.int64, types.int64))
def settle(handle: int, n: int, rounds: int) -> None:
    ws = _open(handle)
    temperature = ws.temperature
    for _ in range(rounds):
        for v in range(n):
            if ws.share[v] > _LEAST_SHARE or ws.surplus[v] > 0:
                push = min(max(ws.surplus[v] / temperature, -8.0), 8.0)
                ws.share[v] = min(max(ws.share[v] * math.exp(push), _LEAST_SHARE), 1e4)
        for c in range(ws.count):
            filled = 0.0
            for place in range(ws.starts[c], ws.starts[c + 1]):
                filled += ws.share[ws.members[place]]
            if filled <= 1 and ws.price[c] == 0:
                continue
            rise, scale = temperature * math.log(filled), 1 / filled
            if rise < -ws.price[c]:
                rise, scale = -ws.price[c], math.exp(ws.price[c] / temperature)
            ws.price[c] += rise
            for place in range(ws.starts[c], ws.starts[c + 1]):
                v = ws.members[place]
                ws.share[v] = max(ws.share[v] * scale, _LEAST_SHARE)
                ws.surplus[v] -= rise
        ws.work += 12 * n + 20 * ws.count + 2 * ws.starts[ws.count]


@kernel((types.int64, *LISTS, types.int64, types.int64))
def add_cliques(handle: int, indptr: np.ndarray, indices: np.ndarray, v: int, limit: int) -> int:
    """Grow a clique from each vertex from v on, until `work` is the limit. Returns the next."""
    ws, n = _open(handle), len(indptr) - 1
    if v == 0:
        _forget_idle(ws)
    while v < n and ws.work < limit:
        start = ws.starts[ws.count]
        has_room = start + indptr[v + 1] - indptr[v] < ws.member_limit
        if ws.share[v] > _NOTICEABLE and has_room and ws.count < ws.clique_limit:
            end = _grow(ws, indptr, indices, v, start)
            filled, key = _weigh(ws, start, end)
            if filled > _OVERFULL and ws.known[key & ws.known_mask] != key:
                ws.known[key & ws.known_mask] = key
                ws.price[ws.count] = 0
                ws.count += 1
                ws.starts[ws.count] = end
        v += 1
    return v


@step()
def _weigh(ws: Prices, start: int, end: int) -> tuple[float, int]:
    filled, key = 0.0, 0
    for place in range(start, end):
        filled += ws.share[ws.members[place]]
        key ^= ws.key[ws.members[place]]
    return filled, key


@step()
def _forget_idle(ws: Prices) -> None:
    count = start = top = 0
    for c in range(ws.count):
        end = ws.starts[c + 1]
        filled, key = _weigh(ws, start, end)
        if ws.price[c] > 0 or filled > _ROOMY:
            for place in range(start, end):
                ws.members[top] = ws.members[place]
                top += 1
            ws.price[count] = ws.price[c]
            count += 1
            ws.starts[count] = top
        else:
            ws.known[key & ws.known_mask] = 0
        start = end
    ws.count = count
    ws.work += 3 * start


@step()
def _grow(ws: Prices, indptr: np.ndarray, indices: np.ndarray, v: int, end: int) -> int:
    """Write a maximal clique with v from `end` on, of large shares. Returns where it ends."""
    count = indptr[v + 1] - indptr[v]
    for place in range(count):
        ws.joinable[place] = indices[indptr[v] + place]
    ws.members[end] = v
    end += 1
    while count:
        best, best_score = 0, -1.0
        ws.random = next_random(ws.random)
        for place in range(count):
            u = ws.joinable[place]
            score = ws.share[u] * (64 + ((ws.key[u] & 0xFFFFFF) * ws.random >> 24 & 255))
            if score > best_score:
                best, best_score = u, score
        ws.members[end] = best
        end += 1
        ws.stamp += 1
        for arc in range(indptr[best], indptr[best + 1]):
            ws.seen[indices[arc]] = ws.stamp
        ws.work += 20 + 5 * count + indptr[best + 1] - indptr[best]
        kept = 0
        for place in range(count):
            ws.joinable[kept] = ws.joinable[place]
            kept += ws.seen[ws.joinable[place]] == ws.stamp
        count = kept
    return end
