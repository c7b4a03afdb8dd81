"""Remake the manual's pictures: `python docs/make_pictures.py [NAME ...]`.

The calibration needs 3GPP's curves, in the folder that FASTCLIQUE_DATA names.
"""

import os
import sys
import tempfile
from pathlib import Path

import numpy as np
from matplotlib.ticker import PercentFormatter
from PIL import Image

import fastclique as fc
from fastclique.cli.demo import demo
from fastclique.studies.plots._curves import STYLES, draw_staggered
from fastclique.studies.plots._print import PAGE_IN, printed

DOCS = Path(__file__).parent
SCREEN_PIXELS = 1430


def munich(folder: Path) -> None:
    demo(plot=folder / "munich.png")


def figures(folder: Path) -> None:
    fc.paper_figures(folder, only=[7, 8, 9], width_in=PAGE_IN)
    print((folder / "claims.md").read_text(encoding="utf-8"))


def calibration(folder: Path) -> None:
    path = Path(os.environ["FASTCLIQUE_DATA"], "radio", "calibration", "r1_165974_6ghz.csv")
    table = np.genfromtxt(path, delimiter=",", names=True, dtype=None, encoding="utf-8")
    table = table[(table["cdf_percent"] > 0) & (table["cdf_percent"] < 100)]
    with printed(folder / "calibration.png") as figure:
        figure.set_size_inches(PAGE_IN, 4.2)
        panels = figure.subplots(2, 2, sharex="col", sharey=True)
        for row, scenario in zip(panels, ("UMa", "UMi"), strict=True):
            net = fc.calibration_network(scenario, users=20_000, seed=0)
            served = np.arange(net.users), net.strongest_station(), 0
            theirs = table[table["scenario"] == f"{scenario}-6GHz"]
            percent = theirs["cdf_percent"]
            levels = {"coupling_gain": net.gain[served], "sinr": net.sinr()[served]}
            for ax, (name, level) in zip(row, levels.items(), strict=True):
                low, mean, high = (theirs[f"{name}_db_{part}"] for part in ("min", "mean", "max"))
                ours = np.percentile(10 * np.log10(level), percent)
                ax.fill_betweenx(percent, low, high, color="0.85", label="Range of 21 companies")
                for turn, (x, label) in enumerate([(mean, "Their mean"), (ours, "fastclique")]):
                    draw_staggered(ax, x, percent, turn, along=percent, label=label, **STYLES[turn])
                worst = np.abs(ours - mean)[(percent >= 5) & (percent <= 95)].max()
                text = f"{scenario}\nWithin {worst:.2f} dB of the mean\nfrom 5% to 95%"
                ax.text(0.03, 0.95, text, transform=ax.transAxes, va="top", size="small")
                ax.grid(color="0.92")
                ax.set_axisbelow(True)
            row[0].set(ylabel="Users at or below it", ylim=(0, 100))
            row[0].yaxis.set_major_formatter(PercentFormatter())
        panels[1, 0].set_xlabel("Coupling gain (dB)")
        panels[1, 1].set_xlabel("SINR (dB)")
        keys = panels[0, 0].get_legend_handles_labels()
        figure.legend(*keys, loc="outside upper center", ncols=3, frameon=False, handlelength=3)
        figure.supxlabel("The companies' results: 3GPP R1-165974, at 6 GHz", size="small")


def keep_for_the_screen(path: Path) -> None:
    """Fewer pixels and colours than print needs, to keep the repository small."""
    with Image.open(path) as picture:
        size = SCREEN_PIXELS, round(picture.height * SCREEN_PIXELS / picture.width)
        small = picture.convert("RGB").resize(size, Image.Resampling.LANCZOS)
    small.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=3).save(DOCS / path.name, optimize=True)


if __name__ == "__main__":
    makers = {maker.__name__: maker for maker in (munich, figures, calibration)}
    with tempfile.TemporaryDirectory() as scratch:
        for name in sys.argv[1:] or makers:
            makers[name](Path(scratch))
        for made in Path(scratch).glob("*.png"):
            keep_for_the_screen(made)
