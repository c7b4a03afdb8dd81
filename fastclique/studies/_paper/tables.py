"""The numbers behind the curves, and the paper's claims beside what was measured."""

from typing import NamedTuple

from fastclique._saving import FilePath
from fastclique.files._csv import write_csv
from fastclique.studies._paper.experiments import EXPERIMENTS, Experiment, curves, levels_db
from fastclique.studies._sweep import Sweep


def write_curves(path: FilePath, experiment: Experiment, sweep: Sweep) -> None:
    """A row for each level of shadowing, method and point."""
    rows = []
    for method in (*experiment.methods, "blanking", "idle"):
        rates, losses = (curves(experiment, sweep, name) for name in (method, f"{method}_loss"))
        for level, rate, loss in zip(levels_db(sweep), rates, losses, strict=True):
            columns = zip(experiment.values, *rate, *loss, strict=True)
            rows += [[method, level, *row, len(sweep.seeds)] for row in columns]
    figures = [
        f"{name}{end}" for name in ("sum_rate", "loss_percent") for end in ("", "_low", "_high")
    ]
    write_csv(path, ["method", "shadowing_db", experiment.axis, *figures, "drops"], rows)


class Measure(NamedTuple):
    """A result in percent, at one value of a figure's axis or, with None, over all of them."""

    text: str
    figure: int
    result: str
    at: float | None = None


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
    experiment = EXPERIMENTS[measure.figure]
    levels = curves(experiment, sweep, measure.result)
    if measure.at is None:
        return [f"{mean.min():z.2f} to {mean.max():z.2f}" for mean, _, _ in levels]
    point = levels[:, :, experiment.values.index(measure.at)]
    digits = 1 if measure.result == "blanking_wins" else 3
    return [f"{mean:z.{digits}f} ± {high - mean:.{digits}f}" for mean, _, high in point]
