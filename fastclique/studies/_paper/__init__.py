"""The study of Douik, Dahrouj, Al-Naffouri and Alouini (arXiv:1411.4144), from drops to figures."""

import functools
import importlib
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from fastclique._saving import FilePath, atomic_write
from fastclique.radio import _checks
from fastclique.studies._paper import experiments, graph, tables
from fastclique.studies._paper.experiments import EXPERIMENTS
from fastclique.studies._sweep import Sweep, monte_carlo

NUMBERS = (3, *EXPERIMENTS)
FORMATS = ("png", "pdf", "svg")
SHADOWING_DB = (2.0, 12.0)  # ours, on either side of terrain B's 9.6: the paper gives no levels
JOURNAL, CLAIMS = "unfinished.jsonl", "claims.md"


def paper_figures(
    folder: FilePath,
    *,
    drops: int = 1000,
    only: Iterable[int] = NUMBERS,
    shadowing_db: Iterable[float] = SHADOWING_DB,
    channel: Mapping[str, Any] | None = None,
    format: str = "png",
    seed: int = 0,
    workers: int | None = None,
    executor: Any = None,
    cluster: str | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> dict[int, Sweep]:
    """Draw the paper's figures 3 to 7 into a folder, each with its numbers as CSV.

    The folder also gets claims.md, which sets the paper's claims beside these measurements. Until
    all is done it holds unfinished.jsonl, from which the same call resumes.

    Args:
        folder: It is made if need be.
        drops: Random networks at each point of a curve. All methods see the same ones.
        only: The numbers of the figures to draw.
        shadowing_db: The standard deviations to compare, each in a column of the figures.
        channel: Further options of `hex_network`, such as `{"model": "uma", "wrap": True}`.
        format: "png", "pdf" or "svg".
        seed, workers, executor, cluster, progress: See `monte_carlo`.

    Returns:
        Every drop's results, by figure number. docs/studies.md lists their names and units.

    >>> sweeps = fc.paper_figures("paper", drops=3, only=[5])
    >>> from pathlib import Path
    >>> sorted(file.name for file in Path("paper").iterdir())
    ['claims.md', 'figure5.csv', 'figure5.png']
    """
    numbers, levels = _numbers(only), _levels(shadowing_db)
    _checks.count("drops", drops, least=2)
    if format not in FORMATS:
        raise ValueError(f"format is {format!r}: choose from {', '.join(FORMATS)}.")
    draw = _drawing()
    trial = functools.partial(experiments.trial, experiments.checked_channel(channel))
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)

    sweeps = {}
    if points := {n: EXPERIMENTS[n].points(levels) for n in numbers if n in EXPERIMENTS}:
        every_point = [point for group in points.values() for point in group]
        trial(**every_point[0], seed=0)  # Compile once, here, and not in every worker.
        options: dict[str, Any] = {"workers": workers, "executor": executor, "cluster": cluster}
        whole = monte_carlo(
            trial,
            every_point,
            drops,
            seed=seed,
            save=folder / JOURNAL,
            progress=progress,
            **options,
        )
        sweeps = experiments.split(whole, points)

    if 3 in numbers:
        example = graph.example()
        graph.write_table(folder / "figure3.csv", example)
        draw.save(folder / f"figure3.{format}", draw.graph_figure(example))
    for number, sweep in sweeps.items():
        tables.write_curves(folder / f"figure{number}.csv", EXPERIMENTS[number], sweep)
        draw.save(folder / f"figure{number}.{format}", draw.curves_figure(number, sweep))
    if sweeps:
        with atomic_write(folder / CLAIMS) as file:
            file.write(tables.claims(sweeps).encode())
        (folder / JOURNAL).unlink()
    return sweeps


def _numbers(only: Iterable[int]) -> list[int]:
    asked = list(only) if isinstance(only, Iterable) else [only]
    if not asked or any(number not in NUMBERS for number in asked):
        raise ValueError(f"only is {only!r}: choose among the figures 3, 4, 5, 6 and 7.")
    return [number for number in NUMBERS if number in asked]


def _levels(shadowing_db: Any) -> list[float]:
    given = _checks.numbers("shadowing_db", shadowing_db).ravel().tolist()
    if not given:
        raise ValueError("shadowing_db is empty: give one level or more.")
    return sorted({_checks.not_negative("shadowing_db", level) for level in given})


def _drawing() -> Any:
    """Asked for before the drops are run, so that a missing library costs no time."""
    try:
        return importlib.import_module(f"{__name__}.draw")
    except ImportError as error:
        raise ImportError(f"Figures need Matplotlib: pip install matplotlib. ({error})") from None
