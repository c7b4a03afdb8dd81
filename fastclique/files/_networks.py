"""Networks and benefits from users' own files and arrays, and networks back to files."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from fastclique._saving import FilePath, save_network
from fastclique.errors import FormatError
from fastclique.files._arrays.fields import FIELDS, read_arrays
from fastclique.files._arrays.variables import in_memory, open_variables
from fastclique.files._formats import FORMATS, guess
from fastclique.files._io import opened
from fastclique.files._links import IN_DECIBELS, UNITS, Floats, Links, Names
from fastclique.files._messages import reading, remark
from fastclique.files._options import RADIO_OPTIONS, Options
from fastclique.files._radio import networks_of
from fastclique.radio import Network

Found = tuple[Links, list[Network] | None]


@dataclass(frozen=True, repr=False, eq=False)
class NamedBenefit:
    """Benefits from a file, with the file's names. It can stand wherever an array can.

    Attributes:
        array: The (U, B, Z) benefits: the file's own, or its network's rates in bit/s/Hz. For
            several slots, it is (T, U, B, Z).
        user_names, station_names, zone_names: A name for each index of that axis, or None.
        network: The network whose rates these are, or None for ready benefits or several slots.
        networks: For several slots, the network of each; or None if they are ready benefits.

    >>> benefit = fc.NamedBenefit(np.ones((2, 1, 3)), user_names=("ann", "bob"))
    >>> benefit, fc.schedule(benefit).value
    (NamedBenefit(2 × 1 × 3), 3.0)
    """

    array: Floats
    user_names: Names = None
    station_names: Names = None
    zone_names: Names = None
    network: Network | None = None
    networks: tuple[Network, ...] | None = None

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.array, dtype=dtype, copy=copy)

    def __repr__(self) -> str:
        return f"NamedBenefit({' × '.join(map(str, self.array.shape))})"


def read_network(path: FilePath, **options: Any) -> Network:
    """Read a network from .npz, .npy, .mat, HDF5, CSV, TSV or .xlsx. Nothing is unpickled.

    An array file holds `gain` (U, B, Z) or complex `h`, with `power` and `noise` in watts. A table
    has a row for each link, or a row for each user and a column for each station. A link that is
    not heard has a gain of 0. docs/files.md gives the formats and the options in full.

    Options for any file:
        noise_dbm, power_dbm: Noise, and each station's transmit power, in one zone. Each is one
            number, or one for each user or station, in order or by name.
        sinr_gap_db: The SINR gap. These three override the file's own.
        zones: Repeat links that have no zone over this many equal zones.
        slot, time: Of several slots, the one to read: by its index, or its time in a table.
        member: The file to read, in a .zip or .tar archive that holds several.
        unit: "gain", "h", "gain_db", "pathloss_db", "rsrp_dbm", "rsrp_w" or "benefit".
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
        header_rows: 1 or 2, if it is in doubt how many rows the titles take.
        similar_names: "merge" or "keep" names such as "UE1" and "ue1".
        decimal, encoding, sheet: The decimal mark, the text encoding and the workbook's sheet.

    Raises:
        FormatError: The file is damaged, too large or ambiguous. The message says what to pass.

    >>> np.savez("site.npz", G=np.ones((3, 8)), power=0.5, noise=1e-3)
    >>> fc.read_network("site.npz", fields={"gain": "G"}, axes="station,user", zones=2)
    Network(8 users, 3 stations, 2 zones)
    """
    _, networks = read_links(path, options)
    if networks is None:
        raise FormatError(
            f"{path} was read as ready benefits, which have no gains, power or noise. "
            "fastclique schedule and read_benefit take such a file."
        )
    return networks[0]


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


def read_slots(path: FilePath, **options: Any) -> NamedBenefit:
    """Read a channel that changes from slot to slot, as (T, U, B, Z) rates for `simulate`.

    The slots are an array's first axis, or the times in a table or in ns-3's trace. It takes the
    options of `read_network`, and for a file of one slot it gives what `read_benefit` gives.

    >>> np.savez("walk.npz", gain=np.ones((50, 4, 2, 3)), power=1.0, noise=1.0)
    >>> walk = fc.read_slots("walk.npz")
    >>> walk, walk.networks[0], fc.simulate(walk.array).slots
    (NamedBenefit(50 × 4 × 2 × 3), Network(4 users, 2 stations, 3 zones), 50)
    """
    return as_benefit(path, *read_links(path, options, every_slot=True))


def as_network(links: Any = None, /, **keywords: Any) -> Network:
    """A network from arrays in memory, in any layout or unit that `read_network` takes from a file.

    Args:
        links: Gains, complex channels such as Sionna's, or values in another `unit`; or a mapping
            of arrays under the names that a file would give them.
        keywords: The options of `read_network`, such as `axes`, `power_dbm` and `noise_dbm`; and
            more arrays by name, such as `pathloss_db`, `power`, `noise` and `user_names`.

    >>> loss_db = [[80, 100, 95], [110, 85, 90]]
    >>> net = fc.as_network(
    ...     pathloss_db=loss_db, axes="station,user", power_dbm=[40, 30], noise_dbm=-95, zones=4
    ... )
    >>> net, net.power[:, 0].tolist()
    (Network(3 users, 2 stations, 4 zones), [10.0, 1.0])
    """
    _, networks = _from_memory(links, keywords, every_slot=False)
    if networks is None:
        raise ValueError("Ready benefits are no network: give them to schedule as they are.")
    return networks[0]


def as_slots(links: Any = None, /, **keywords: Any) -> NamedBenefit:
    """What `read_slots` gives, from arrays in memory. It takes the arguments of `as_network`.

    >>> fc.as_slots(np.ones((4, 2, 50)), axes="user,station,slot", power=1.0, noise=1.0)
    NamedBenefit(50 × 4 × 2 × 1)
    """
    return as_benefit("", *_from_memory(links, keywords, every_slot=True))


def as_benefit(path: FilePath, links: Links, networks: list[Network] | None) -> NamedBenefit:
    """What a reader found, ready to schedule."""
    names = links.user_names, links.station_names, links.zone_names
    if networks is None:
        return NamedBenefit(links.values, *names)
    try:
        rates = [network.rates() for network in networks]
    except ValueError as error:  # Gains and powers that are each finite can still overflow.
        raise FormatError(f"{path or 'The arrays'}: {error}") from None
    if len(networks) == 1:
        return NamedBenefit(rates[0], *names, networks[0])
    return NamedBenefit(np.stack(rates), *names, networks=tuple(networks))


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


def read_links(path: FilePath, keywords: dict[str, Any], *, every_slot: bool = False) -> Found:
    """A file's links, and their networks unless they are ready benefits. No kernel is loaded."""
    options = Options.of(keywords, every_slot=every_slot)
    with opened(path, options.member) as source:
        kind = guess(source)
        remark(FORMATS[kind].title, first=True)
        if kind in ("text", "xlsx"):
            from fastclique.files._tables import read_table

            links = read_table(source, kind, options)
        else:
            with open_variables(source, kind) as variables:
                links = read_arrays(variables, options)
        return links, networks_of(links, options)


def _from_memory(links: Any, keywords: dict[str, Any], *, every_slot: bool) -> Found:
    names = [name for name in keywords if name in FIELDS and name not in RADIO_OPTIONS]
    arrays = {name: keywords.pop(name) for name in names}
    options = Options.of(keywords, every_slot=every_slot)
    options.refuse(["member"], "arrays in memory")
    for name, (option, _) in IN_DECIBELS.items():
        if arrays.get(name) is not None and getattr(options, option) is not None:
            raise ValueError(f"Both {name} and {option} were given: choose one.")
    if isinstance(links, Mapping):
        arrays = {**links, **arrays}
    elif links is not None:
        if twice := [unit for unit in UNITS if arrays.get(unit) is not None]:
            raise ValueError(f"The links were given both first and as {twice[0]}: choose one.")
        arrays[options.unit or "gain"] = links
    with reading(""):
        found = read_arrays(in_memory(arrays), options)
        return found, networks_of(found, options)
