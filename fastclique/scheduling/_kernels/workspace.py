"""All that the exact search remembers between steps, and between calls."""

import math

import numpy as np

from fastclique._compile.lanes import padded
from fastclique._compile.struct import FlagRows, FloatRows, Floats, IntRows, Ints, Struct

NONE = -1
NOISE = 1e-11  # a smaller entry of the inverse is rounding error
SMALLEST_PIVOT = 1e-7
SHARE_TOLERANCE = 1e-9
DECISIONS_PER_ROOM = 8


class Workspace(Struct):
    """The state of a search on problems of one shape. Nothing carries over to the next problem."""

    # The problem
    users: int
    stations: int
    zones: int
    frame: int  # stations * zones
    span: int  # users, padded to whole lanes
    benefit: FloatRows  # [user][zone]
    record: FloatRows
    floor: float  # the lowest price: 0 with blanking, else -inf
    rel_gap: float
    scale: float  # the sum of the sizes of the zones' best benefits
    unfit: int  # whether a benefit beyond HUGE turned out to matter

    # Each zone
    station_of: Ints
    top: Floats  # its best benefit
    second: Floats
    leader: Floats  # the user with the best benefit
    rival: Floats  # where to look for the user with the second best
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
    seat: Ints  # scratch: the station of user u, at u + 1 so that nobody (-1) has a place too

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
    first_member: Ints
    queued: Ints  # whether its demand must be checked again
    queue: Ints
    front: int
    waiting: int
    overdrawn: int  # whether a share may be negative

    # The basis: as many free zones as ties, and the inverse of the matrix that links them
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

    # The node in hand
    bound: float
    estimate: float  # the bound as the pivots track it, which proves nothing
    magnitude: float  # the sum of the sizes of the bound's terms
    pivots: int  # since the last appraisal
    stalled: int  # pivots since the bound last fell
    troubles: int

    # The tree
    decisions: int
    decided_user: Ints
    decided_station: Ints
    only_there: Ints  # 1: the user goes there; 0: it never does
    parent_bound: Floats
    depth: int  # decisions whose other branch is still open
    saved: FloatRows  # prices and hints at each depth
    saved_depths: int
    closed: float  # the highest bound of any closed node
    branches: int
    work: int  # on this problem, in units of a nanosecond or two
    polished: int  # the work done when a schedule was last polished

    # The best schedule
    found: int
    value: float
    rounding: float  # differences below this are rounding error
    grain: float  # every benefit is a whole multiple of this; 0 if unknown
    enough: float  # a bound this low closes a node
    cutoff: float  # an estimate this low ends a descent
    trial_user: Floats
    trial_benefit: Floats
    trial_second: Floats

    def __init__(self, users: int, stations: int, zones: int) -> None:
        super().__init__()
        frame, span = stations * zones, padded(users)
        self.users, self.stations, self.zones = users, stations, zones
        self.frame, self.span = frame, span
        # The inverse and the saved bases start at a fraction of the benefits' own size.
        room = min(frame + 2, max(128, math.isqrt(users * frame // 2)))
        self.saved_depths = min(users, max(1, max(8192, users * frame // 8) // frame))
        per_zone = "top second leader rival price hint slot unread read row_of fixed pace"
        per_station = "first_member queued queue moves_at moving_station"
        self.allocate(
            **dict.fromkeys(per_zone.split(), padded(frame)),
            **dict.fromkeys(["trial_user", "trial_benefit", "trial_second"], padded(frame)),
            **dict.fromkeys(["profit", "favourite", "key", "seat", "fall", "affected"], span + 1),
            **dict.fromkeys(per_station.split(), stations + 1),
            column=(frame, span),
            gain=(stations, span),
            moving_zone=(stations, zones),
            saved=(2 * self.saved_depths, frame),
        )
        self.station_of = np.arange(frame) // zones
        self.first_room = padded(room)
        self.make_room(padded(room))

    def make_room(self, room: int) -> None:
        """Size the tables that grow with the basis or the tree, keeping what they hold."""
        self.room, pairs = room, self.users + room
        per_pair = ["user", "station", "share", "weight", "following", "sibling", "place"]
        per_decision = ["decided_user", "decided_station", "only_there", "parent_bound"]
        self.allocate(
            **dict.fromkeys(per_pair, pairs),
            **dict.fromkeys(["tie", "free", "entering", "holder", "moving_row"], room),
            **dict.fromkeys(per_decision, DECISIONS_PER_ROOM * room),
            above=(pairs, self.zones),
            inverse=(min(room, self.frame), min(room, padded(self.frame))),
        )


open_workspace = Workspace.opener()
