"""Readers of graph files: DIMACS, METIS, Matrix Market and edge lists."""

from fastclique.files.graphs._read import read_graph

__all__ = ["read_graph"]
