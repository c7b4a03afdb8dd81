"""Networks and benefits from users' own files, and networks back to files."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from fastclique._saving import save_network
from fastclique.errors import FormatError
from fastclique.files import _options
from fastclique.files._formats import opened
from fastclique.files._io import FilePath
from fastclique.files._limits import check_entries
from fastclique.files._links import Floats, Links, Names, from_db, from_dbm
from fastclique.files._options import Options
from fastclique.radio import Network


@dataclass(frozen=True, repr=False, eq=False)
class NamedBenefit:
    """Benefits from a file, with the file's names. It can stand wherever an array can.

    Attributes:
        array: The (U, B, Z) benefits: the file's own, or its network's rates in bit/s/Hz.
        user_names, station_names, zone_names: A name for each index of that axis, or None.
        network: The network whose rates these are, or None if the file held ready benefits.

    >>> benefit = fc.NamedBenefit(np.ones((2, 1, 3)), user_names=("ann", "bob"))
    >>> benefit, fc.schedule(benefit).value
    (NamedBenefit(2 × 1 × 3), 3.0)
    """

    array: Floats
    user_names: Names = None
    station_names: Names = None
    zone_names: Names = None
    network: Network | None = None

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.array, dtype=dtype, copy=copy)

    def __repr__(self) -> str:
        return f"NamedBenefit({' × '.join(map(str, self.array.shape))})"


def read_network(path: FilePath, **options: Any) -> Network:
    """Read a network from .npz, .npy, .mat, CSV, TSV or .xlsx. Nothing is ever unpickled.

    An array file holds `gain` (U, B, Z) or complex `h`, with `power` and `noise` in watts. A table
    has a row for each link, or a row for each user and a column for each station. A link that is
    not heard has a gain of 0. docs/files.md gives the formats and the options in full.

    Options for any file:
        noise_dbm, power_dbm: Noise, and each station's transmit power, in one zone.
        sinr_gap_db: The SINR gap. These three override the file's own.
        zones: Repeat links that have no zone over this many equal zones.
        unit: "gain", "h", "gain_db", "pathloss_db", "rsrp_dbm" or "benefit".
        fields: The file's own names for variables or columns, such as `{"gain": "G"}`.
        not_heard: The value, or values, that stand for a link that is not heard.
        trust_values: Take values that look like such a marker as real.
        drop_unheard: Leave out the stations that no user hears.

    Options for arrays:
        axes: Their order, such as "station,user,zone". A number picks one index of an axis.
        power_axes: The same for `power`, if its shape leaves doubt.

    Options for tables:
        station_columns, ignore_columns: Titles, patterns ("AP*") or ranges ("AP1:AP9").
        header_line: The line of the titles, counted from 1, or 0 if there are none.
        similar_names: "merge" or "keep" names such as "UE1" and "ue1".
        decimal, encoding, sheet: The decimal mark, the text encoding and the workbook's sheet.

    Raises:
        FormatError: The file is damaged, too large or ambiguous. The message says what to pass.

    >>> np.savez("site.npz", G=np.ones((3, 8)), power=0.5, noise=1e-3)
    >>> fc.read_network("site.npz", fields={"gain": "G"}, axes="station,user", zones=2)
    Network(8 users, 3 stations, 2 zones)
    """
    _, network = read_links(path, options)
    if network is None:
        raise FormatError(
            f"{path} was read as ready benefits, which have no gains, power or noise. "
            "fastclique schedule and read_benefit take such a file."
        )
    return network


def read_benefit(path: FilePath, **options: Any) -> NamedBenefit:
    """Read (U, B, Z) benefits to schedule: ready ones, or the rates of a network in bit/s/Hz.

    It takes the files and options of `read_network`. Among ready benefits, a link that is not
    heard is forbidden: its benefit is -inf.

    >>> from pathlib import Path
    >>> _ = Path("bids.csv").write_text("user,station,benefit\\nann,A,3\\nann,B,5\\nbob,B,4")
    >>> benefit = fc.read_benefit("bids.csv")
    >>> benefit.user_names, benefit.array[:, :, 0].tolist()
    (('ann', 'bob'), [[3.0, 5.0], [-inf, 4.0]])
    >>> fc.schedule(benefit).value
    7.0
    """
    return as_benefit(path, *read_links(path, options))


def as_benefit(path: FilePath, links: Links, network: Network | None) -> NamedBenefit:
    """What `read_links` found, ready to schedule."""
    try:
        array = links.values if network is None else network.rates()
    except ValueError as error:  # Gains and powers that are each finite can still overflow.
        raise FormatError(f"{path}: {error}") from None
    return NamedBenefit(array, links.user_names, links.station_names, links.zone_names, network)


def write_network(network: Network, path: FilePath) -> None:
    """Save a network as .npz or .mat, atomically, with one variable for each of its attributes.

    >>> net = fc.Network(np.ones((2, 1, 1)), power=1.0, noise=0.1, user_names=["ann", "bob"])
    >>> fc.write_network(net, "site.mat")
    >>> fc.read_network("site.mat") == net
    True
    """
    if not isinstance(network, Network):
        raise ValueError(f"network must be a Network, not {type(network).__name__}.")
    save_network(network, path)


def read_links(path: FilePath, keywords: dict[str, Any]) -> tuple[Links, Network | None]:
    """A file's links, and their network unless they are ready benefits. No kernel is loaded."""
    options = Options.of(keywords)
    with opened(path) as (stream, kind):
        if from_table := kind in ("text", "xlsx"):
            from fastclique.files._tables import read_table

            links = read_table(stream, kind, path, options)
        else:
            from fastclique.files._arrays import read_arrays

            links = read_arrays(stream, kind, options)
        if options.drop_unheard:
            _drop_unheard(links)
        _repeat_zones(links, options.zones)
        if links.unit != "benefit":
            return links, _network(links, options, from_table=from_table)
        options.refuse(_options.RADIO_OPTIONS, "ready benefits")
        return links, None


def _drop_unheard(links: Links) -> None:
    heard = np.flatnonzero(links.heard().any(axis=1))
    if not heard.size:
        raise FormatError("no user hears any station.")
    # Numbered stations keep their numbers, as names.
    names = links.station_names or tuple(map(str, range(links.values.shape[1])))
    links.station_names = tuple(names[station] for station in heard)
    links.values = links.values.take(heard, axis=1)
    for name, axis in (("power", 0), ("station_xy", 0), ("mean_gain", 1)):
        if name in links.extras:
            links.extras[name] = links.extras[name].take(heard, axis=axis)


def _repeat_zones(links: Links, zones: int | None) -> None:
    users, stations, own = links.values.shape
    # Power by zone gives zones to gains that have none.
    own = max(own, links.extras["power"].shape[1]) if "power" in links.extras else own
    if zones is not None and own not in (1, zones):
        raise FormatError(f"the file has {own} zones of its own: leave out zones={zones}.")
    zones = int(zones or own)
    if zones != links.values.shape[2]:
        check_entries("users × stations × zones", (users, stations, zones))
        links.values, links.zone_names = links.values.repeat(zones, axis=2), None


def _network(links: Links, options: Options, *, from_table: bool) -> Network:
    radio = dict(links.extras)
    for name, decibels, convert in (
        ("power", options.power_dbm, from_dbm),
        ("noise", options.noise_dbm, from_dbm),
        ("sinr_gap", options.sinr_gap_db, from_db),
    ):
        if decibels is not None:
            radio[name] = convert(decibels)
    if links.unit == "rsrp_dbm":
        radio.setdefault("power", 1.0)  # The rates depend on the received power alone.
    if missing := [name for name in ("power", "noise") if name not in radio]:
        hint = f' If it has another name there, give that, as in fields={{"{missing[0]}": "NAME"}}.'
        raise FormatError(
            f"the file gives no {' and no '.join(missing)}. "
            f"Pass {' and '.join(f'{name}_dbm=...' for name in missing)} in dBm for one zone."
            + ("" if from_table else hint)
        )
    if links.unit in ("rsrp_dbm", "pathloss_db") and (options.noise_dbm or 0) > 0:
        warnings.warn(
            f"noise_dbm={options.noise_dbm:g} is above any real signal: check its sign and unit.",
            stacklevel=4,
        )
    try:
        gain = _gain(links, radio["power"])
        return Network(
            gain, user_names=links.user_names, station_names=links.station_names, **radio
        )
    except ValueError as error:
        raise FormatError(str(error)) from None


def _gain(links: Links, power: Any) -> NDArray[Any]:
    values = links.values
    if values.dtype.kind == "c" or links.unit == "gain":
        return values
    if links.unit == "h":
        return values.astype(complex)
    if links.unit == "rsrp_dbm":
        if not np.all(power > 0):
            raise ValueError("rsrp_dbm needs a positive power in every zone.")
        with np.errstate(over="ignore", invalid="ignore"):
            return from_dbm(values) / power
    return from_db(values if links.unit == "gain_db" else -values)
