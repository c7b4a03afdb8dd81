"""Other clique solvers. The C programs are timed as whole processes, reading included."""

import os
import re
import shutil
import signal
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from time import perf_counter

import numpy as np

import fastclique as fc

_CLIQUER_LARGEST_TOTAL = 2**31 - 1  # it aborts when all the weights together pass this


@dataclass(frozen=True)
class Run:
    """A peer's answer. Without a weight it was stopped, and would need more than `seconds`."""

    weight: int | None
    seconds: float


def write_dimacs(path: Path, graph: fc.Graph, weights: np.ndarray | None) -> Path:
    edges = (graph.edges() + 1).tolist()
    with path.open("w") as file:
        file.write(f"p edge {graph.n} {len(edges)}\n")
        if weights is not None:
            file.writelines(f"n {v} {weight}\n" for v, weight in enumerate(weights.tolist(), 1))
        file.writelines(f"e {u} {v}\n" for u, v in edges)
    return path


def cliquer(path: Path, weights: np.ndarray, limit: float) -> Run | None:
    """None if it is not installed, or cannot take these weights."""
    if not shutil.which("cliquer") or sum(weights.tolist()) > _CLIQUER_LARGEST_TOTAL:
        return None
    return _process(["cliquer", "-q", "-q", "-w", str(path)], r"(\d+)\s*$", limit)


def trimble(path: Path, limit: float) -> Run | None:
    """Trimble's `colour_order`, or None unless FASTCLIQUE_TRIMBLE names that program."""
    if not (program := os.environ.get("FASTCLIQUE_TRIMBLE")):
        return None
    return _process([program, "-q", "-o-5", str(path)], r"Weight of max clique: (\d+)", limit)


def momc(path: Path, limit: float) -> Run | None:
    """Li, Jiang and Manyà's solver for unweighted graphs, if FASTCLIQUE_MOMC names it."""
    if not (program := os.environ.get("FASTCLIQUE_MOMC")):
        return None
    return _process([program, str(path)], r"Max_CLQ (\d+)", limit, success=1)


def _process(command: list[str], weight_pattern: str, limit: float, success: int = 0) -> Run:
    started = perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        run = _limited(lambda: _weight_in(process, weight_pattern, success), limit)
        process.kill()
    return run if run.weight is None else Run(run.weight, perf_counter() - started)


def _weight_in(process: subprocess.Popen[str], pattern: str, success: int) -> int:
    found = re.search(pattern, output := process.communicate()[0])
    assert found and process.returncode == success, f"{process.args!r} failed: {output}"
    return int(found[1])


def networkx(graph: fc.Graph, weights: np.ndarray, limit: float) -> Run:
    """The search alone, on a graph that is already built."""
    import networkx as nx

    built = nx.Graph()
    built.add_nodes_from((v, {"weight": weight}) for v, weight in enumerate(weights.tolist()))
    built.add_edges_from(graph.edges().tolist())
    return _limited(lambda: nx.max_weight_clique(built, backend="networkx")[1], limit)


def _limited(solve: Callable[[], int], limit: float) -> Run:
    """An alarm stops it: `subprocess` polls for its own time-out, which adds to short runs."""

    def stop(*_: object) -> None:
        raise TimeoutError

    previous = signal.signal(signal.SIGALRM, stop)
    started = perf_counter()
    signal.setitimer(signal.ITIMER_REAL, limit)
    try:
        return Run(solve(), perf_counter() - started)
    except TimeoutError:
        return Run(None, limit)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
