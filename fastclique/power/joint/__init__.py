"""Users and powers chosen together, for a whole network."""

from fastclique.power.joint._result import PowerSchedule
from fastclique.power.joint._schedule import schedule_with_power

__all__ = ["PowerSchedule", "schedule_with_power"]
