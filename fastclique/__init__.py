"""Provably optimal schedules for cloud radio-access networks, and maximum-weight cliques."""

# ruff: noqa: F403
from fastclique import clique, errors, files, power, radio, results, scheduling, studies
from fastclique._precompile import precompile
from fastclique.clique import *
from fastclique.errors import *
from fastclique.files import *
from fastclique.power import *
from fastclique.radio import *
from fastclique.results import *
from fastclique.scheduling import *
from fastclique.studies import *

__version__ = "0.1.0"

__all__ = [
    name
    for part in (clique, errors, files, power, radio, results, scheduling, studies)
    for name in part.__all__
]
__all__ += ["precompile"]
