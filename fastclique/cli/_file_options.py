"""The flags that say how to read a network or a graph, and the line on how it was read."""

import contextlib
import functools
import inspect
import logging
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Annotated, Any

import typer

from fastclique.cli._guard import as_flags
from fastclique.cli._output import note
from fastclique.files._messages import LOGGER
from fastclique.files.graphs._read import FORMATS

NETWORK_HELP = "A .npz, .npy, .mat, .h5, .csv, .tsv or .xlsx file, packed or not."
GRAPH_HELP = "DIMACS, METIS, GraphML, an edge list, a matrix or another format, packed or not."

Command = Callable[..., None]
Flags = dict[str, tuple[str, Any, str | None, str]]  # panel in the help, type, placeholder, help

_ANY, _ARRAY, _TABLE = "Reading any file", "Reading arrays", "Reading tables"
_UNITS = "benefit, gain, h, gain_db, pathloss_db, rsrp_dbm or rsrp_w"

_GRAPH = "Reading the file"
_MEMBER = "The file to read, in a .zip or .tar that holds several."

_NETWORK_FLAGS: Flags = {
    "noise_dbm": (_ANY, float, "DBM", "Noise power in one zone."),
    "power_dbm": (_ANY, float, "DBM", "A station's transmit power in one zone."),
    "sinr_gap_db": (_ANY, float, "DB", "The SINR gap, if not the file's own or 0."),
    "zones": (_ANY, int, "N", "Repeat links that have no zone over N zones."),
    "slot": (_ANY, int, "N", "Of several slots, the one to read, from 0."),
    "member": (_ANY, str, "NAME", _MEMBER),
    "unit": (_ANY, str, "UNIT", f"What the values are: {_UNITS}."),
    "fields": (_ANY, list[str], "OURS=YOURS", "Your name for a variable or column, as in gain=G."),
    "not_heard": (_ANY, list[str], "MARKER", "The value of a link that is not heard."),
    "trust_values": (_ANY, bool, None, "Take values that look like markers as real."),
    "drop_unheard": (_ANY, bool, None, "Leave out stations that no user hears."),
    "axes": (_ARRAY, str, "ORDER", "The links' axes, as in station,user,zone."),
    "power_axes": (_ARRAY, str, "ORDER", "The power's axes, if in doubt."),
    "station_columns": (_TABLE, str, "TITLES", "A wide table's stations: A,B or 'AP*' or A:F."),
    "ignore_columns": (_TABLE, str, "TITLES", "Its columns that are not stations."),
    "header_line": (_TABLE, int, "N", "The line of the titles, or 0 for none."),
    "header_rows": (_TABLE, int, "1|2", "How many rows the titles take, if in doubt."),
    "time": (_TABLE, str, "TIME", "Of several times, the one to read."),
    "similar_names": (_TABLE, str, "merge|keep", "What to do with names like UE1 and ue1."),
    "decimal": (_TABLE, str, "MARK", "The decimal mark: '.' or ','."),
    "encoding": (_TABLE, str, "NAME", "The text encoding, such as cp1251."),
    "sheet": (_TABLE, str, "NAME", "The sheet of a workbook."),
}
_GRAPH_FLAGS: Flags = {
    "weights": (_GRAPH, Path, "FILE", "A weight on each line, or a vertex and its weight."),
    "weight_attribute": (_GRAPH, str, "NAME", "The attribute or variable that holds the weights."),
    "format": (_GRAPH, str, "NAME", f"{', '.join(FORMATS)}."),
    "header": (_GRAPH, bool, None, "Whether an edge list begins with a header."),
    "columns": (_GRAPH, str, "A,B", "An edge list's two columns of vertices: titles, or from 1."),
    "count_from": (_GRAPH, int, "0|1", "The first vertex's number, where that is in doubt."),
    "symmetrize": (_GRAPH, bool, None, "Make a directed graph undirected."),
    "variable": (_GRAPH, str, "NAME", "The graph's variable in a .npz, .mat or .h5."),
    "member": (_GRAPH, str, "NAME", _MEMBER),
    "encoding": (_GRAPH, str, "NAME", "The encoding of names, such as cp1251."),
}


def with_file_options(command: Command) -> Command:
    """Put the flags in place of a command's keyword-only `file_options` parameter.

    The command receives those that were given, as keywords for `read_network` and its kin. How
    each file was read is said on standard error.
    """
    return _with_flags(command, _NETWORK_FLAGS)


def with_graph_options(command: Command) -> Command:
    """The same, with keywords for `read_graph`."""
    return _with_flags(command, _GRAPH_FLAGS)


def _with_flags(command: Command, flags: Flags) -> Command:
    @functools.wraps(command)
    def run(**arguments: Any) -> None:
        values = {name: arguments.pop(name) for name in flags}
        given = {name: value for name, value in values.items() if value not in (None, [])}
        if "fields" in given:
            given["fields"] = _pairs(given["fields"])
        with _readings_told([*flags, *arguments]):
            command(**arguments, file_options=given)

    own = inspect.signature(command).parameters.values()
    parameters = [each for each in own if each.name != "file_options"]
    parameters += (_flag(name, *details) for name, details in flags.items())
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {each.name: each.annotation for each in parameters}
    return run


def _flag(name: str, panel: str, kind: Any, metavar: str | None, text: str) -> inspect.Parameter:
    spelling = {"fields": "field", "header": "header/--no-header"}.get(name, name.replace("_", "-"))
    option = typer.Option(f"--{spelling}", metavar=metavar, help=text, rich_help_panel=panel)
    annotation = Annotated[kind | None, option]
    keyword = inspect.Parameter.KEYWORD_ONLY
    return inspect.Parameter(name, keyword, default=None, annotation=annotation)


@contextlib.contextmanager
def _readings_told(options: list[str]) -> Iterator[None]:
    class Teller(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            note(as_flags(record.getMessage(), options))

    logger, teller = logging.getLogger(LOGGER), Teller()
    level = logger.level
    logger.setLevel(logging.INFO)
    logger.addHandler(teller)
    try:
        yield
    finally:
        logger.removeHandler(teller)
        logger.setLevel(level)


def _pairs(texts: list[str]) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for text in texts:
        ours, equals, yours = text.partition("=")
        if not equals or ours in pairs:
            raise ValueError(f"--field {text}: give each of our names once, as in --field gain=G.")
        pairs[ours] = yours
    return pairs
