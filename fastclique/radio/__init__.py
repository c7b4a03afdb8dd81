"""Networks, their layouts and channels, and the SINR and rate of every association."""

from fastclique.radio._calibration import calibration_network
from fastclique.radio._drop import hex_network
from fastclique.radio._fading import fading_gains
from fastclique.radio._link import rates, sinr
from fastclique.radio._network import Network, example_network
from fastclique.radio._pathloss import path_loss_db

__all__ = [
    "Network",
    "calibration_network",
    "example_network",
    "fading_gains",
    "hex_network",
    "path_loss_db",
    "rates",
    "sinr",
]
