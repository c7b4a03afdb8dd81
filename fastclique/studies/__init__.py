"""Studies: many slots in a row, Monte Carlo sweeps, and the paper's figures."""

from fastclique.studies._paper import paper_figures
from fastclique.studies._simulate import Simulation, simulate
from fastclique.studies._sweep import Sweep, monte_carlo
from fastclique.studies.plots import (
    plot_frame,
    plot_network,
    plot_throughput,
    save_figure,
    save_schedule_picture,
    save_throughput_picture,
)

__all__ = [
    "Simulation",
    "Sweep",
    "monte_carlo",
    "paper_figures",
    "plot_frame",
    "plot_network",
    "plot_throughput",
    "save_figure",
    "save_schedule_picture",
    "save_throughput_picture",
    "simulate",
]
