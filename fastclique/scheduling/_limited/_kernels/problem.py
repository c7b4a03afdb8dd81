"""A problem with limits, the branches taken in it, and its place in the linear program."""

from fastclique._compile.struct import FloatRows, Floats, IntRows, Ints, Struct


class Problem(Struct):
    users: int
    stations: int
    zones: int
    frame: int
    benefit: FloatRows  # (user, zone of the frame)
    max_zones: Ints
    max_users: Ints
    widest: int  # the largest of `max_zones`
    fewest: int  # the users that it takes to fill a station, at that many zones each
    blanking: int
    typical: float  # the mean size of a zone's best benefit, or else any positive size
    largest: float  # the size of the largest benefit

    barred: IntRows  # (user, station): whether a branch keeps the user away
    bound_to: Ints  # the station that a branch gives each user, or NONE

    price: Floats  # of each zone
    station_price: Floats
    favourite: Ints  # where each user profits most at those prices, or NONE
    profit: Floats
    claims: Floats  # a heap of what users would gain beyond what the program grants them
    claimants: Ints
    admitted: Ints  # at each station, in one round
    surplus: Floats  # of one user, in each zone
    keys: Floats  # a short list
    items: Ints

    opening: Floats  # for the rows of zones and stations: the price that costs are net of
    seeded: int  # how many zones have their first columns
    pair: IntRows  # (user, station): the column of that share, or 0
    user_of: Ints  # for each variable
    place_of: Ints  # an association's zone of the frame; frame + b for a share of b; else NONE

    def __init__(self, users: int, stations: int, zones: int) -> None:
        super().__init__()
        self.users, self.stations, self.zones, self.frame = users, stations, zones, stations * zones
        self.allocate(
            opening=self.frame + users + stations,
            **dict.fromkeys(
                ("max_zones", "bound_to", "favourite", "profit", "claims", "claimants"), users
            ),
            **dict.fromkeys(("max_users", "station_price", "admitted"), stations),
            **dict.fromkeys(("price", "surplus"), self.frame),
            **dict.fromkeys(("keys", "items"), max(users, zones, 8) + 1),
            **dict.fromkeys(("barred", "pair"), (users, stations)),
        )


open_problem = Problem.opener()
