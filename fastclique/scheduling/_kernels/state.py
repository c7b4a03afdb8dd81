"""What the exact search remembers between steps and between calls, by owner.

A step may touch only the parts that it is given. Nothing carries over to the next problem.
"""

import math
from typing import Any

import numpy as np

from fastclique._compile import step
from fastclique._compile.lanes import padded
from fastclique._compile.struct import FlagRows, FloatRows, Floats, IntRows, Ints, Struct
from fastclique._record import ROWS

NONE = -1
NOISE = 1e-11  # a smaller entry of an inverse is rounding error
SMALLEST_PIVOT = 1e-7
SHARE_TOLERANCE = 1e-9

SMALL_GROUP = 4.5  # users for each station, up to which groups are the better bound
FEW_BRANCHES = 32  # that a kernel may try before a tree is set up

# A decision is a row of three: a user, its partner, and whether they are together or apart.
USER, PARTNER, TOGETHER = range(3)


class Problem(Struct):
    """The benefits, and what one pass learns of them. Only that pass writes here."""

    users: int
    stations: int
    zones: int
    frame: int  # stations * zones
    span: int  # users, padded to whole lanes
    benefit: FloatRows  # [user][zone]
    floor: float  # the lowest price: 0 with blanking, else -inf
    colouring: float  # the sum of the zones' best benefits
    scale: float  # the sum of their sizes

    # Each zone
    station_of: Ints
    top: Floats  # its best benefit
    second: Floats
    leader: Floats  # the user with the best benefit
    rival: Floats  # where to look for the user with the second best

    def __init__(self, users: int, stations: int, zones: int) -> None:
        super().__init__()
        self.users, self.stations, self.zones = users, stations, zones
        self.frame, self.span = stations * zones, padded(users)
        self.allocate(**dict.fromkeys(["top", "second", "leader", "rival"], padded(self.frame)))
        self.station_of = np.arange(self.frame) // zones


class Basis(Struct):
    """The zone prices, and the state of the simplex method that moves them."""

    # Each zone
    price: Floats
    hint: Floats  # how it came by its price
    column: FloatRows  # [slot][user]: the benefits, transposed on demand
    slot: Ints  # in the order of reading, so that the unused memory is never touched
    unread: Floats  # 1 until its column is there
    read: Ints  # the zones whose columns are there
    reads: int

    # Each user
    gain: FloatRows  # [station][user]; -inf where the user is a member or is ruled out
    profit: Floats  # its best gain
    favourite: Floats  # the station of that gain
    key: Ints  # its key pair, or NONE while it is idle

    # Each pair of a user and a station of which it is a member
    user: Ints
    station: Ints
    share: Floats
    weight: Floats  # the squared length of the move that would drop it, as last measured
    above: FlagRows  # [pair][z]: whether it buys the zone. Kept up for free zones only.
    following: Ints  # the station's next member
    sibling: Ints  # the user's next pair, in a ring
    place: Ints  # its place among the ties

    # Each station
    stations: int
    first_member: Ints
    queued: Ints  # whether its demand must be checked again
    queue: Ints
    front: int
    waiting: int
    overdrawn: int  # whether a share may be negative

    # As many free zones as ties, and the inverse of the matrix that links them
    room: int  # for ties
    first_room: int
    ties: int
    frees: int
    tie: Ints  # pairs; those from `ties` up to `numbered` are spare
    numbered: int
    free: Ints  # zones
    row_of: Ints  # a zone's place among the free zones, or NONE
    fixed: Floats  # 1 for a zone that is not free
    inverse: FloatRows  # [free zone][tie]
    entering: Floats  # a new condition on the prices, in terms of the ties
    holder: Ints  # while the inverse is rebuilt: the zone that holds each column's place
    rebuilt: int  # how many ties are back in the inverse, or NONE when all are

    # The move in hand
    moves: int
    moving_row: Ints
    pace: Floats  # each zone's change of price per unit of length
    moving_zone: IntRows  # [station]
    moves_at: Ints  # [station]
    moving_station: Ints
    stations_moving: int
    fall: Floats  # each user's loss of profit per unit of length
    affected: Ints  # the users whose profit changes
    affects: int
    slope: float  # of the bound
    length: float
    stop_zone: int  # what ends the move: a zone at a user's benefit, or a user at a station
    stop_user: int
    stop_station: int
    probe: float  # the length at which that user's purchases were worked out

    # The descent
    saved: FloatRows  # the prices and hints where it last ended, in the rows of a record
    estimate: float  # the bound as the pivots track it, which proves nothing
    magnitude: float  # the sum of the sizes of the bound's terms
    pivots: int  # since the last appraisal
    wear: int  # appraisals since the inverse was rebuilt
    work: int  # on this problem, in units of a nanosecond or two

    def __init__(self, users: int, stations: int, zones: int) -> None:
        super().__init__()
        self.stations = stations
        frame, span = stations * zones, padded(users)
        per_zone = ["price", "hint", "slot", "unread", "read", "row_of", "fixed", "pace"]
        per_station = ["first_member", "queued", "queue", "moves_at", "moving_station"]
        self.allocate(
            **dict.fromkeys(per_zone, padded(frame)),
            **dict.fromkeys(["profit", "favourite", "key", "fall", "affected"], span + 1),
            **dict.fromkeys(per_station, stations + 1),
            column=(frame, span),
            gain=(stations, span),
            saved=(ROWS, frame),
            moving_zone=(stations, zones),
        )
        # The inverse starts at a fraction of the benefits' own size.
        self.first_room = padded(min(frame + 2, max(128, math.isqrt(users * frame // 2))))
        self.make_room(self.first_room, users, frame, zones)

    def make_room(self, room: int, users: int, frame: int, zones: int) -> None:
        """Size the tables that grow with the ties, keeping what they hold."""
        self.room, pairs = room, users + room
        per_pair = ["user", "station", "share", "weight", "following", "sibling", "place"]
        self.allocate(
            **dict.fromkeys(per_pair, pairs),
            **dict.fromkeys(["tie", "free", "entering", "holder", "moving_row"], room),
            above=(pairs, zones),
            inverse=(min(room, frame), min(room, padded(frame))),
        )


class Node(Struct):
    """A tree's node in hand: the decisions that lead to it, its bound, and how to split it.

    A user's partner is a station b, or another user v, written `stations + v`.
    """

    decided: IntRows
    decisions: int
    bound: float
    stalled: int  # pivots since the bound last fell
    troubles: int  # descents that rounding misled
    user: int  # the pair to decide on next
    partner: int

    def __init__(self) -> None:
        super().__init__()
        self.allocate(decided=(FEW_BRANCHES, 3))


class Incumbent(Struct):
    """The best schedule so far, what it takes to beat it, and the schedule on trial."""

    record: FloatRows
    rel_gap: float
    found: int
    value: float
    unfit: int  # whether a benefit beyond HUGE turned out to matter
    rounding: float  # differences below this are rounding error
    grain: float  # every benefit is a whole multiple of this; 0 if unknown
    futile: float  # no better schedule is worth as little as this
    enough: float  # a bound this low closes a node
    cutoff: float  # an estimate this low ends a descent

    seat: Ints  # the station of user u, at u + 1 so that nobody (-1) has a place too
    trial_user: Floats
    trial_benefit: Floats
    trial_second: Floats

    def __init__(self, users: int, frame: int) -> None:
        super().__init__()
        per_zone = ["trial_user", "trial_benefit", "trial_second"]
        self.allocate(seat=users + 1, **dict.fromkeys(per_zone, padded(frame)))


class Handles(Struct):
    """The four parts' handles, so that a call from Python passes one number."""

    problem: int
    basis: int
    node: int
    best: int

    def hold(self, name: str, part: Struct) -> None:
        if part.handle is part:  # the JIT is off
            vars(self)[name] = part
        else:
            setattr(self, name, part.handle)


class Workspace:
    """The state of a search on problems of one shape."""

    def __init__(self, users: int, stations: int, zones: int) -> None:
        self.problem = Problem(users, stations, zones)
        self.basis = Basis(users, stations, zones)
        self.node = Node()
        self.best = Incumbent(users, stations * zones)
        self._parts = {name: getattr(self, name) for name in ("problem", "basis", "node", "best")}
        self._handles = Handles()
        for name, part in self._parts.items():
            self._handles.hold(name, part)
        self.handle = self._handles.handle

    def nbytes(self) -> int:
        return sum(part.nbytes() for part in self._parts.values())


open_node = Node.opener()
_open_problem, _open_basis = Problem.opener(), Basis.opener()
_open_incumbent, _open_handles = Incumbent.opener(), Handles.opener()


@step(forceinline=True)
def open_workspace(handle: Any) -> tuple[Problem, Basis, Node, Incumbent]:
    handles = _open_handles(handle)
    problem, basis = _open_problem(handles.problem), _open_basis(handles.basis)
    return problem, basis, open_node(handles.node), _open_incumbent(handles.best)
