"""What the search over groups remembers. A group is the set of users that one station serves.

Everything is in regret: what a zone loses against its best benefit, capped at `reach`. The linear
program picks one group for each station, and each user at most once, at the least regret. Its
rows are the stations and then the users, as a decision's partners are.
"""

from fastclique._compile.lanes import padded
from fastclique._compile.struct import FlagRows, FloatRows, Floats, IntRows, Ints, Struct

NEW_PER_STATION = 4  # groups that one round of pricing may add
_GROUPS_PER_ROW = 8
_ENTRIES_PER_GROUP = 6


class Rules(Struct):
    """A node's decisions, in the form in which groups are checked against them."""

    stations: int
    users: int
    head: Ints  # users who must be together form a party, named by one of them
    mate: Ints  # the party's next user, in a ring
    apart: FlagRows  # [row][head]: whether a station or a party's head shuns this party
    present: Ints  # scratch: which group last held each user

    def __init__(self, users: int, stations: int) -> None:
        super().__init__()
        self.stations, self.users = stations, users
        self.allocate(head=users, mate=users, present=users, apart=(stations + users, users))


class Groups(Struct):
    """The groups found so far. Number r < rows has row r alone: no user, or an idle user."""

    rows: int
    count: int
    capacity: int
    entries: int  # that `entry` has room for
    clock: int
    start: Ints  # group q has the rows entry[start[q] : start[q + 1]], its station first
    entry: Ints
    regret: Floats
    name: Ints  # a hash of its rows
    used: Ints  # the clock when it was found, or last in the basis
    legal: Floats  # 1 if the rules allow it, else 0: its upper limit
    row_start: Ints  # the legal groups that hold each row
    row_entry: Ints

    def __init__(self, users: int, stations: int) -> None:
        super().__init__()
        self.rows = rows = stations + users
        self.capacity = capacity = padded(_GROUPS_PER_ROW * rows + NEW_PER_STATION * stations)
        self.entries = entries = _ENTRIES_PER_GROUP * capacity + rows
        self.allocate(
            **dict.fromkeys(["start", "regret", "name", "used", "legal"], capacity + 1),
            entry=entries,
            row_entry=entries,
            row_start=rows + 2,
        )


class Master(Struct):
    """A dual simplex method on the groups, each between 0 and its upper limit."""

    # Each group
    reduced: Floats  # its regret, less its rows' duals
    side: Floats  # 1 at zero, -1 at its upper limit, 0 if basic or illegal
    place: Ints  # in the basis, or NONE
    slope: Floats  # how fast the move in hand takes its reduced regret to zero
    share: Floats
    blocking: Ints  # the groups that may end that move
    ratio: Floats

    # Each place in the basis
    basic: Ints  # its group, or NONE while it only holds a dual where it started
    amount: Floats
    ceiling: Floats
    weight: Floats  # the squared length of its move
    column: Floats  # the entering group, in terms of the basis
    overlap: Floats  # of its move with the move in hand
    inverse: FloatRows  # [row][place]

    # Each row
    dual: Floats
    pace: Floats
    moving: Ints
    moves: int
    unmet: Floats

    estimate: float  # the least regret over the groups found so far, as the pivots track it
    jitter: float  # the most that is added to a regret to part ties
    stride: float  # how far the estimate may run ahead of what is proved
    length: float  # of a move that was cut short there
    state: int  # how the last pivot ended
    effort: int  # pivots and rounds at this node
    work: int

    def __init__(self, groups: Groups) -> None:
        super().__init__()
        per_group = ["reduced", "side", "place", "slope", "share", "blocking", "ratio"]
        per_place = ["basic", "amount", "ceiling", "weight", "column", "overlap"]
        per_row = ["dual", "pace", "moving", "unmet"]
        self.allocate(
            **dict.fromkeys(per_group, groups.capacity),
            **dict.fromkeys(per_place + per_row, padded(groups.rows)),
            inverse=(groups.rows, padded(groups.rows)),
        )


class Pricer(Struct):
    """The search for each station's cheapest group, when users charge fees."""

    reach: float
    fee: Floats  # each user's
    gain: FloatRows  # [station][user], at the root's zone prices; negative if it buys nothing
    base: Floats  # each station's regret at those prices
    size: Floats  # the sum of the sizes of its terms
    least: Floats  # no group of the station costs less
    read: int  # the stations for which these are known
    seeding: int  # rounds left before the first pivot
    bid: float  # while stations bargain: what each adds to the fees of the group that it wants
    failures: int  # rounds in a row that have not lowered the bound
    patience: int  # for those, before the stations bargain
    best_fee: Floats  # of the round that last lowered it
    margin: float  # groups this much dearer than the cheapest are kept too
    bettered: int  # the last station with a new cheapest group in this round, or NONE
    work: int

    # The station in hand, and the parties that may be in its cheapest group
    station: int
    cheapest: float
    wanted: int  # the group with that cost
    limit: float  # only a cost below this is of interest
    lowest: float  # a cost that the zone prices put every group above
    kept: int
    began: int
    head: Ints
    charge: Floats  # the party's fees
    excess: Floats  # what it adds to `lowest`
    regret: FloatRows  # [party][z]

    # Each depth of the search
    depth: int  # NONE between stations
    current: FloatRows  # [depth][z]: the regrets of the parties chosen so far
    chosen: Ints
    paid: Floats
    cost: Floats
    owed: Floats  # their excess
    option: IntRows  # [depth]: the parties that would save something, the most first
    saving: FloatRows
    hope: FloatRows  # the most that the options from here on can save together
    options: Ints
    cursor: Ints
    credit: Floats

    def __init__(self, users: int, stations: int, zones: int) -> None:
        super().__init__()
        depths, width = min(users, zones) + 2, padded(zones)
        self.allocate(
            **dict.fromkeys(["fee", "best_fee", "head", "charge", "excess"], padded(users)),
            **dict.fromkeys(["base", "size", "least"], stations),
            **dict.fromkeys(["chosen", "paid", "cost", "owed", "options", "cursor"], depths),
            **dict.fromkeys(["option", "saving", "hope"], (depths, users)),
            gain=(stations, padded(users)),
            regret=(users, width),
            current=(depths, width),
            credit=width,
        )
