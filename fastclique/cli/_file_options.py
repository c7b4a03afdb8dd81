"""The flags that say how to read a network file, for every command that takes one."""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

NETWORK_HELP = "A .npz, .npy, .mat, .csv, .tsv or .xlsx file."


_ANY, _ARRAY, _TABLE = "Reading any file", "Reading arrays", "Reading tables"
_UNITS = "benefit, gain, h, gain_db, pathloss_db or rsrp_dbm"

# Each option of `read_network`: its panel in the help, type, placeholder and help.
_OPTIONS: dict[str, tuple[str, Any, str | None, str]] = {
    "noise_dbm": (_ANY, float, "DBM", "Noise power in one zone."),
    "power_dbm": (_ANY, float, "DBM", "A station's transmit power in one zone."),
    "sinr_gap_db": (_ANY, float, "DB", "The SINR gap, if not the file's own or 0."),
    "zones": (_ANY, int, "N", "Repeat links that have no zone over N zones."),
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
    "similar_names": (_TABLE, str, "merge|keep", "What to do with names like UE1 and ue1."),
    "decimal": (_TABLE, str, "MARK", "The decimal mark: '.' or ','."),
    "encoding": (_TABLE, str, "NAME", "The text encoding, such as cp1251."),
    "sheet": (_TABLE, str, "NAME", "The sheet of a workbook."),
}


def _flag(name: str) -> inspect.Parameter:
    panel, kind, metavar, text = _OPTIONS[name]
    flag = "--field" if name == "fields" else "--" + name.replace("_", "-")
    option = typer.Option(flag, metavar=metavar, help=text, rich_help_panel=panel)
    annotation = Annotated[kind | None, option]  # type: ignore[valid-type]
    keyword = inspect.Parameter.KEYWORD_ONLY
    return inspect.Parameter(name, keyword, default=None, annotation=annotation)


def with_file_options(command: Callable[..., None]) -> Callable[..., None]:
    """Put the flags in place of a command's keyword-only `file_options` parameter.

    The command receives those that were given, as keywords for `read_network` or `read_benefit`.
    """

    @functools.wraps(command)
    def run(**arguments: Any) -> None:
        flags = {name: arguments.pop(name) for name in _OPTIONS}
        given = {name: value for name, value in flags.items() if value not in (None, [])}
        if "fields" in given:
            given["fields"] = _pairs(given["fields"])
        command(**arguments, file_options=given)

    own = inspect.signature(command).parameters.values()
    parameters = [*(each for each in own if each.name != "file_options"), *map(_flag, _OPTIONS)]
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
