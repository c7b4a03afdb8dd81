"""Schedules from benefits: exact, heuristic, and by way of the scheduling graph."""

from fastclique.reference.scheduling import schedule

METHODS = ("optimal", "clique", "greedy", "top", "uncoordinated")

__all__ = ["schedule"]
