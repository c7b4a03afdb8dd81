"""The study of Douik, Dahrouj, Al-Naffouri and Alouini (arXiv:1411.4144), from drops to figures."""

import functools
import inspect
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from fastclique._saving import FilePath, atomic_write
from fastclique.radio import _checks, hex_network
from fastclique.studies._paper import experiments, graph, power, tables
from fastclique.studies._paper.experiments import EXPERIMENTS
from fastclique.studies._sweep import Point, Sweep, monte_carlo
from fastclique.studies.plots import _print
from fastclique.studies.plots._units import checked_unit

PAPERS = (3, *EXPERIMENTS)
NUMBERS = (*PAPERS, power.GAIN, power.FAIRNESS)
FORMATS = ("png", "pdf", "svg")
SHADOWING_DB = (2.0, 12.0)  # ours, on either side of terrain B's 9.6: the paper gives no levels
JOURNALS, CLAIMS = "unfinished*.jsonl", "claims.md"


class _Study(NamedTuple):
    """One sweep, which runs the points of one figure or more, and the name of its file."""

    trial: Callable[..., Any]
    points: dict[int, list[Point]]
    drops: int
    journal: str

    @property
    def every_point(self) -> list[Point]:
        return [point for group in self.points.values() for point in group]


def paper_figures(
    folder: FilePath,
    *,
    drops: int = 1000,
    only: Iterable[int] = PAPERS,
    shadowing_db: Iterable[float] = SHADOWING_DB,
    channel: Mapping[str, Any] | None = None,
    format: str = "png",
    rate_unit: str = "bit/s/Hz",
    width_in: float | None = None,
    seed: int = 0,
    workers: int | None = None,
    executor: Any = None,
    cluster: str | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> dict[int, Sweep]:
    """Draw the paper's figures 3 to 7 into a folder, ready for print, each with a CSV.

    The folder also gets claims.md, which sets the paper's claims beside these measurements. Until
    all is done it holds unfinished*.jsonl, from which the same call resumes.

    Args:
        folder: It is made if need be.
        drops: Random networks at each point of a curve. All methods see the same ones.
        only: The numbers of the figures to draw. 8 and 9 are ours, on power control: its gain
            against the number of users, and the distribution of throughput under fairness. They
            take a tenth and a two-hundredth of the drops, and at least two.
        shadowing_db: The standard deviations to compare, each in a column of the figures.
        channel: Further options of `hex_network`, such as `{"model": "uma", "wrap": True}`.
        format: "png", "pdf" or "svg".
        rate_unit: Of the pictures: "bit/s/Hz" or "Mbit/s". The tables are in bit/s/Hz.
        width_in: In inches. By default a journal's column, 3.5, or 7.16 for three levels or more.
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
    _print.require_matplotlib()  # before the drops are run, so that its lack costs no time
    width = _print.checked_width(width_in, _print.PAGE_IN if len(levels) > 2 else _print.COLUMN_IN)
    channel = experiments.checked_channel(channel)
    usual_hz = inspect.signature(hex_network).parameters["bandwidth_hz"].default
    bandwidth_hz = _checks.positive("bandwidth_hz", channel.get("bandwidth_hz", usual_hz))
    checked_unit(rate_unit, bandwidth_hz)
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)

    studies = _studies(numbers, levels, drops, channel)
    where = {"seed": seed, "workers": workers, "executor": executor, "cluster": cluster}
    sweeps = _run(studies, folder, progress, where)

    from fastclique.studies._paper import draw

    if 3 in numbers:
        example = graph.example()
        graph.write_table(folder / "figure3.csv", example)
        with _print.printed(folder / f"figure3.{format}") as figure:
            draw.graph_figure(figure, _print.checked_width(width_in), example)
    for number, sweep in sweeps.items():
        tables.write_table(folder / f"figure{number}.csv", number, sweep)
        with _print.printed(folder / f"figure{number}.{format}") as figure:
            draw.results_figure(figure, width, number, sweep, rate_unit, bandwidth_hz)
    if sweeps:
        with atomic_write(folder / CLAIMS) as file:
            file.write(tables.claims(sweeps).encode())
    for study in studies:
        (folder / study.journal).unlink()
    return sweeps


def _studies(
    numbers: list[int], levels: list[float], drops: int, channel: dict[str, Any]
) -> list[_Study]:
    studies = []
    if points := {n: EXPERIMENTS[n].points(levels) for n in numbers if n in EXPERIMENTS}:
        trial = functools.partial(experiments.trial, channel)
        studies.append(_Study(trial, points, drops, "unfinished.jsonl"))
    for number, trial, design in (
        (power.GAIN, functools.partial(power.gain_trial, channel), power.gain_study),
        (power.FAIRNESS, functools.partial(power.fairness_trial, channel), power.fairness_study),
    ):
        if number in numbers:
            group, fewer = design(levels, drops)
            studies.append(_Study(trial, {number: group}, fewer, f"unfinished{number}.jsonl"))
    return studies


def _run(
    studies: list[_Study], folder: Path, progress: Any, where: dict[str, Any]
) -> dict[int, Sweep]:
    sizes = [len(study.every_point) * study.drops for study in studies]

    def report(before: int, done: int, _: int) -> None:
        if progress is not None:
            progress(before + done, sum(sizes))

    sweeps: dict[int, Sweep] = {}
    for i, study in enumerate(studies):
        # Refuse a bad channel before anything is saved, and compile before workers are forked.
        first = study.every_point[0]
        study.trial(**(first | {"slots": 1} if "slots" in first else first), seed=0)
        whole = monte_carlo(
            study.trial,
            study.every_point,
            study.drops,
            save=folder / study.journal,
            progress=functools.partial(report, sum(sizes[:i])),
            **where,
        )
        sweeps |= experiments.split(whole, study.points)
    return sweeps


def _numbers(only: Iterable[int]) -> list[int]:
    asked = list(only) if isinstance(only, Iterable) else [only]
    if not asked or any(number not in NUMBERS for number in asked):
        raise ValueError(f"only is {only!r}: choose among the figures 3 to 9.")
    return [number for number in NUMBERS if number in asked]


def _levels(shadowing_db: Any) -> list[float]:
    given = _checks.numbers("shadowing_db", shadowing_db).ravel().tolist()
    if not given:
        raise ValueError("shadowing_db is empty: give one level or more.")
    return sorted({_checks.not_negative("shadowing_db", level) for level in given})
