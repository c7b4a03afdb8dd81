"""The flags that several commands share, but for those that say how to read a file."""

import dataclasses
from pathlib import Path
from typing import Annotated, Any

import typer

import fastclique as fc
from fastclique.cli._numbers import read_numbers
from fastclique.cli._output import check_destination, note
from fastclique.cli._search import not_negative
from fastclique.studies._power_control import LEVELS
from fastclique.studies.plots._print import check_picture, checked_width
from fastclique.studies.plots._units import RATE_UNITS, checked_unit, zone_width_hz

_RULES, _POWER, _PICTURE = "Weights and limits", "Power control", "Pictures"
_EACH = "One number, a list such as 1,2,3, or a file"


def _option(panel: str, metavar: str, text: str, **more: Any) -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel=panel, **more)


def _a_fraction(fraction: float) -> float:
    if not 0 < fraction <= 1:
        raise typer.BadParameter(f"{fraction} is not above 0 and at most 1.")
    return fraction


Fraction = Annotated[
    float, typer.Option(metavar="P", callback=_a_fraction, help="The share that top searches.")
]
RelGap = Annotated[
    float | None,
    typer.Option(
        metavar="GAP",
        callback=not_negative,
        help="Stop this near the bound: by default 1e-9, or 1e-3 with power control.",
    ),
]
Blanking = Annotated[
    bool, typer.Option("--blanking", help="Let zones stay empty.", rich_help_panel=_RULES)
]
Weights = Annotated[str | None, _option(_RULES, "NUMBERS", f"Each user's priority. {_EACH}.")]
MaxZones = Annotated[str | None, _option(_RULES, "NUMBERS", "The most zones for each user.")]
MaxUsers = Annotated[str | None, _option(_RULES, "NUMBERS", "The most users for each station.")]
PowerControl = Annotated[str | None, _option(_POWER, "|".join(LEVELS), "Choose the powers too.")]
StationPower = Annotated[
    str | None, _option(_POWER, "NUMBERS", "Each station's total power, in watts.")
]
Plot = Annotated[Path | None, _option(_PICTURE, "FILE", "Draw the answer, as .png or .pdf say.")]
RateUnit = Annotated[str, _option(_PICTURE, "|".join(RATE_UNITS), "The unit of rates.")]
Width = Annotated[float | None, _option(_PICTURE, "INCHES", "By default a column's, 3.5.")]

_BELONGS_TO = {
    "weights": "user",
    "max_zones": "user",
    "max_users": "station",
    "station_power": "station",
}


def numbers_for(source: fc.NamedBenefit, **texts: str | None) -> dict[str, Any]:
    """The values of those flags that were given, as keywords for the library."""
    sizes = dict(zip(("user", "station"), source.array.shape[-3:], strict=False))
    values = {}
    for name, text in texts.items():
        if text is not None:
            member = _BELONGS_TO[name]
            names = getattr(source, f"{member}_names") or tuple(map(str, range(sizes[member])))
            values[name] = read_numbers(f"--{name.replace('_', '-')}", text, member, names)
    return values


@dataclasses.dataclass(frozen=True)
class Picture:
    """What --plot and its companions ask for. It is checked before any work is done."""

    path: Path | None
    rate_unit: str
    width_in: float | None

    def check(self, *inputs: Path | None) -> None:
        checked_unit(self.rate_unit, zone_hz=1.0)
        checked_width(self.width_in)
        if self.path:
            check_picture(self.path)
            for source in inputs or [None]:
                check_destination(self.path, source=source)

    def check_bandwidth(self, network: fc.Network | None) -> None:
        checked_unit(self.rate_unit, zone_width_hz(network))

    def save(self, draw: Any, *what: Any) -> None:
        if self.path:
            draw(self.path, *what, rate_unit=self.rate_unit, width_in=self.width_in)
            note(f"Saved {self.path}.")
