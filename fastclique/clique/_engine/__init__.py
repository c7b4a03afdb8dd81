"""The exact search for a heaviest clique. Importing this imports Numba."""

from fastclique.clique._engine.solve import solve_dense, solve_sparse

__all__ = ["solve_dense", "solve_sparse"]
