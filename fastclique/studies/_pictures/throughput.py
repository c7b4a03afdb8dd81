"""The distribution of throughput over users."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

_DASHES = ("-", "--", "-.", ":", (0, (7, 2, 1, 2, 1, 2)))
_COLOURS = ("#1f6fb2", "#c8551b", "black", "#2e8b57", "#7b4fa3", "0.5")
_CURVE = "throughput"


def draw_distributions(ax: Axes, curves: dict[str, np.ndarray]) -> None:
    """Curves differ in their dashes, also from those that an earlier call drew."""
    for name, rates in curves.items():
        turn = sum(line.get_gid() == _CURVE for line in ax.lines)
        steps = np.sort(rates)
        summary = f"mean {rates.mean():.3g}, 5th percentile {np.percentile(rates, 5):.3g}"
        ax.step(
            np.r_[steps[0], steps],
            np.linspace(0, 1, len(steps) + 1),
            where="post",
            color=_COLOURS[turn % len(_COLOURS)],
            linestyle=_DASHES[turn % len(_DASHES)],
            label=f"{name}: {summary}".replace("$", r"\$") if name else summary.capitalize(),
            gid=_CURVE,
        )
    ax.update_datalim([(0, 0)])
    ax.set(xlabel="Throughput of a user (bit/s/Hz)", ylabel="Users at or below it", ylim=(0, 1.02))
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    ax.grid(visible=True, color="0.9")
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), frameon=False, handlelength=3)
