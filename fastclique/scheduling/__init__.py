"""Schedules from benefits: exact, heuristic, and by way of the scheduling graph."""

from fastclique.scheduling._checks import METHODS
from fastclique.scheduling._graph import schedule_from_clique, scheduling_graph
from fastclique.scheduling._many import schedule_many
from fastclique.scheduling._schedule import schedule
from fastclique.scheduling._score import score_schedule

__all__ = [
    "METHODS",
    "schedule",
    "schedule_from_clique",
    "schedule_many",
    "scheduling_graph",
    "score_schedule",
]
