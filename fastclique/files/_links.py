"""What every reader produces: a value for each link in the file's own unit, and the rest."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Names = tuple[str, ...] | None

# Each unit, with its value for a link that is not heard.
NOT_HEARD = {
    "benefit": -np.inf,
    "gain": 0.0,
    "h": 0.0,
    "gain_db": -np.inf,
    "pathloss_db": np.inf,
    "rsrp_dbm": -np.inf,
    "rsrp_w": 0.0,
}
UNITS = tuple(NOT_HEARD)


@dataclass
class Links:
    """`extras` holds other arguments of `Network`, and `matlab` says that vectors have two axes.

    `values` is real or complex, and (T, U, B, Z) until `networks_of` drops a lone slot's axis.
    """

    values: NDArray[Any]
    unit: str
    user_names: Names = None
    station_names: Names = None
    zone_names: Names = None
    slot_names: Names = None
    matlab: bool = False
    in_dbm: bool = False  # whether power or noise came as a physical level
    extras: dict[str, Any] = field(default_factory=dict)

    def heard(self) -> NDArray[np.bool_]:
        """(B, Z): whether any user hears each zone."""
        heard = self.values != NOT_HEARD[self.unit]
        return np.asarray(heard.reshape(-1, *heard.shape[-2:]).any(axis=0))


def from_db(decibels: Any) -> Any:
    """The linear ratio. An overflow gives infinity, which `Network` refuses."""
    with np.errstate(over="ignore"):
        return np.power(10.0, np.divide(decibels, 10))


def from_dbm(dbm: Any) -> Any:
    """Watts."""
    return from_db(dbm - 30)


# Each linear quantity, with its name in decibels and the way back from those.
IN_DECIBELS = {
    "power": ("power_dbm", from_dbm),
    "noise": ("noise_dbm", from_dbm),
    "sinr_gap": ("sinr_gap_db", from_db),
}
