"""All that one thread knows of a search, so that a kernel can stop at any node and go on later."""

from typing import Annotated, Any

import numpy as np
from numba import types

from fastclique._compile import step
from fastclique._compile.struct import IntRows, Ints, TableType
from fastclique.clique._kernels.sets import row_width
from fastclique.clique._kernels.tables import Carved
from fastclique.clique._kernels.words import GROUP, LOWEST, VECTOR, part, raise_to

ShortInts = Annotated[Any, TableType(types.int32, 1)]

# Places in `shared`. What is read at every node lies a cache line away from what is often written.
RECORD, PAUSE, NEXT_ROOT, SHARED = 0, 1, 16, 24
# A frame in `arena` is this header, then its vertices' weights, their labels, and their rows.
VERTICES, WORDS, END, HEADER = 0, 1, 2, VECTOR
ANY_SIZE = -1


class Workspace(Carved):
    size: int  # the vertices that a clique must have, or ANY_SIZE
    shared: Ints  # what all threads see
    work: int  # done so far, in units of about a nanosecond
    root_work: int  # the part of that which went on the root
    ceiling: int  # no clique of the first frame weighs more

    found: int  # the weight of this thread's best clique
    found_size: int
    clique: Ints

    # Frames are subgraphs, renumbered so that bit order is search order. One is current.
    arena: Ints
    arena_size: int
    frame: int
    n: int
    words: int
    weights: Ints
    labels: Ints  # each vertex's number in the caller's graph
    apart: Ints  # each vertex's row of the others that it is not adjacent to

    # The stack. At level d, `path[:d]` is a clique of weight `sums[d]`.
    depth: int
    path: Ints
    sums: Ints
    frames: Ints
    pools: IntRows  # the vertices that a branch may go on to add
    todos: IntRows  # the vertices still to branch on; each then joins the pool
    lefts: Ints  # how many those are
    fanouts: Ints  # and how many they were at first

    # Orders use rough weights, (weight >> shift) - base, that leave room for a vertex's number.
    shift: int
    base: int
    number_bits: int
    keys: Ints
    order: Ints
    tile: Ints

    # Colour classes. Word i of class c is `members[i * stride + c]`.
    classes: int
    class_limit: int
    stride: int
    members: Ints
    costs: Ints
    demands: Ints  # the weights that are to be covered
    residual: Ints
    excess: Ints
    heads: Ints
    spare: IntRows

    # Unit propagation. A set of classes has one word for each GROUP.
    trial_costs: Ints
    usable: Ints
    trial_usable: Ints
    joined: Ints
    waiting: Ints
    first_singles: Ints
    singles: Ints
    emptied: Ints
    reasons: Ints
    next_reasons: Ints
    forced: Ints  # a set for each round
    killed: Ints  # and those that it ruled out

    # A sparse graph: root r is vertex `roots[r]`, with `later[starts[r]:starts[r + 1]]` to add.
    root_count: int
    roots: ShortInts
    starts: Ints
    later: ShortInts
    root_weights: Ints
    places: ShortInts

    def parts(self, frame: int) -> tuple[int, np.ndarray, np.ndarray, np.ndarray]:
        """A frame's number of vertices, and views of its weights, labels and rows."""
        n, words = self.arena[frame : frame + 2].tolist()
        body = self.arena[frame + HEADER :]
        apart = body[128 * words :][: n * words].reshape(n, words)
        return n, body[:n], body[64 * words :][:n], apart


open_workspace = Workspace.opener()


def plain_frame_length(n: int, words: int) -> int:
    return HEADER + 128 * words + -(-n * words // VECTOR) * VECTOR


frame_length = step(forceinline=True)(plain_frame_length)


def new_workspace(n: int, weights: np.ndarray, size: int | None, shared: np.ndarray) -> Workspace:
    """Room to search frames of up to n vertices. Pages that are never touched cost nothing."""
    ws, words = Workspace(), row_width(n)
    ws.size, ws.shared, ws.found, ws.depth = size or ANY_SIZE, shared, LOWEST, -1
    ws.arena_size = 4 * plain_frame_length(n, words) + min(2**13, 64 * n)
    ws.class_limit = min(n, 1024)
    ws.stride = stride = (ws.class_limit // GROUP + 1) * GROUP + VECTOR
    ws.number_bits = n.bit_length()
    ws.shift, ws.base = roughening(weights, size, 30 - n.bit_length())
    levels = min(n, size or n) + 3
    ws.carve(
        arena=ws.arena_size,
        spare=(10, words),
        **dict.fromkeys(("pools", "todos"), (levels, words)),
        **dict.fromkeys(("clique", "path", "sums", "frames", "lefts", "fanouts"), levels),
        **dict.fromkeys(("keys", "order", "tile", "residual", "excess", "heads"), 64 * words + 1),
        reasons=64 * words,
        **dict.fromkeys(("costs", "trial_costs", "next_reasons"), stride),
        **dict.fromkeys(("usable", "trial_usable", "joined", "waiting"), stride // GROUP),
        **dict.fromkeys(("first_singles", "singles", "emptied"), stride // GROUP),
        **dict.fromkeys(("members", "forced", "killed"), stride * words),
    )
    return ws


def roughening(weights: np.ndarray, size: int | None, bits: int) -> tuple[int, int]:
    """The shift and base at which `(weight >> shift) - base` is positive and about `bits` long."""
    low, high = (0 if size is None else int(weights.min())), int(weights.max())
    shift = max((high - low).bit_length() - bits, 0)
    return shift, (low >> shift) - (low != 0 or shift != 0)


@step(forceinline=True)
def enter(ws: Workspace, frame: int) -> None:
    """Make a frame the current one."""
    words = ws.arena[frame + WORDS]
    ws.frame, ws.n, ws.words = frame, ws.arena[frame + VERTICES], words
    ws.weights = part(ws.arena, frame + HEADER)
    ws.labels = part(ws.weights, 64 * words)
    ws.apart = part(ws.labels, 64 * words)


@step()
def begin_frame(ws: Workspace, frame: int, n: int, words: int) -> None:
    ws.arena[frame + VERTICES], ws.arena[frame + WORDS] = n, words
    ws.arena[frame + END] = frame + frame_length(n, words)
    enter(ws, frame)


@step()
def keep_clique(ws: Workspace, size: int, weight: int) -> None:
    """Take `path[:size]` as this thread's best, and tell the other threads its weight."""
    for i in range(size):
        ws.clique[i] = ws.path[i]
    ws.found, ws.found_size = weight, size
    raise_to(ws.shared, RECORD, weight)
