"""Power control: for links that share a zone, and for whole schedules."""

from fastclique.power.joint import PowerSchedule, schedule_with_power, score_schedule_with_power
from fastclique.power.links import LinkPowers, LinkPowersBatch, power_control, power_control_many

__all__ = [
    "LinkPowers",
    "LinkPowersBatch",
    "PowerSchedule",
    "power_control",
    "power_control_many",
    "schedule_with_power",
    "score_schedule_with_power",
]
