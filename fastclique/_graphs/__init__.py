"""`Graph`, how it holds its edges, and the checks and conversions that make one."""
