"""Power control: for links that share a zone, and for whole schedules."""

# ruff: noqa: F403
from fastclique.power import joint, links
from fastclique.power.joint import *
from fastclique.power.links import *

__all__ = [*joint.__all__, *links.__all__]
