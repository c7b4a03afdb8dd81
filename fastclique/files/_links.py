"""What every reader produces: a value for each link in the file's own unit, and the rest."""

from collections.abc import Iterable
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
}
UNITS = tuple(NOT_HEARD)


@dataclass
class Links:
    """`values` is (U, B, Z), real or complex. `extras` holds other arguments of `Network`."""

    values: NDArray[Any]
    unit: str
    user_names: Names = None
    station_names: Names = None
    zone_names: Names = None
    extras: dict[str, Any] = field(default_factory=dict)

    def heard(self) -> NDArray[np.bool_]:
        """(B, Z): whether any user hears each zone."""
        return np.asarray((self.values != NOT_HEARD[self.unit]).any(axis=0))


def from_db(decibels: Any) -> Any:
    """The linear ratio. An overflow gives infinity, which `Network` refuses."""
    with np.errstate(over="ignore"):
        return np.power(10.0, np.divide(decibels, 10))


def from_dbm(dbm: Any) -> Any:
    """Watts."""
    return from_db(dbm - 30)


def quoted(text: str) -> str:
    """Text from a file, fit to stand in a message."""
    return repr(text if len(text) <= 40 else text[:37] + "...")


def listed(names: Iterable[str]) -> str:
    """The first few of some names from a file."""
    names = list(names)
    more = f" and {len(names) - 12} more" if len(names) > 12 else ""
    return ", ".join(map(quoted, names[:12])) + more if names else "nothing"
