"""The searches that give no proof. Importing this imports Numba."""
