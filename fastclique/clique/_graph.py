"""Graphs pickled by version 0.1 name their class by this module."""

from fastclique._graphs.graph import Graph, graph_of

__all__ = ["Graph", "graph_of"]
