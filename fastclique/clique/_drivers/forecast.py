"""Guess how much work a proof has left, from how far it has come."""

import math

_LOOK_BACK = 12  # progress comes in fits and starts, so compare with a twelfth of the work so far
_LEAST_SHARE = 0.03


class Forecast:
    """Work grows as a power of the share done. That power is fitted, within a usual range."""

    def __init__(self, least_power: float, largest_power: float) -> None:
        self._least, self._largest = least_power, largest_power
        self._history: list[tuple[int, float]] = []
        self._then = 0
        self.work_left = math.inf

    def note(self, work: int, done: float) -> None:
        """Take in that this much work, all told, has done this share of the proof."""
        history, work, done = self._history, max(work, 1), max(done, _LEAST_SHARE)
        history.append((work, done))
        while self._then + 1 < len(history) and _LOOK_BACK * history[self._then + 1][0] <= work:
            self._then += 1
        work_then, done_then = history[self._then]
        power = self._largest
        if _LOOK_BACK * work_then <= work:
            power = math.log(work / work_then) / math.log(max(done / done_then, 1.001))
        self.work_left = work * (done ** -min(max(power, self._least), self._largest) - 1)
