"""Plain-Python twins of the kernels: the same calls, written to be read.

`FASTCLIQUE_BACKEND=reference` sends the public calls here, and Numba is then never imported.
"""

from fastclique.reference.clique import max_weight_clique
from fastclique.reference.radio import rates, sinr
from fastclique.reference.scheduling import schedule

__all__ = ["max_weight_clique", "rates", "schedule", "sinr"]
