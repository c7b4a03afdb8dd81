"""The frame of one root: every clique has a last vertex, and lies among its earlier neighbours."""

from fastclique._compile import step
from fastclique.clique._listing._kernels.state import MAXIMAL, NONE, Lister, bit, level_of, row_of


@step()
def open_frame(ls: Lister, root: int) -> bool:
    """Start the stack with the root as its path. False if no wanted clique can end there."""
    first, inner = ls.indptr[root], ls.split[root] - ls.indptr[root]
    outer = ls.indptr[root + 1] - ls.split[root] if ls.size == MAXIMAL else 0
    ls.work += 10 + inner
    most = ls.weights[root]
    for v in range(inner):
        ls.members[v] = ls.indices[first + v]
        if ls.weights[ls.members[v]] > 0:
            most += ls.weights[ls.members[v]]
    if most < ls.least or inner + 1 < ls.size or (outer > 0 and inner == 0):
        return False

    ls.inner, ls.inner_words = inner, (inner + 63) >> 6
    ls.words = ls.inner_words + ((outer + 63) >> 6)
    for i in range(inner * ls.words):
        ls.rows[i] = NONE
    for i in range(2 * ls.inner_words + ls.words):
        ls.stack[i] = NONE
    for v in range(inner):
        ls.places[ls.members[v]] = v + 1
        ls.stack[v >> 6] |= bit(v)
    wanted = _join_outer(ls, ls.split[root], outer)
    if wanted:
        for v in range(inner):
            _join(ls, v, ls.members[v])
    for v in range(inner):
        ls.places[ls.members[v]] = 0
    ls.path[0], ls.sums[1] = root, ls.weights[root]
    return wanted


@step(forceinline=True)
def _join_outer(ls: Lister, first: int, count: int) -> bool:
    """Add the later neighbours that touch the frame. False if one extends all its cliques."""
    tried, v = level_of(ls, ls.floor)[2], 64 * ls.inner_words
    for place in range(first, first + count):
        row = row_of(ls, v)
        for i in range(ls.inner_words):
            ls.rows[row + i] = NONE
        joined = _join(ls, v, ls.indices[place])
        if joined == ls.inner:
            return False
        if joined:
            ls.stack[tried + (v >> 6)] |= bit(v)
            v += 1
    return True


@step()
def _join(ls: Lister, v: int, vertex: int) -> int:
    """Enter the edges from `vertex`, the frame's v, to earlier inner vertices, and count them."""
    row, joined = row_of(ls, v), 0
    ls.work += 10 + ls.split[vertex] - ls.indptr[vertex]
    for place in range(ls.indptr[vertex], ls.split[vertex]):
        u = ls.places[ls.indices[place]] - 1
        if u >= 0:
            ls.rows[row + (u >> 6)] |= bit(u)
            ls.rows[u * ls.words + (v >> 6)] |= bit(v)
            joined += 1
    return joined
