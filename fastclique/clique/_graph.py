"""Graphs pickled by version 0.1 name their class by this module."""

from fastclique._graphs.graph import Graph

__all__ = ["Graph"]
