"""What the Python layer and the kernels agree on, without importing Numba."""

# A result's record holds these fields, then each link's power, then each link's rate.
VALUE, BOUND, ITERATIONS, STATUS, FIELDS = range(5)

STATUSES = ("optimal", "heuristic", "time_limit", "interrupted")
OPTIMAL, HEURISTIC, TIME_LIMIT, INTERRUPTED = range(4)

# Outcomes of a kernel call.
DONE = 0  # every problem is finished
BETWEEN = 1  # the work budget ran out between two problems: call again
PAUSED = 2  # it ran out inside a problem, whose record holds the best so far
FULL = 3  # the work space must grow before the slice can go on
INFEASIBLE = 4  # the minimum rates cannot be met
UNFIT = 5  # a number is NaN, negative or too large

HUGE = 1e100  # of a weight, and of a received power over the noise: their products cannot overflow
SMALLEST_GAP = 1e-9  # below this, the margins for rounding would leave nothing to prove

# When WMMSE stops, unless it is told how often to iterate.
SETTLED = 1e-6
MOST_ITERATIONS = 1000
