"""Users and powers chosen together, for a whole network."""

from fastclique.power.joint._result import PowerSchedule
from fastclique.power.joint._schedule import schedule_with_power
from fastclique.power.joint._score import score_schedule_with_power

__all__ = ["PowerSchedule", "schedule_with_power", "score_schedule_with_power"]
