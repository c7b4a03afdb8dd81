"""Power control for links that share one zone."""

from fastclique.power.links._control import power_control
from fastclique.power.links._many import power_control_many
from fastclique.power.links._results import LinkPowers, LinkPowersBatch

__all__ = ["LinkPowers", "LinkPowersBatch", "power_control", "power_control_many"]
