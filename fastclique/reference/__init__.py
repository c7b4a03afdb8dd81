"""Plain-Python twins of the kernels: the same calls, written to be read."""
