"""The flags that say how to read a network file, for every command that takes one."""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

NETWORK_HELP = "A .npz, .npy, .mat, .csv, .tsv or .xlsx file."


def _flag(name: str, kind: Any, metavar: str, text: str, flag: str = "") -> inspect.Parameter:
    option = typer.Option(
        flag or "--" + name.replace("_", "-"),
        metavar=metavar,
        help=text,
        rich_help_panel="Reading the file",
        show_default=False,
    )
    return inspect.Parameter(
        name,
        inspect.Parameter.KEYWORD_ONLY,
        default=None,
        annotation=Annotated[kind | None, option],
    )


_FLAGS = (
    _flag("noise_dbm", float, "DBM", "Noise power in one zone."),
    _flag("power_dbm", float, "DBM", "Transmit power of a station in one zone."),
    _flag("sinr_gap_db", float, "DB", "SINR gap, if not the file's own or 0."),
    _flag("zones", int, "N", "Repeat links that have no zone over N equal zones."),
    _flag("axes", str, "ORDER", "An array's axes, such as station,user,zone."),
    _flag("fields", list[str], "OURS=YOURS", "A variable or column, such as gain=G.", "--field"),
    _flag(
        "unit",
        str,
        "UNIT",
        "What a wide table or a .npy holds: benefit, gain, h, gain_db, pathloss_db or rsrp_dbm.",
    ),
    _flag("station_columns", str, "COLUMNS", "A wide table's stations: A,B or 'AP*' or A:F."),
    _flag("ignore_columns", str, "COLUMNS", "A wide table's columns that are not stations."),
    _flag("not_heard", list[str], "MARKER", "The value that stands for a link that is not heard."),
    _flag("sheet", str, "NAME", "The sheet of a workbook."),
    _flag("encoding", str, "NAME", "A table's text encoding, such as cp1251."),
    _flag("decimal", str, "MARK", "A table's decimal mark: '.' or ','."),
)


def with_file_options(command: Callable[..., None]) -> Callable[..., None]:
    """Put the flags in place of a command's keyword-only `file_options` parameter.

    The command receives those that were given, as keywords for `read_network` or `read_benefit`.
    """

    @functools.wraps(command)
    def run(**arguments: Any) -> None:
        flags = {flag.name: arguments.pop(flag.name) for flag in _FLAGS}
        given = {name: value for name, value in flags.items() if value not in (None, [])}
        if "fields" in given:
            given["fields"] = _pairs(given["fields"])
        command(**arguments, file_options=given)

    own = inspect.signature(command).parameters.values()
    parameters = [*(each for each in own if each.name != "file_options"), *_FLAGS]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {each.name: each.annotation for each in parameters}
    return run


def _pairs(texts: list[str]) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for text in texts:
        ours, equals, yours = text.partition("=")
        if not equals or ours in pairs:
            raise ValueError(f"--field {text}: give each of our names once, as in --field gain=G.")
        pairs[ours] = yours
    return pairs
