"""A graph that reductions change in place, and every table that they and the search need."""

from typing import Annotated, Any

from numba import types

from fastclique._compile import step
from fastclique._compile.struct import IntRows, Ints, Struct, TableType

Numbers = Annotated[Any, TableType(types.int32, 1)]
NumberRows = Annotated[Any, TableType(types.int32, 2)]
Flags = Annotated[Any, TableType(types.uint8, 1)]

FINISHED, PAUSED, CRAMPED = range(3)  # why a kernel returned

HUB = 512  # a longer list is not read on a neighbour's behalf, which would cost its square
TIERS = 6  # of the queue
MOST_NEIGHBOURS = 62  # of a struction's centre, so that a set of them is one word
REACH_WORDS = 4
MOST_OUTSIDERS = 64 * REACH_WORDS  # vertices two steps from a struction's centre
MOST_SETS = 128  # that one struction makes into vertices

SPARE_TRAIL = MOST_SETS * (MOST_NEIGHBOURS + 1)


class Workspace(Struct):
    """The heaviest set of the first graph weighs `certain` more than that of the live vertices."""

    count: int  # vertex numbers in use, live or not
    left: int  # live vertices
    arcs: int  # twice the live edges
    total: int  # the weight of the live vertices; `certain + total` always fits int64
    certain: int
    work: int  # in units of about a nanosecond

    # The live neighbours of v are `heads[start[v]:][:degree[v]]`, and v is at place `mirror[...]`
    # in the list of each. The list of a vertex that is gone stays as it was when it went.
    weight: Ints
    alive: Flags
    start: Ints
    degree: Numbers
    room: Numbers
    heads: Numbers
    mirror: Numbers
    pool_top: int
    pool_wanted: int  # by the last struction
    trail: NumberRows  # every change so far: its kind, its vertex, and another vertex
    trail_top: int

    # Vertices to examine: a linked list for each tier of degrees.
    waiting: Flags
    behind: NumberRows
    first: Ints
    last: Ints

    # One neighbourhood at a time. `seen[v] == stamp` marks v, so nothing needs clearing.
    stamp: int
    seen: Ints
    slot: Numbers
    outsiders: Numbers
    singles: IntRows
    growing: IntRows
    sets: IntRows
    widest: int  # the largest degree at which structions are tried
    saving: int  # the fewest vertices that one must save

    # Structions that enlarge the graph, on trial.
    growth: int
    cursor: int
    trial_mark: int  # the trail's length before the trial, or -1
    trial_left: int

    # Connected parts and their covers.
    visit: int
    visited: Ints
    members: Numbers
    ordered: Numbers
    tally: Ints
    unpaid: Ints
    clique: Numbers
    joinable: Numbers

    # The search.
    depth: int
    nodes: int
    bound: int
    frames: IntRows
    parts: IntRows
    chosen: Flags
    picks: Numbers
    picks_top: int

    # The lengths of the tables that Python enlarges.
    vertex_limit: int
    pool_limit: int
    trail_limit: int
    frame_limit: int
    part_limit: int
    pick_limit: int


@step(forceinline=True)
def is_cramped(ws: Workspace) -> bool:
    """Whether one more reduction, or one more branch, could overrun a table."""
    return (
        (ws.count + MOST_SETS > ws.vertex_limit)
        | (ws.pool_wanted > ws.pool_limit)
        | (ws.trail_top + ws.left + SPARE_TRAIL > ws.trail_limit)
    )


@step(forceinline=True)
def fresh_stamp(ws: Workspace) -> int:
    ws.stamp += 1
    return ws.stamp
