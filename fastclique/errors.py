"""The exceptions that are ours. Other bad input raises a plain `ValueError`."""

from typing import Any

__all__ = ["FormatError", "InfeasibleError", "SearchInterrupted"]


class InfeasibleError(ValueError):
    """No schedule, powers or clique can meet what was asked. The message says why.

    >>> try:
    ...     fc.schedule(np.ones((1, 2, 1)))
    ... except fc.InfeasibleError as error:
    ...     print(str(error).partition(":")[0])
    1 user cannot fill 2 stations
    """


class FormatError(ValueError):
    """A file is damaged, ambiguous or too large. The message names the place and the remedy.

    >>> issubclass(fc.FormatError, ValueError)
    True
    """


class SearchInterrupted(KeyboardInterrupt):
    """Ctrl-C stopped a search. `result` is the best answer so far, or None if there is none.

    >>> try:
    ...     plan = fc.schedule(np.ones((2, 2, 1)))
    ... except fc.SearchInterrupted as stop:
    ...     plan = stop.result
    >>> plan.value
    2.0
    """

    def __init__(self, result: Any = None) -> None:
        super().__init__()
        self.result = result
