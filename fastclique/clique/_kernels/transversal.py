"""Look for a clique that has a vertex in every class of a partition, as a constraint solver would.

Each class is one word, so a step costs one AND for each open class. The next class to fill is the
one with fewest members left for the times that it has caused a dead end.
"""

from numba import types

from fastclique._compile import kernel, step
from fastclique._compile.bits import lowest_bit, popcount
from fastclique._compile.struct import IntRows, Ints
from fastclique.clique._kernels.tables import Carved
from fastclique.clique._kernels.words import without_lowest


class Transversal(Carved):
    classes: int
    starts: Ints  # the number of each class's first vertex
    rows: IntRows  # each vertex's neighbours, a word for each class
    blame: Ints

    work: int
    depth: int  # -1 when there is no such clique, and `classes` when `path` is one
    order: Ints  # level d fills the class `order[d]`, and those after it are open
    pools: IntRows
    path: Ints


_open_transversal = Transversal.opener()


@kernel((types.int64, types.int64))
def fill_classes(handle: int, budget: int) -> None:
    """Search until the budget is spent or the answer is known."""
    state = _open_transversal(handle)
    _descend(state, state.work + budget)


@step(forceinline=True)
def _descend(state: Transversal, limit: int) -> None:
    depth = state.depth
    while 0 <= depth < state.classes and state.work < limit:
        current = state.order[depth]
        word = state.pools[depth][current]
        if not word:
            depth -= 1
            continue
        state.pools[depth][current] = without_lowest(word)
        state.path[depth] = state.starts[current] + lowest_bit(word)
        depth += _look_ahead(state, depth)
    state.depth = depth


@step(forceinline=True)
def _look_ahead(state: Transversal, depth: int) -> bool:
    """Whether every open class keeps a member. If so, the next to fill is moved to the front."""
    pool, child, row = state.pools[depth], state.pools[depth + 1], state.rows[state.path[depth]]
    order, best, fewest, its_blame = state.order, depth + 1, 1, 0
    state.work += 20 + 2 * (state.classes - depth)
    for place in range(depth + 1, state.classes):
        other = order[place]
        child[other] = word = pool[other] & row[other]
        if not word:
            state.blame[other] += 1
            state.blame[order[depth]] += 1
            return False
        count = popcount(without_lowest(word))  # a last member is taken at once
        if count * its_blame < fewest * state.blame[other]:
            best, fewest, its_blame = place, count, state.blame[other]
    order[depth + 1], order[best] = order[best], order[depth + 1]
    return True
