"""Cut a sparse graph into small dense problems: each vertex with its later neighbours."""

from typing import Any

from numba import types

from fastclique._compile import kernel, readonly, step
from fastclique._compile.lanes import prefetch
from fastclique._compile.struct import Ints, Struct
from fastclique.clique._kernels.sets import fill, width
from fastclique.clique._kernels.words import LOWEST, bit, clipped_difference, part, peek
from fastclique.clique._kernels.workspace import RECORD, ShortInts, Workspace, begin_frame

_SHORT, _LONG = types.int32[::1], types.int64[::1]
_AHEAD = 6  # a large graph outgrows the caches, so fetch for the vertices next in the queue


class Peeling(Struct):
    """The list of `order[i]` is `later[starts[i]:starts[i + 1]]`."""

    waiting: ShortInts  # `left` vertices that have yet to join the queue in `order`
    order: ShortInts
    starts: Ints
    later: ShortInts
    left: int
    queued: int
    removed: int
    level: int  # the largest degree in the queue


_open_peeling = Peeling.opener()


@kernel((types.int64, types.int64, readonly(types.int64, 1), readonly(types.int32, 1), _SHORT))
def peel_lists(handle: int, arcs: int, indptr: Any, indices: Any, degrees: Any) -> None:
    """Remove vertices of least degree one by one, and list the neighbours that each leaves behind.

    It stops after about this many arcs. `degrees` is -1 for a vertex removed, or not to be used.
    """
    peeling = _open_peeling(handle)
    order, later, queued, removed = peeling.order, peeling.later, peeling.queued, peeling.removed
    listed = peeling.starts[removed]
    while arcs > 0 and (peeling.left or removed < queued):
        if removed == queued:
            peeling.level += 1
            waiting, peeling.left, arcs = peeling.left, 0, arcs - peeling.left // 4
            for place in range(waiting):
                vertex = peeling.waiting[place]
                if degrees[vertex] > peeling.level:
                    peeling.waiting[peeling.left] = vertex
                    peeling.left += 1
                elif degrees[vertex] >= 0:
                    order[queued] = vertex
                    queued += 1
            continue
        vertex, level = order[removed], peeling.level
        degrees[vertex] = -1
        prefetch(indices, indptr[order[min(removed + _AHEAD, queued - 1)]])
        ahead = order[min(removed + 1, queued - 1)]
        for place in range(indptr[ahead], min(indptr[ahead + 1], indptr[ahead] + 32)):
            prefetch(degrees, indices[place])
        for place in range(indptr[vertex], indptr[vertex + 1]):
            other = indices[place]
            degree = degrees[other]
            later[listed] = other
            listed += degree >= 0
            degrees[other] = degree - (degree > level)
            if degree == level + 1:
                order[queued] = other
                queued += 1
        arcs -= 4 + indptr[vertex + 1] - indptr[vertex]
        removed += 1
        peeling.starts[removed] = listed
    peeling.queued, peeling.removed = queued, removed


@kernel((_LONG, _LONG, _SHORT))
def bound_neighbourhoods(weights: Any, starts: Any, later: Any) -> int:
    """No clique that begins at one of these roots outweighs the root with all its list."""
    bound = LOWEST
    for root in range(len(starts) - 1):
        total = weights[root]
        for place in range(starts[root], starts[root + 1]):
            total = clipped_difference(total, -max(weights[later[place]], 0))
        bound = max(bound, total)
    return bound


@step()
def is_promising(ws: Workspace, root: int) -> bool:
    """Whether a root and all its later neighbours together would beat the record."""
    start, stop = ws.starts[root], ws.starts[root + 1]
    ws.work += 20 + 2 * (stop - start)
    gap = clipped_difference(peek(ws.shared, RECORD), ws.root_weights[root])
    for place in range(start, stop):
        gap = clipped_difference(gap, max(ws.root_weights[ws.later[place]], 0))
    return gap < 0 and stop - start + 1 >= ws.size


@step()
def load_neighbourhood(ws: Workspace, root: int) -> None:
    """Start the stack again with the root as its path, and its later neighbours as its frame."""
    around = ws.starts[root]
    n = ws.starts[root + 1] - around
    words = width(n)
    begin_frame(ws, 0, n, words)
    fill(ws.pools[1], n, words)
    for v in range(n):
        other = ws.later[around + v]
        ws.weights[v], ws.labels[v] = ws.root_weights[other], ws.roots[other]
        ws.places[other] = v + 1
        fill(part(ws.apart, v * words), n, words)
        ws.apart[v * words + (v >> 6)] ^= bit(v)
    for v in range(n):
        other = ws.later[around + v]
        ws.work += 30 + ws.starts[other + 1] - ws.starts[other]
        for place in range(ws.starts[other], ws.starts[other + 1]):
            u = ws.places[ws.later[place]] - 1
            if u >= 0:
                ws.apart[v * words + (u >> 6)] &= ~bit(u)
                ws.apart[u * words + (v >> 6)] &= ~bit(v)
    for v in range(n):
        ws.places[ws.later[around + v]] = 0
    ws.path[0], ws.sums[1] = ws.roots[root], ws.root_weights[root]
