"""Studies: many slots in a row, Monte Carlo sweeps, and the paper's figures."""

from fastclique.studies._paper import paper_figures
from fastclique.studies._simulate import Simulation, simulate
from fastclique.studies._sweep import Sweep, monte_carlo

__all__ = ["Simulation", "Sweep", "monte_carlo", "paper_figures", "simulate"]
