"""The layout of a result's record: these fields, then each link's power, then each link's rate."""

VALUE, BOUND, ITERATIONS, STATUS, FIELDS = range(5)

STATUSES = ("optimal", "heuristic", "time_limit", "interrupted")
OPTIMAL, HEURISTIC, TIME_LIMIT, INTERRUPTED = range(4)
