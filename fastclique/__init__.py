"""Provably optimal schedules for cloud radio-access networks, and maximum-weight cliques."""

from fastclique.clique import Graph, as_graph, max_weight_clique, max_weight_independent_set
from fastclique.errors import FormatError, InfeasibleError, SearchInterrupted
from fastclique.files import (
    NamedBenefit,
    read_benefit,
    read_graph,
    read_network,
    read_schedule,
    write_network,
    write_schedule,
)
from fastclique.radio import (
    Network,
    example_network,
    fading_gains,
    hex_network,
    path_loss_db,
    rates,
    sinr,
)
from fastclique.results import Clique, Schedule
from fastclique.scheduling import (
    METHODS,
    schedule,
    schedule_from_clique,
    schedule_many,
    scheduling_graph,
)
from fastclique.studies import (
    Simulation,
    Sweep,
    monte_carlo,
    paper_figures,
    plot_frame,
    plot_network,
    plot_throughput,
    save_schedule_picture,
    save_throughput_picture,
    simulate,
)

__version__ = "0.1.0"

__all__ = [
    "METHODS",
    "Clique",
    "FormatError",
    "Graph",
    "InfeasibleError",
    "NamedBenefit",
    "Network",
    "Schedule",
    "SearchInterrupted",
    "Simulation",
    "Sweep",
    "as_graph",
    "example_network",
    "fading_gains",
    "hex_network",
    "max_weight_clique",
    "max_weight_independent_set",
    "monte_carlo",
    "paper_figures",
    "path_loss_db",
    "plot_frame",
    "plot_network",
    "plot_throughput",
    "rates",
    "read_benefit",
    "read_graph",
    "read_network",
    "read_schedule",
    "save_schedule_picture",
    "save_throughput_picture",
    "schedule",
    "schedule_from_clique",
    "schedule_many",
    "scheduling_graph",
    "simulate",
    "sinr",
    "write_network",
    "write_schedule",
]
