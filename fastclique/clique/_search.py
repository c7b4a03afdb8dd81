"""Moved to `fastclique.clique._overflow`."""

from fastclique.clique._options import Options, Progress  # noqa: F401
from fastclique.clique._overflow import *  # noqa: F403
