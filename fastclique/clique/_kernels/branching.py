"""Branch and bound, pruned by colouring. It spends a budget of work and can be called again."""

from numba import types

from fastclique._compile import kernel, step
from fastclique.clique._kernels.colouring import cover
from fastclique.clique._kernels.frames import reframe
from fastclique.clique._kernels.neighbourhoods import is_promising, load_neighbourhood
from fastclique.clique._kernels.sets import copy, count, first, subtract, width
from fastclique.clique._kernels.sized import cover_sized
from fastclique.clique._kernels.words import (
    LOWEST,
    NARROW,
    advance,
    bit,
    clipped_difference,
    part,
    peek,
    raise_to,
)
from fastclique.clique._kernels.workspace import (
    END,
    NEXT_ROOT,
    PAUSE,
    RECORD,
    Workspace,
    enter,
    frame_length,
    keep_clique,
    open_workspace,
)

UNSTARTED = -2  # the depth of a search that has its frame and its pool, and nothing else

_REORDER_FANOUT = 12  # a fresh order costs a few nodes, so only a node with many branches gets one
_NARROW_FANOUT = 8
_LARGEST_ORDER = 8192  # ordering more vertices would keep one node from the clock for too long


@kernel((types.int64, types.int64))
def branch(handle: int, budget: int) -> None:
    """Search until the budget is spent, another thread pauses, or `depth` is -1: all is done."""
    _spend(open_workspace(handle), budget, None)


@kernel((types.int64, types.int64))
def branch_sized(handle: int, budget: int) -> None:
    """`branch`, for cliques of the work space's `size`."""
    ws = open_workspace(handle)
    _spend(ws, budget, ws.size)


@step()
def _spend(ws: Workspace, budget: int, size: int | None) -> None:
    """A `size` of None compiles a version without the code for sizes."""
    limit = ws.work + budget
    if ws.depth == UNSTARTED:
        _start(ws, size)
    while ws.work < limit and not peek(ws.shared, PAUSE):
        if ws.depth >= 0:
            _take_branch(ws, size)
        elif not _take_root(ws, size):
            break
    raise_to(ws.shared, PAUSE, 1)


@step()
def _start(ws: Workspace, size: int | None) -> None:
    """Lower the ceiling to the whole graph's colouring bound, and open the root."""
    unspent = _choose_branches(ws, 0, ws.ceiling, size)
    if not count(ws.todos[0], ws.words):
        ws.ceiling = clipped_difference(ws.ceiling, unspent)
    ws.depth = -1
    _open(ws, 0, size)
    ws.root_work = ws.work


@step()
def _take_root(ws: Workspace, size: int | None) -> bool:
    """Open the next neighbourhood of a sparse graph, unless there is none."""
    root = ws.root_count - 1 - advance(ws.shared, NEXT_ROOT, 1)
    if root < 0:
        return False
    if is_promising(ws, root):
        load_neighbourhood(ws, root)
        ws.fanouts[0] = ws.lefts[0] = 0
        _open(ws, 1, size)
    return True


@step(forceinline=True)
def _take_branch(ws: Workspace, size: int | None) -> None:
    depth = ws.depth
    if not ws.lefts[depth]:
        ws.depth = depth - 1
        return
    enter(ws, ws.frames[depth])
    pool, todo = ws.pools[depth], ws.todos[depth]
    vertex = first(todo, 0, ws.words)
    subtract(ws.pools[depth + 1], pool, part(ws.apart, vertex * ws.words), ws.words)
    todo[vertex >> 6] ^= bit(vertex)
    pool[vertex >> 6] |= bit(vertex)
    ws.lefts[depth] -= 1
    ws.path[depth] = ws.labels[vertex]
    ws.sums[depth + 1] = ws.sums[depth] + ws.weights[vertex]
    _open(ws, depth + 1, size)


@step()
def _open(ws: Workspace, depth: int, size: int | None) -> None:
    """Weigh the clique at a level whose pool is set, and stack the level if it has branches."""
    ws.work += 60
    weight, pool, record = ws.sums[depth], ws.pools[depth], peek(ws.shared, RECORD)
    if weight > record and depth >= ws.size:
        keep_clique(ws, depth, weight)
        record = weight
    if depth == ws.size:
        return
    gap = LOWEST if record == LOWEST else clipped_difference(record, weight)
    total = count(pool, ws.words)
    if ws.words > NARROW and 3 * width(total) < ws.words and _has_room(ws, total):
        reframe(ws, pool, False)
    _choose_branches(ws, depth, gap, size)
    fanout = count(ws.todos[depth], ws.words)
    if _repays_reordering(ws, total, fanout):
        reframe(ws, pool, True)
        _choose_branches(ws, depth, gap, size)
        fanout = count(ws.todos[depth], ws.words)
    if fanout:
        subtract(pool, pool, ws.todos[depth], ws.words)
        ws.depth, ws.frames[depth] = depth, ws.frame
        ws.fanouts[depth] = ws.lefts[depth] = fanout


@step()
def _choose_branches(ws: Workspace, depth: int, gap: int, size: int | None) -> int:
    """Every clique of the pool that beats `gap` has a vertex of `todos[depth]` afterwards."""
    if size is not None:
        return cover_sized(ws, ws.pools[depth], ws.todos[depth], gap, size - depth)
    copy(ws.todos[depth], ws.pools[depth], ws.words)
    return cover(ws, ws.todos[depth], ws.weights, gap)


@step(forceinline=True)
def _repays_reordering(ws: Workspace, total: int, fanout: int) -> bool:
    least = _NARROW_FANOUT if width(total) < ws.words else _REORDER_FANOUT
    is_costly = fanout >= least and fanout * ws.classes >= 4 * total
    is_stale = ws.frame == 0 or 10 * total < 9 * ws.n
    return is_costly and is_stale and total <= _LARGEST_ORDER and _has_room(ws, total)


@step(forceinline=True)
def _has_room(ws: Workspace, total: int) -> bool:
    return ws.arena[ws.frame + END] + frame_length(total, width(total)) <= ws.arena_size
