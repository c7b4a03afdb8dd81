"""The searches that give no proof. Importing their modules imports Numba."""
