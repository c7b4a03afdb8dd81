"""Readers and writers of networks, benefits, schedules and graphs."""

from fastclique.files._networks import NamedBenefit, read_benefit, read_network, write_network
from fastclique.files._schedules import read_schedule, write_schedule
from fastclique.files.graphs import read_graph

__all__ = [
    "NamedBenefit",
    "read_benefit",
    "read_graph",
    "read_network",
    "read_schedule",
    "write_network",
    "write_schedule",
]
