"""`fastclique clique`: the heaviest clique of a graph file."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from fastclique.cli._output import JsonFlag, print_json
from fastclique.cli._search import TimeLimit, searched
from fastclique.clique import Graph, max_weight_clique, max_weight_independent_set
from fastclique.files.graphs import read_graph
from fastclique.files.graphs._read import FORMATS
from fastclique.results import Clique

_READING = "Reading the file"
_ENDINGS = {"time_limit": "Stopped at the time limit", "interrupted": "Interrupted"}


def clique(
    graph: Annotated[
        Path,
        typer.Argument(
            metavar="GRAPH", help="DIMACS, METIS, Matrix Market or an edge list, gzipped or not."
        ),
    ],
    size: Annotated[
        int | None, typer.Option(metavar="K", min=0, help="Ask for exactly K vertices.")
    ] = None,
    independent_set: Annotated[
        bool, typer.Option("--independent-set", help="Find vertices of which no two are adjacent.")
    ] = False,
    time_limit: TimeLimit = None,
    workers: Annotated[int, typer.Option(metavar="N", min=1, help="Threads to search on.")] = 1,
    json: JsonFlag = False,
    weights: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="A weight on each line, or a vertex and its weight.",
            rich_help_panel=_READING,
        ),
    ] = None,
    format: Annotated[
        str | None,
        typer.Option(metavar="NAME", help=f"{', '.join(FORMATS)}.", rich_help_panel=_READING),
    ] = None,
    header: Annotated[
        bool | None,
        typer.Option(help="Whether an edge list begins with a header.", rich_help_panel=_READING),
    ] = None,
    symmetrize: Annotated[
        bool,
        typer.Option(
            "--symmetrize", help="Make an asymmetric matrix undirected.", rich_help_panel=_READING
        ),
    ] = False,
    encoding: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="The encoding of names, such as cp1251.", rich_help_panel=_READING
        ),
    ] = None,
) -> None:
    """Find the heaviest clique of a graph, in the file's own vertex numbers."""
    loaded = read_graph(
        graph,
        format=format,
        weights=weights,
        file_labels=True,
        header=header,
        symmetrize=symmetrize,
        encoding=encoding,
    )
    search = max_weight_independent_set if independent_set else max_weight_clique
    with searched(search, loaded, size=size, time_limit=time_limit, workers=workers) as best:
        if json:
            print_json({**asdict(best), "optimal": best.optimal})
        else:
            print(_summary(loaded, best, "Independent set" if independent_set else "Clique"))


def _summary(graph: Graph, best: Clique, kind: str) -> str:
    if best.optimal:
        verdict = "Proved optimal."
    else:
        verdict = f"{_ENDINGS[best.status]}: none weighs more than {best.bound}."
    names = (repr(name) if " " in str(name) else str(name) for name in best.vertices)
    return (
        f"Graph: {repr(graph).removeprefix('Graph(').removesuffix(')')}\n"
        f"{kind} of {len(best.vertices)}: {' '.join(names)}\n"
        f"Weight: {best.weight}\n{verdict}"
    )
