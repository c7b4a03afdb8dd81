"""All that a search keeps between two kernel calls. A row has a lane for each link."""

import numpy as np

from fastclique._compile.lanes import padded
from fastclique._compile.struct import FloatRows, Floats, Ints, Struct

FRESH, ITERATING, REFINING, MOVING, BRANCHING, FINISHED = range(6)  # the stages of a problem
BOX_ROWS = 5

_FIRST_ROOM = 256
_MOST_BYTES = 256 << 20  # of open boxes: beyond these, the search goes depth first

_ROWS = (
    *("own", "per_own", "weight", "floor", "aim", "inside", "best", "power", "heard", "sinr"),
    *("price", "low", "high", "least", "most", "point", "base", "top", "span", "slope", "middle"),
    *("above", "multiplier", "stiffness", "gradient", "move", "pivot", "first", "second"),
    *("slack", "push", "press", "toll", "offer"),
)


class Workspace(Struct):
    links: int
    width: int
    number: Floats  # 0, 1, 2, ...
    everyone: Ints  # the same
    problem: int  # of the stack
    stage: int
    work: int  # spent on this problem in this call
    iterations: int

    # The problem.
    own: Floats  # the SINR of a link alone at full power
    per_own: Floats
    into: FloatRows  # [i, j]: what receiver i hears of transmitter j, with 0 where i is j
    out_of: FloatRows  # [j, i]: the same
    per_into: FloatRows
    weight: Floats
    scale: float  # from these weights to the caller's
    floor: Floats  # the SINR that the minimum rate asks for
    floors: int  # how many links have one
    aim: Floats  # the SINR that powers are chosen for, a hair off the floor
    inside: Floats  # powers that meet every aim with room to spare
    elder: Ints  # an earlier link that is like this one, or itself
    symmetric: int  # whether any link has one
    ceiling: float  # no powers that the search has yet to see are worth more
    unseen: float  # the worth of the links that are too faint to search

    # The best powers so far, and those on trial.
    best: Floats
    value: float
    gap: float
    enough: float  # a box that is worth no more than this needs no search
    power: Floats
    heard: Floats  # noise and interference
    sinr: Floats
    price: Floats  # what a link loses for each unit of interference
    offer: Floats  # powers that Python found
    offered: int  # whether they are yet to be tried
    last: float
    moves: int
    failures: int

    # The box in hand: limits on each SINR and each power, and the powers to start from.
    low: Floats
    high: Floats
    least: Floats
    most: Floats
    point: Floats
    bound: float
    lit: Ints  # the links whose lowest SINR is not 0; the others are dark
    lit_count: int
    listed: Ints

    # Its relaxation.
    base: Floats  # weighted rates at the lowest SINRs
    top: Floats  # and at the highest; for a dark link, the most that it adds after its toll
    span: Floats  # log2(high / low)
    slope: Floats  # of the chord
    middle: Floats  # the SINR at which the chord is furthest above the rate, or a dark link's best
    toll: Floats  # the least that the lit links lose, in nats, for each unit of a link's SINR
    above: Floats  # log2(sinr / low)
    multiplier: Floats
    stiffness: Floats
    gradient: Floats
    relaxed: float  # the Lagrangian at the point
    tangent: float  # and the bound from its tangent plane
    shares: FloatRows  # [i, j]: transmitter j's share of what receiver i hears
    columns: FloatRows  # of a linear system
    move: Floats  # its right-hand side, and then its solution
    pivot: Floats
    slack: Floats  # of the lowest SINRs, in the interior-point method
    push: Floats  # their multipliers
    press: Floats  # those of the caps
    first: Floats  # scratch
    second: Floats

    # The open boxes, in a heap by bound.
    boxes: FloatRows
    bounds: Floats
    keys: Floats
    slots: Ints  # the heap, then the slots that are free again
    open: int
    used: int
    room: int
    crowd: int  # as many as may be open before the search dives
    abandoned: float  # the greatest bound of a box that was too small to split

    def __init__(self, links: int) -> None:
        super().__init__()
        width = padded(links)
        self.links, self.width = links, width
        self.number = np.arange(width, dtype=np.float64)
        self.everyone = np.arange(links, dtype=np.int64)
        tables = ("into", "out_of", "per_into", "shares", "columns")
        self.allocate(**dict.fromkeys(_ROWS, width), lit=width + 1, listed=width + 1, elder=links)
        self.allocate(**dict.fromkeys(tables, (links, width)))
        self.crowd = _MOST_BYTES // (8 * BOX_ROWS * width)
        self.make_room(_FIRST_ROOM)

    def make_room(self, room: int) -> None:
        self.allocate(boxes=(room, BOX_ROWS * self.width), bounds=room, keys=room, slots=room)
        self.room = room

    def grow(self) -> None:
        self.make_room(min(4 * self.room, max(self.room, self.crowd) + 16 * _FIRST_ROOM))

    def learn(self, bound: float, power: Floats) -> None:
        """Take a bound, in the caller's weights, and powers to try."""
        self.ceiling = min(self.ceiling, bound / self.scale)
        self.offer[: self.links], self.offered = power, 1

    def turn_to(self, problem: int) -> None:
        """Leave the problem in hand."""
        self.problem, self.stage = problem, FRESH


open_workspace = Workspace.opener()
