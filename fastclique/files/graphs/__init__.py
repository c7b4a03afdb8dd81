"""Readers of graph files. `files/_formats.py` says which one reads each format."""

from fastclique.files.graphs._read import read_graph

__all__ = ["read_graph"]
