"""From links, in whatever unit, to networks: their slots, zones, power and noise."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastclique.errors import FormatError
from fastclique.files._arrays.axes import arrange_power
from fastclique.files._limits import check_entries
from fastclique.files._links import IN_DECIBELS, Floats, Links, Names, from_db, from_dbm
from fastclique.files._messages import caution, counted, listed, remark
from fastclique.files._options import RADIO_OPTIONS, Options
from fastclique.radio import Network

_RECEIVED = ("rsrp_dbm", "rsrp_w")
_STATION_AXES = {"power": 0, "station_xy": 0, "station_azimuth_deg": 0, "mean_gain": 1}
# Gains above the first are of no real link, and no receiver sees a ratio above the second.
_NORMALISED_GAIN, _ABSURD_SNR = 0.1, 1e9
_THERMAL_NOISE = 1e-11  # watts: more than a receiver has, even over 100 MHz


def networks_of(links: Links, options: Options) -> list[Network] | None:
    """A network for each slot, or None for ready benefits. `links` is made to match them."""
    _choose_slot(links, options)
    if links.unit == "benefit":
        options.refuse((*RADIO_OPTIONS, "power_axes"), "ready benefits")
    else:
        _complete_radio(links, options)
    if options.drop_unheard:
        _drop_unheard(links)
    _repeat_zones(links, options.zones)
    sizes = zip(links.values.shape, ("slot", "user", "station", "zone"), strict=True)
    remark(" × ".join(counted(*size) for size in list(sizes)[len(links.values) == 1 :]))
    try:
        networks = None if links.unit == "benefit" else _networks(links, options)
    except ValueError as error:
        raise FormatError(str(error)) from None
    links.values = links.values[0] if len(links.values) == 1 else links.values
    return networks


def _choose_slot(links: Links, options: Options) -> None:
    count, times, slot = len(links.values), links.slot_names or (), options.slot
    if options.time is not None:
        wanted = _as_time(options.time)
        slot = next((place for place, time in enumerate(times) if _as_time(time) == wanted), None)
        if slot is None:
            raise FormatError(f"no row has the time {options.time}: the times are {listed(times)}.")
    if slot is not None and slot >= count:
        raise FormatError(f"there is no slot {slot}: the slots count from 0 to {count - 1}.")
    if slot is not None:
        remark(f"slot {slot} of {count}" + (f", at the time {times[slot]}" if times else ""))
        links.values = links.values[slot : slot + 1].copy()
    elif count > 1 and not options.every_slot:
        other = 'fields={"zone": "TITLE"}' if times else "axes=..."
        raise FormatError(
            f"the links have {count:,} slots. Choose one with slot=0"
            + (f" or time={times[0]}" if times else "")
            + f", or give them all to fastclique simulate or read_slots. If they are not slots, "
            f"say what they are, as with {other}."
        )


def _as_time(time: Any) -> float | str:
    try:
        return float(str(time).replace(",", "."))
    except ValueError:
        return str(time)


def _complete_radio(links: Links, options: Options) -> None:
    """The options take the place of the file's own power, noise and gap."""
    radio, users = links.extras, links.values.shape[1]
    for name, (option, convert) in IN_DECIBELS.items():
        if (decibels := getattr(options, option)) is not None:
            links.in_dbm |= name != "sinr_gap"
            names = links.station_names if name == "power" else links.user_names
            radio[name] = convert(_by_name(option, decibels, names))
    if links.unit in _RECEIVED:
        radio.setdefault("power", np.ones(()))  # The rates depend on the received power alone.
    if missing := [name for name in ("power", "noise") if name not in radio]:
        raise FormatError(
            f"there is no {' and no '.join(missing)}. "
            f"Pass {' and '.join(f'{name}_dbm=...' for name in missing)} in dBm for one zone. "
            f'If it has another name there, give that, as in fields={{"{missing[0]}": "NAME"}}.'
        )
    radio["power"] = arrange_power(radio["power"], links.values.shape, options, matlab=links.matlab)
    noise = radio["noise"] = np.asarray(radio["noise"])
    if noise.size != 1:
        is_vector = noise.shape[:1] == (users,) or (links.matlab and noise.shape == (1, users))
        if noise.size != users or not is_vector:
            raise FormatError(
                f"noise has shape {noise.shape}: it must be one number, or one for each of the "
                f"{users} users. If the axes are in another order, pass axes=..."
            )
        radio["noise"] = noise.ravel()
        remark("noise for each user")
    given = options.noise_dbm is not None and links.unit in ("rsrp_dbm", "pathloss_db")
    if given and noise.max() > from_dbm(0):
        dbm = 10 * np.log10(noise.max()) + 30
        caution(f"noise_dbm={dbm:g} is above any real signal: check its sign and unit.")


def _by_name(option: str, decibels: Any, names: Names) -> Floats:
    if not isinstance(decibels, Mapping):
        return np.asarray(decibels, float)
    if names is None or set(names) - decibels.keys():
        raise FormatError(f"{option} goes by name, and the links' names are {listed(names or ())}.")
    return np.array([[decibels[name]] for name in names], float)


def _drop_unheard(links: Links) -> None:
    heard = np.flatnonzero(links.heard().any(axis=1))
    if not heard.size:
        raise FormatError("no user hears any station.")
    # Numbered stations keep their numbers, as names.
    names = links.station_names or tuple(map(str, range(links.values.shape[2])))
    links.station_names = tuple(names[station] for station in heard)
    links.values = links.values.take(heard, axis=2)
    for name in _STATION_AXES.keys() & links.extras:
        links.extras[name] = links.extras[name].take(heard, axis=_STATION_AXES[name])


def _repeat_zones(links: Links, zones: int | None) -> None:
    slots, users, stations, own = links.values.shape
    # Power by zone gives zones to gains that have none.
    own = max(own, links.extras["power"].shape[1]) if "power" in links.extras else own
    if zones is not None and own not in (1, zones):
        raise FormatError(f"it has {own} zones of its own: leave out zones={zones}.")
    zones = int(zones or own)
    if zones != links.values.shape[3]:
        check_entries("users × stations × zones", (slots * users, stations, zones))
        links.values, links.zone_names = links.values.repeat(zones, axis=3), None


def _networks(links: Links, options: Options) -> list[Network]:
    names = {"user_names": links.user_names, "station_names": links.station_names}
    radio = {**links.extras, **names}
    networks = [Network(gain, **radio) for gain in _gain(links, radio["power"])]
    gain, strongest = networks[0].gain, float(networks[0].gain.max())
    if strongest > _NORMALISED_GAIN and links.unit not in _RECEIVED and not options.trust_values:
        typical = float(np.median(gain[gain > 0]))
        snr = typical * float(radio["power"].max()) / float(radio["noise"].min())
        is_physical = links.in_dbm or radio["noise"].max() < _THERMAL_NOISE
        if is_physical and snr > _ABSURD_SNR and typical > _NORMALISED_GAIN**3:
            caution(
                f"gains reach {strongest:.3g}, so the channel looks normalised, with no path loss. "
                f"At this power and noise, a typical link has an SNR of "
                f"{10 * np.log10(snr):.0f} dB. "
                "Give real gains, or power and noise in the ratio of the SNR that you mean, or "
                "pass trust_values=True."
            )
    return networks


def _gain(links: Links, power: Floats) -> NDArray[Any]:
    values = links.values
    if values.dtype.kind == "c" or links.unit == "gain":
        return values
    if links.unit == "h":
        return values.astype(complex)
    if links.unit in _RECEIVED:
        if not np.all(power > 0):
            raise ValueError(f"{links.unit} needs a positive power in every zone.")
        with np.errstate(over="ignore", invalid="ignore"):
            return (values if links.unit == "rsrp_w" else from_dbm(values)) / power
    return from_db(values if links.unit == "gain_db" else -values)
