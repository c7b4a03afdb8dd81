"""Which method searches which graph, and for how long. Every such threshold is here.

Work is counted in units of about a nanosecond, never in seconds, so that one thread always gives
the same answer.
"""

import math
from collections import Counter
from dataclasses import dataclass, field
from typing import Literal

from fastclique._graphs.storage import MAX_BIT_ROWS, NeighbourLists, Storage

SLICE = 8_000_000  # work between two looks at the clock

# The route: what kind of search a graph gets.

_SMALL = 256  # vertices, for which the plain search has room
# Up to either mean degree it is about as quick as a race, and a first call compiles far less.
_SMALL_DEGREE, _HALF_DENSE_DEGREE, _HALF_DENSE = 64, 104, 0.55
SMALL_BUDGET = 75  # for each pair of vertices and a few more: twice what a random graph needs
_ALWAYS_ROWS = 2048  # vertices, whose rows of bits are short however few edges there are
_LIST_DENSITY = 1 / 64  # below this, most words of a row are zero
# With more conflicts than these a vertex, few reductions apply, even to conflicts in the plane.
_CONFLICT_DEGREE, _CONFLICT_DENSITY = 256, 1 / 8
# Missing edges seldom have such a shape, and those of scheduling graphs suit the engine's prices.
_MISSING_DEGREE, _MISSING_DENSITY = 24, 1 / 16
_HEAD_START = 2 * SLICE  # short rows make colouring so quick that it often ends first
# Where reductions fail, the race begins again, so one whose end is in sight may go on for a while.
_IN_SIGHT, _OVERTIME = 16 * SLICE, 32 * SLICE


def is_small(edges: Storage, independent: bool = False) -> bool:
    """Whether to try the plain search that ends in one call."""
    if (n := len(edges)) <= _SMALL_DEGREE or n > _SMALL:
        return n <= _SMALL_DEGREE
    degree = 2 * edges.edge_count() / n
    degree = n - 1 - degree if independent else degree
    return degree <= max(_SMALL_DEGREE, min(_HALF_DENSE_DEGREE, _HALF_DENSE * n))


def suits_lists(edges: Storage) -> bool:
    """Whether to search one neighbourhood at a time, with no bit for each pair of vertices."""
    if isinstance(edges, NeighbourLists):  # which `Graph` picks only for thin graphs and for CSR
        return len(edges) > _SMALL
    n = len(edges)
    return n > _ALWAYS_ROWS and 2 * edges.edge_count() < _LIST_DENSITY * n * n


def suits_reductions(edges: Storage, size: int | None, independent: bool = True) -> bool:
    """Whether to reduce the conflicts: the edges for an independent set, or else those missing."""
    if size is not None:
        return False
    n = len(edges)
    degree = 2 * edges.edge_count() / max(n, 1)
    if independent:
        return n > MAX_BIT_ROWS or degree <= min(_CONFLICT_DEGREE, _CONFLICT_DENSITY * n)
    return n > _SMALL_DEGREE and n - 1 - degree <= min(_MISSING_DEGREE, _MISSING_DENSITY * n)


def races_on(n: int, work: int = 0, work_left: float = math.inf) -> bool:
    """Whether a nearly complete graph stays with the race, or reductions take over."""
    return n <= _SMALL and work <= (_OVERTIME if work_left <= _IN_SIGHT else _HEAD_START)


def suits_peeling(n: int, size: int | None) -> bool:
    """Whether to look for a nearly complete core, which costs a few passes over the rows."""
    return size is None and n > _SMALL


# The race: whose turn it is, on a graph held as rows of bits.

Method = Literal["tabu", "branches", "dolls", "prices", "partition"]

_FIRST_TURN = 300_000  # easy graphs end within this, before anything else is set up
_THIN = 0.25  # up to this density colouring bounds are loose, and the dolls usually finish at once
_FIRST_TABU = 500  # for each vertex, and more in long rows: a few moves each give a fair record
_VERY_DENSE = 0.85  # above this, cliques are large and take twice the moves
_TABU_SHARE, _LUCKY_TABU_SHARE = 1 / 32, 1 / 4  # the second while it keeps raising the record
_LEAST_SHARE = 1 / 24  # forecasts can be far out, so each proof is sure of this beside the other
_EARLY_SHARE = 1 / 12  # on the graphs of codes, dolls stall on a few prefixes and then race ahead
_LARGEST_SHARE = 16  # of the dolls, for the same reason
_DENSE = 0.5  # below this, cliques are small and classes large: prices and partitions are loose
_PRICING_WORK = 20_000  # for each vertex, about
_TIGHT = 1.15  # a bound within this ratio of the record marks a graph that suits pricing
_PARTITION_WORK = 50_000  # for each vertex, about
_LARGEST_PARTITION = 8192  # vertices; its table takes a word for each vertex and class
_SPARE_CLASSES = 1.15  # for each member of the best clique; with more, none will meet them all
_PROBE_SHARE = 1 / 16  # a probe brings the proof no nearer, and only lowers the reported bound
_UNWATCHED_WORK = 10**9  # without a limit or `progress`, nobody sees the bound before this


@dataclass
class Standing:
    """How a race stands."""

    n: int
    density: float
    is_sized: bool
    is_level: bool  # whether all weights are equal
    record: int = 0
    ceiling: int = 0
    work: Counter[Method] = field(default_factory=Counter)
    retired: set[Method] = field(default_factory=set)
    tabu_work_at_record: int = 0
    branches_done: float = 0.0  # as a share of the tree
    branches_left: float = math.inf  # forecasts of work
    dolls_left: float = math.inf


def next_turn(race: Standing) -> tuple[Method, int]:
    """A method and its budget. The likelier of the two complete proofs gets most of the work."""
    n, work = race.n, race.work
    if race.density <= _THIN and not race.is_sized and not work["dolls"]:
        return "dolls", min(_FIRST_TURN + 2 * n * n, 2 * SLICE)
    if not work["tabu"]:
        share = 2 if race.density > _VERY_DENSE else 1
        return "tabu", min(share * n * (_FIRST_TABU + n // 16), 2 * SLICE)
    if not work["branches"]:
        return "branches", _FIRST_TURN
    total = work["branches"] + work["dolls"] + work["prices"]
    turn = min(total // 2, max(total // 32, SLICE), 4 * SLICE)  # threads wait between turns
    lucky = min(total * _LUCKY_TABU_SHARE, 2 * race.tabu_work_at_record)
    if work["tabu"] < max(total * _TABU_SHARE, lucky):
        return "tabu", turn // 8
    if _is_partitions_turn(race, total):
        # Once the classes are known, a clique that meets them all ends the race. Where they
        # constrain each other loosely, the tabu search comes on one sooner.
        is_tabus = work["tabu"] < work["partition"] - _PARTITION_WORK * n
        return "tabu" if is_tabus else "partition", turn
    if _is_prices_turn(race, total):
        return "prices", 2 * SLICE
    if _is_dolls_turn(race):
        return "dolls", min(max(work["dolls"] // 2, _FIRST_TURN // 8), turn)
    return "branches", turn


def probe_budget(work: int, probed: int, is_watched: bool) -> int:
    """What to spend now on lowering the bound, after this much work by each thread."""
    due = int((work if is_watched else work - _UNWATCHED_WORK) * _PROBE_SHARE) - probed
    return min(due, SLICE) if due > _FIRST_TURN else 0


def is_worth_partitioning(fewest_classes: float, members: int) -> bool:
    return fewest_classes <= _SPARE_CLASSES * members + 1


def _is_hopeless(race: Standing, cost: int) -> bool:
    """Whether branching, at its pace so far, needs a thousand times this cost."""
    return race.work["branches"] > 1000 * cost * race.branches_done**2.7


def _is_partitions_turn(race: Standing, total: int) -> bool:
    """A graph with no hidden partition shows that after a few classes, so a look is cheap."""
    cost, spent = _PARTITION_WORK * race.n, race.work["partition"]
    if "partition" in race.retired or not race.is_level or race.density <= _DENSE:
        return False
    is_due = race.n <= _LARGEST_PARTITION and spent < 4 * (total - cost)
    return is_due and (spent > 0 or _is_hopeless(race, cost // 32))


def _is_prices_turn(race: Standing, total: int) -> bool:
    """Pricing takes a known time, and pays where its bound is tight or branching hopeless."""
    cost, spent, branching = _PRICING_WORK * race.n, race.work["prices"], race.work["branches"]
    if "prices" in race.retired or total < cost // 16 or race.density <= _DENSE:
        return False
    is_tight = race.is_sized or race.ceiling < _TIGHT * race.record
    if _is_hopeless(race, cost) and (is_tight or total > cost):
        return spent < 8 * branching
    return spent < (branching - cost // 4 if is_tight else (total - 16 * cost) // 8)


def _is_dolls_turn(race: Standing) -> bool:
    if race.is_sized:
        return False
    if not (spent := race.work["dolls"]):  # they take some setting up
        return race.branches_left > 8 * (_FIRST_TURN + race.n**2)
    advantage = 2 * race.branches_left / (race.dolls_left + 1)
    least = _EARLY_SHARE if spent < 4 * SLICE else _LEAST_SHARE
    return spent < min(max(advantage**4, least), _LARGEST_SHARE) * race.work["branches"]
