"""The searches that lower the bound. Importing their modules imports Numba."""
