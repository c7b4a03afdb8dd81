"""Moved to `fastclique.clique._overflow`."""

from fastclique.clique._overflow import *  # noqa: F403
