"""The numbers behind the curves, and the paper's claims beside what was measured."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fastclique._saving import FilePath
from fastclique.files._csv import write_csv
from fastclique.studies._paper import power
from fastclique.studies._paper.experiments import EXPERIMENTS, curves, levels_db
from fastclique.studies._sweep import Sweep


def write_table(path: FilePath, number: int, sweep: Sweep) -> None:
    if number == power.FAIRNESS:
        write_csv(path, ["method", "shadowing_db", "percentile", "throughput"], _percentiles(sweep))
        return
    if number == power.GAIN:
        experiment, change = power.NETWORKS, "gain"
        methods = [*power.SEARCHES, "optimal", "uncoordinated"]
    else:
        experiment, change = EXPERIMENTS[number], "loss"
        methods = [*experiment.methods, "blanking", "idle"]
    rows = []
    for method in methods:
        rates, changes = (curves(experiment, sweep, n) for n in (method, f"{method}_{change}"))
        for level, rate, percent in zip(levels_db(sweep), rates, changes, strict=True):
            columns = zip(experiment.values, *rate, *percent, strict=True)
            rows += [[method, level, *row, len(sweep.seeds)] for row in columns]
    figures = [
        name + end for name in ("sum_rate", f"{change}_percent") for end in ("", "_low", "_high")
    ]
    write_csv(path, ["method", "shadowing_db", experiment.axis, *figures, "drops"], rows)


def _percentiles(sweep: Sweep) -> Iterator[list[object]]:
    for level, runs in zip(levels_db(sweep), power.throughputs(sweep), strict=True):
        for scheme, rates in zip(power.SCHEMES, runs, strict=True):
            for percent, rate in enumerate(np.percentile(rates, range(101))):
                yield [scheme, level, percent, rate]


class Measure(NamedTuple):
    """A result in percent, at one value of a figure's axis or, with None, over all of them."""

    text: str
    figure: int
    result: str
    at: float | str | None = None


CLAIMS = {
    "Greedy is near optimal in low shadowing, and falls behind in high": [
        Measure("Greedy's loss", 4, "greedy_loss"),
        Measure("Greedy's loss", 5, "greedy_loss"),
        Measure("Greedy's loss", 7, "greedy_loss"),
    ],
    "It falls further behind with more users or zones": [
        Measure("Greedy's loss at U = 5", 4, "greedy_loss", 5),
        Measure("Greedy's loss at U = 30", 4, "greedy_loss", 30),
        Measure("Greedy's loss at Z = 1", 5, "greedy_loss", 1),
        Measure("Greedy's loss at Z = 12", 5, "greedy_loss", 12),
    ],
    "p = 0.3 is enough": [
        Measure("Its loss", 6, "top_loss", 0.3),
        Measure("Greedy's loss", 6, "greedy_loss", 0.3),
    ],
    "p = 0.14, 0.07 and 0.035 lose 0%, 1% and 12% to greedy": [
        *(
            Measure(f"Loss to greedy at p = {p}", 7, f"top_{p}_loss_to_greedy")
            for p in (0.14, 0.07, 0.035)
        ),
        Measure("The last, before completion", 7, "top_0.035_bare_loss_to_greedy"),
    ],
    "Blanking never wins": [
        Measure("Drops that it wins", 4, "blanking_wins"),
        Measure("Drops that it wins", 6, "blanking_wins", 1.0),
        Measure("Drops that it wins at U = 25", 7, "blanking_wins", 25),
        Measure("Drops that it wins at U = 50", 7, "blanking_wins", 50),
        Measure("Drops that it wins at U = 100", 7, "blanking_wins", 100),
        Measure("Its loss (a gain is negative)", 7, "blanking_loss"),
    ],
    "(The paper has no baseline)": [
        Measure(text, figure, result)
        for figure in (4, 7)
        for text, result in (
            ("The baseline's loss", "uncoordinated_loss"),
            ("The same, if empty stations idle", "idle_loss"),
        )
    ],
    "(The paper fixes the powers)": [
        *(Measure(f"Gain in sum rate, {name}", 8, f"{name}_gain") for name in power.SEARCHES),
        *(
            Measure(f"Gain in {text}, {scheme}", 9, result, scheme)
            for text, result in (
                ("geometric mean", "geometric_mean"),
                ("5th percentile", "percentile5"),
            )
            for scheme in ("continuous", "on-off")
        ),
    ],
}


def claim_rows(sweeps: dict[int, Sweep]) -> list[list[str]]:
    """The header, then a row for each measure whose figure was run."""
    levels = levels_db(next(iter(sweeps.values())))
    rows = [["The paper's claim", "Figure", "Measured, in %", *(f"{db:g} dB" for db in levels)]]
    for claim, measures in CLAIMS.items():
        for i, measure in enumerate(each for each in measures if each.figure in sweeps):
            cells = _cells(measure, sweeps[measure.figure])
            rows.append(["" if i else claim, str(measure.figure), measure.text, *cells])
    return rows


def claims(sweeps: dict[int, Sweep]) -> str:
    """The claims as a Markdown table."""
    header, *rows = claim_rows(sweeps)
    lines = [header, ["---"] * len(header), *rows]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def _cells(measure: Measure, sweep: Sweep) -> list[str]:
    if isinstance(measure.at, str):  # a scheme of Figure 9, against the fixed-power optimum
        means, schemes = sweep.mean(measure.result), [point["scheme"] for point in sweep.points]
        ours, fixed = (means[np.equal(schemes, name)] for name in (measure.at, "optimal"))
        return [f"{100 * (a / b - 1):z.1f}" if b else "-" for a, b in zip(ours, fixed, strict=True)]
    experiment = EXPERIMENTS.get(measure.figure, power.NETWORKS)
    levels = curves(experiment, sweep, measure.result)
    if measure.at is None:
        return [f"{mean.min():z.2f} to {mean.max():z.2f}" for mean, _, _ in levels]
    point = levels[:, :, experiment.values.index(measure.at)]
    digits = 1 if measure.result == "blanking_wins" else 3
    return [f"{mean:z.{digits}f} ± {high - mean:.{digits}f}" for mean, _, high in point]
