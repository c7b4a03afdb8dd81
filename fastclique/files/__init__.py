"""Readers and writers of networks, benefits, schedules and graphs."""

from fastclique.files._assignments import read_assignment
from fastclique.files._networks import (
    NamedBenefit,
    as_network,
    as_slots,
    read_benefit,
    read_network,
    read_slots,
    write_network,
)
from fastclique.files._schedules import read_schedule, write_schedule
from fastclique.files.graphs import read_graph

__all__ = [
    "NamedBenefit",
    "as_network",
    "as_slots",
    "read_assignment",
    "read_benefit",
    "read_graph",
    "read_network",
    "read_schedule",
    "read_slots",
    "write_network",
    "write_schedule",
]
