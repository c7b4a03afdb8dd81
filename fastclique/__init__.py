"""Provably optimal schedules for cloud radio-access networks, and maximum-weight cliques."""

# ruff: noqa: F403
from fastclique.clique import *
from fastclique.errors import *
from fastclique.files import *
from fastclique.radio import *
from fastclique.results import *
from fastclique.scheduling import *
from fastclique.studies import *

__version__ = "0.1.0"
