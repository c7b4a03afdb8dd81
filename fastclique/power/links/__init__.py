"""Power control for links that share one zone."""

from fastclique.power.links._results import LinkPowers

__all__ = ["LinkPowers"]
