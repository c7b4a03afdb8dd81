"""The layout of a schedule's record: one flat array of floats, which a kernel fills.

It holds the fields below, then three rows with an entry for each zone of each station.
"""

VALUE, BOUND, BRANCHES, OUTCOME, FIELDS = range(5)
PRICES, ASSIGNMENT, HINTS, ROWS = range(4)

# Outcomes of a kernel call.
PROVED = 0  # the bound is within the gap of the value
UNPROVED = 1  # a heuristic finished
PAUSED = 2  # the work budget is spent: call again
FULL = 3  # the work space must grow before the next call
INFEASIBLE = 4  # there is no schedule, or the heuristic found none
UNFIT = 5  # a benefit is NaN, or beyond HUGE
SETTLED = 6  # the node's bound can fall no further, and a gap is left
WORN = 7  # rounding has worn the basis, or its pivots are getting nowhere
CANCELLING = 8  # finished, but the schedule's benefits cancel, so rounding may exceed the gap

HUGE = 1e280  # sums of benefits up to this size cannot overflow
ROUNDING = 1e-12  # the smallest gap that is worth proving, relative to a schedule's benefits
