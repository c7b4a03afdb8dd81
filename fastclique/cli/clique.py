"""`fastclique clique`: the heaviest clique of graph files, or a list of one graph's cliques."""

import shlex
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import typer

from fastclique.cli._file_options import GRAPH_HELP, with_graph_options
from fastclique.cli._output import JsonFlag, print_json
from fastclique.cli._search import TimeLimit, searched
from fastclique.clique import (
    Graph,
    count_cliques,
    find_clique_blocks,
    heaviest_cliques,
    max_weight_clique,
    max_weight_clique_many,
    max_weight_independent_set,
)
from fastclique.files import read_graph
from fastclique.files._io import strict_json
from fastclique.results import Clique

_LISTS = "Listing cliques"
_ENDINGS = {"time_limit": "Stopped at the time limit", "interrupted": "Interrupted"}
# What each way of running the command can take, beside --size, --json and the reading of files.
_TAKES = {
    "--heaviest": {"--independent-set", "--time-limit"},
    "--all": {"--independent-set", "--min-weight"},
    "--count": {"--independent-set", "--min-weight"},
    "several graphs": {"--time-limit", "--workers"},
    "a search for the best": {"--independent-set", "--time-limit", "--workers", "--start"},
}


@with_graph_options
def clique(
    graphs: Annotated[list[Path], typer.Argument(metavar="GRAPH...", help=GRAPH_HELP)],
    size: Annotated[
        int | None, typer.Option(metavar="K", min=0, help="Ask for exactly K vertices.")
    ] = None,
    independent_set: Annotated[
        bool, typer.Option("--independent-set", help="Find vertices of which no two are adjacent.")
    ] = False,
    start: Annotated[
        str | None, typer.Option(metavar='"V V ..."', help="A known answer to start from.")
    ] = None,
    time_limit: TimeLimit = None,
    workers: Annotated[int, typer.Option(metavar="N", min=1, help="Threads to search on.")] = 1,
    json: JsonFlag = False,
    heaviest: Annotated[
        int | None,
        typer.Option(
            metavar="K", min=1, help="The K heaviest maximal cliques.", rich_help_panel=_LISTS
        ),
    ] = None,
    every: Annotated[
        bool,
        typer.Option(
            "--all", help="Every maximal clique, or each of --size.", rich_help_panel=_LISTS
        ),
    ] = False,
    count: Annotated[
        bool, typer.Option("--count", help="Only the number of those.", rich_help_panel=_LISTS)
    ] = False,
    min_weight: Annotated[
        str | None,
        typer.Option(metavar="W", help="Leave out lighter ones.", rich_help_panel=_LISTS),
    ] = None,
    *,
    file_options: dict[str, Any],
) -> None:
    """Find the heaviest clique of each graph, or list cliques, in the file's own vertex names."""
    given = {
        "--heaviest": heaviest is not None,
        "--all": every,
        "--count": count,
        "several graphs": len(graphs) > 1,
        "a search for the best": True,
        "--independent-set": independent_set,
        "--time-limit": time_limit is not None,
        "--workers": workers > 1,
        "--start": start is not None,
        "--min-weight": min_weight is not None,
    }
    _check_together([name for name, chosen in given.items() if chosen])
    least = None if min_weight is None else _number(min_weight)
    graph, *others = (read_graph(path, file_labels=True, **file_options) for path in graphs)
    limits: dict[str, Any] = {"size": size, "time_limit": time_limit}

    if others:
        results = max_weight_clique_many([graph, *others], workers=workers, **limits)
        _print_many(graphs, results, json)
    elif every or count or heaviest:
        graph = graph.complement() if independent_set else graph
        if every:
            _print_all(graph, least, size, json)
        elif count:
            number = count_cliques(graph, None, least, size)
            print(strict_json({"count": number}) if json else number)
        else:
            with searched(heaviest_cliques, graph, count=heaviest, **limits) as ranked:
                _print_ranked(ranked, json)
    else:
        search = max_weight_independent_set if independent_set else max_weight_clique
        known = None if start is None else _vertices(start, graph)
        with searched(search, graph, start=known, workers=workers, **limits) as best:
            kind = "Independent set" if independent_set else "Clique"
            print(strict_json(_fields(best)) if json else _summary(graph, best, kind))


def _check_together(given: list[str]) -> None:
    way, *rest = given
    for name in rest:
        if name not in _TAKES[way] and name != "a search for the best":
            hint = ": add --all or --count" if name == "--min-weight" and "-" not in way else ""
            raise ValueError(f"{name} does not go with {way}{hint}.")


def _number(text: str) -> int | float:
    """A whole number stays one, since a float would round it beyond 2**53."""
    try:
        return int(text) if text.strip().lstrip("+-").isdigit() else float(text)
    except ValueError:
        raise ValueError(f"--min-weight is {text!r}: it must be a number.") from None


def _vertices(text: str, graph: Graph) -> list[Any]:
    """Names as the command prints them, or with commas between."""
    labels = {str(label): label for label in graph.labels.tolist()}
    words = shlex.split(text)
    names = [n for word in words for n in ([word] if word in labels else word.split(",")) if n]
    for name in names:
        if name not in labels:
            raise ValueError(f"--start names {name!r}, which is no vertex of the graph.")
    return [labels[name] for name in names]


def _fields(best: Clique) -> dict[str, Any]:
    return {**asdict(best), "optimal": best.optimal}


def _names(vertices: list[Any]) -> str:
    return " ".join(repr(name) if " " in str(name) else str(name) for name in vertices)


def _verdict(best: Clique) -> str:
    if best.optimal:
        return "Proved optimal."
    return f"{_ENDINGS.get(best.status, 'Not proved')}: none weighs more than {best.bound}."


def _summary(graph: Graph, best: Clique, kind: str) -> str:
    return (
        f"Graph: {repr(graph).removeprefix('Graph(').removesuffix(')')}\n"
        f"{kind} of {len(best.vertices)}: {_names(best.vertices)}\n"
        f"Weight: {best.weight}\n{_verdict(best)}"
    )


def _print_many(paths: list[Path], results: list[Clique], json: bool) -> None:
    pairs = list(zip(map(str, paths), results, strict=True))
    if json:
        print_json({"graphs": [{"file": path, **_fields(best)} for path, best in pairs]})
        return
    for path, best in pairs:
        print(f"{path}: weight {best.weight}: {_names(best.vertices)}. {_verdict(best)}")


def _print_ranked(ranked: list[Clique], json: bool) -> None:
    if json:
        print_json({"cliques": list(map(_fields, ranked))})
        return
    for each in ranked:
        print(f"{each.weight}: {_names(each.vertices)}")
    if ranked and ranked[0].status in _ENDINGS:
        print(_verdict(ranked[0]))


def _print_all(graph: Graph, least: float | None, size: int | None, json: bool) -> None:
    """Block by block, since the whole list may not fit in memory."""
    blocks, between = find_clique_blocks(graph, None, least, size), ""
    print('{"cliques": [' * json, end="")
    for block in blocks:
        pairs = zip(block.tolist(), block.weights.tolist(), strict=True)
        if json:
            items = (strict_json({"vertices": each, "weight": weight}) for each, weight in pairs)
            print(between + ", ".join(items), end="")
            between = ", "
        else:
            print("\n".join(f"{weight}: {_names(each)}" for each, weight in pairs))
    print("]}\n" * json, end="")
