"""`fastclique figures`: the paper's study, from random drops to pictures and tables."""

import functools
from pathlib import Path
from typing import Annotated

import typer

import fastclique as fc
from fastclique.cli._options import RateUnit, Width
from fastclique.cli._output import console, note
from fastclique.cli._progress import progress_bars
from fastclique.radio._pathloss import MODELS
from fastclique.studies._paper import CLAIMS, FORMATS, JOURNALS, NUMBERS, SHADOWING_DB, tables

_LEVELS = " and ".join(f"{level:g}" for level in SHADOWING_DB)


def figures(
    *,
    out: Annotated[Path, typer.Option(metavar="FOLDER", help="Where the figures and tables go.")],
    drops: Annotated[int, typer.Option(metavar="N", help="Random networks at each point.")] = 1000,
    only: Annotated[
        list[int] | None, typer.Option(metavar="3..9", help="Draw just this figure. Repeatable.")
    ] = None,
    shadowing_db: Annotated[
        list[float] | None,
        typer.Option(metavar="DB", help=f"A level to compare. Repeatable; by default {_LEVELS}."),
    ] = None,
    model: Annotated[str, typer.Option(metavar="NAME", help=f"{', '.join(MODELS)}.")] = "sui-b",
    wrap: Annotated[bool, typer.Option("--wrap", help="Wrap the layout around.")] = False,
    format: Annotated[str, typer.Option(metavar="|".join(FORMATS), help="Of pictures.")] = "png",
    rate_unit: RateUnit = "bit/s/Hz",
    width_in: Width = None,
    seed: Annotated[int, typer.Option(metavar="N", help="The seed of the drops.")] = 0,
    workers: Annotated[int | None, typer.Option(metavar="N", help="Processes to use.")] = None,
    cluster: Annotated[
        str | None, typer.Option(metavar="local|ADDRESS", help="Start or join a Dask cluster.")
    ] = None,
) -> None:
    """Redo the paper's figures, test its claims, and show what power control adds."""
    try:
        with progress_bars("drops", announce=True) as show:
            sweeps = fc.paper_figures(
                out,
                drops=drops,
                only=only or NUMBERS,
                shadowing_db=shadowing_db or SHADOWING_DB,
                channel={"model": model, "wrap": wrap},
                format=format,
                rate_unit=rate_unit,
                width_in=width_in,
                seed=seed,
                workers=workers,
                cluster=cluster,
                progress=functools.partial(show, "Scheduling"),
            )
    except KeyboardInterrupt:
        if any(out.glob(JOURNALS)):
            note(f"Finished drops are in {out / JOURNALS}: the same command resumes from them.")
        raise
    if sweeps:
        _print_claims(sweeps)
    note(f"Saved the figures and their tables{f', with {CLAIMS},' if sweeps else ''} in {out}.")


def _print_claims(sweeps: dict[int, fc.Sweep]) -> None:
    from rich.table import Table

    (_, *titles), *rows = tables.claim_rows(sweeps)
    table = Table(titles[1], box=None, pad_edge=False)
    for title in (titles[0], *titles[2:]):
        table.add_column(title, justify="right", no_wrap=True)
    for claim, figure, measure, *cells in rows:
        if claim:
            table.add_row(f"\n{claim}:", style="bold")
        table.add_row(f"  {measure}", figure, *cells)
    console().print(table)
