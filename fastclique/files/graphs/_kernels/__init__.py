"""The compiled part of the graph readers. Importing its modules imports Numba."""
