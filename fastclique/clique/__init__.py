"""Graphs with vertex weights, and their heaviest cliques and independent sets."""

from fastclique._graphs.convert import as_graph
from fastclique._graphs.graph import Graph
from fastclique.clique._heaviest import max_weight_clique, max_weight_independent_set

__all__ = ["Graph", "as_graph", "max_weight_clique", "max_weight_independent_set"]
