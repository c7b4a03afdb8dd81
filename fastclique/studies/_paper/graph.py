"""The paper's Figure 3: the scheduling graph of two users, two stations and two zones."""

import itertools
from typing import NamedTuple

from fastclique._saving import FilePath
from fastclique.files._csv import write_csv
from fastclique.scheduling import scheduling_graph


class Example(NamedTuple):
    """Vertices are named as in the paper: user, station and zone, each counted from 1."""

    edges: list[tuple[str, str]]
    cliques: list[tuple[str, ...]]


def example() -> Example:
    names = ["".join(digits) for digits in itertools.product("12", repeat=3)]
    graph = scheduling_graph(2, 2, 2)
    edges = sorted((names[min(edge)], names[max(edge)]) for edge in graph.edges())
    cliques = [
        four
        for four in itertools.combinations(names, 4)
        if set(itertools.combinations(four, 2)) <= set(edges)
    ]
    return Example(edges, list(cliques))


def write_table(path: FilePath, graph: Example) -> None:
    """A row for each edge, with the number of the clique that holds it, if one does."""
    holder = {
        edge: number
        for number, clique in enumerate(graph.cliques, 1)
        for edge in itertools.combinations(clique, 2)
    }
    rows = ([*edge, holder.get(edge, "")] for edge in graph.edges)
    write_csv(path, ["vertex", "neighbour", "clique"], rows)
