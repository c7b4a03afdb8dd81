"""The sector antenna of 3GPP TR 38.901: a column of elements, steered downwards."""

from typing import NamedTuple

import numpy as np

from fastclique.radio import _checks
from fastclique.radio._checks import Floats

AZIMUTHS_DEG = np.array([30.0, 150.0, 270.0])

_PEAK_DBI = 8.0
_BEAM_DEG = 65.0  # between the half-power points, both across and up
_BACK_DB = 30.0


class Antenna(NamedTuple):
    tilt_deg: float = 12.0
    elements: int = 10

    def gain(self, offset_m: Floats, rise_m: float | Floats) -> Floats:
        """(U, sites, 3) linear gains, to users `offset_m` from each site and `rise_m` below it."""
        east, north = offset_m[..., 0], offset_m[..., 1]
        down = np.arctan2(rise_m, np.hypot(east, north))
        aside_deg = (
            np.degrees(np.arctan2(north, east))[..., None] - AZIMUTHS_DEG + 180
        ) % 360 - 180
        loss_db = 12 * (np.degrees(down)[..., None] ** 2 + aside_deg**2) / _BEAM_DEG**2
        element = 10 ** ((_PEAK_DBI - np.minimum(loss_db, _BACK_DB)) / 10)
        phase = np.pi * (np.sin(down) - np.sin(np.radians(self.tilt_deg)))
        column = sum(np.exp(1j * k * phase) for k in range(self.elements))
        return element * (np.abs(column) ** 2 / self.elements)[..., None]


def choose_antenna(sectors: int, tilt_deg: float | None, elements: int | None) -> Antenna | None:
    """The antenna of each sector, or None for a site that radiates evenly."""
    if _checks.count("sectors", sectors) not in (1, len(AZIMUTHS_DEG)):
        raise ValueError(f"sectors is {sectors}: a site has 1 or 3.")
    if sectors == 1:
        if tilt_deg is not None or elements is not None:
            raise ValueError("tilt_deg and antenna_elements shape a sector: pass sectors=3 too.")
        return None
    antenna = Antenna()
    if tilt_deg is not None:
        antenna = antenna._replace(tilt_deg=_checks.finite("tilt_deg", tilt_deg))
    if abs(antenna.tilt_deg) > 90:
        raise ValueError(
            f"tilt_deg is {tilt_deg:g}: it is the angle below the horizon, within ±90. "
            "A zenith angle of 102° is a tilt of 12."
        )
    if elements is not None:
        antenna = antenna._replace(elements=_checks.count("antenna_elements", elements))
    return antenna
