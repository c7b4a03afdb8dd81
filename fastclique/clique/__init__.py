"""Graphs with vertex weights, and their heaviest cliques and independent sets."""

from fastclique._graphs.convert import as_graph
from fastclique._graphs.graph import Graph
from fastclique.clique._heaviest import max_weight_clique, max_weight_independent_set
from fastclique.clique._listing import (
    CliqueBlock,
    count_cliques,
    find_clique_blocks,
    find_cliques,
    heaviest_cliques,
)
from fastclique.clique._many import max_weight_clique_many

__all__ = [
    "CliqueBlock",
    "Graph",
    "as_graph",
    "count_cliques",
    "find_clique_blocks",
    "find_cliques",
    "heaviest_cliques",
    "max_weight_clique",
    "max_weight_clique_many",
    "max_weight_independent_set",
]
