"""The compiled searches. Importing one imports Numba."""
