"""`max_weight_clique` against Cliquer, Trimble's solver and NetworkX, on one thread."""

import csv
import gzip
import statistics

import numpy as np
import pytest

import fastclique as fc
from bench import clique_peers as peers
from bench.clique_graphs import FLOAT_UNIT, as_integers, random_graph, rounded_rates
from bench.timing import duration, times

TITLE = "Cliques: reading and solving"
SUMMARY = "Cliques: summary"
PEER_LIMIT, NETWORKX_LIMIT = 10.0, 35.0

PUBLISHED = [
    *("brock200_1", "C125.9", "hamming8-4", "johnson16-2-4", "09-19-4-6", "055"),
    *("p_hat300-3", "p_hat700-2", "san400_0.7_1", "sanr200_0.9", "DSJC500_5", "C250.9"),
    *("05-16-4-5", "in201", "ref-25-25-00", "053"),
]
RANDOM = [(2000, 0.1), (800, 0.3), (400, 0.5), (200, 0.7), (150, 0.9), (170, 0.95), (220, 0.98)]
SCHEDULING = [(30, 3, 4), (10, 4, 8), (14, 7, 5)]
# The published graphs that NetworkX is known to finish, and random ones small enough for it.
SMALLER = [(1000, 0.1), (400, 0.3), (220, 0.5), (130, 0.7), (95, 0.9), (100, 0.95), (130, 0.98)]
FOR_NETWORKX = [
    *("brock200_1", "C125.9", "hamming8-4", "johnson16-2-4", "05-16-4-5", "in201"),
    *("ref-25-25-00", "055", *SCHEDULING[:2]),
    *((*shape, kind) for shape in SMALLER for kind in ("unit", "integer")),
]


@pytest.fixture(scope="module")
def ratios(report):
    """Each graph's ratios to the peers, which are summed up after the last graph."""
    gathered = {"The faster C solver": [], "NetworkX, where it finishes": []}
    yield gathered
    for (peer, values), target in zip(gathered.items(), ("5×; 1×", "300×"), strict=True):
        if values:
            mean, worst = statistics.geometric_mean(values), min(values)
            row = {"Peer": peer, "Graphs": str(len(values)), "Geometric mean": times(mean)}
            report(SUMMARY, {**row, "Worst": times(worst), "Target": target})


@pytest.fixture
def compare(benchmark, report, ratios):
    """Time everyone on a DIMACS file, check their weights, and return that weight."""

    def run(name, path, as_floats=False):
        graph = fc.read_graph(path)
        weights = graph.weights / FLOAT_UNIT if as_floats else None

        def read_and_solve():
            return fc.max_weight_clique(fc.read_graph(path), weights)

        best = benchmark.pedantic(read_and_solve, rounds=3, warmup_rounds=1)
        ours, weight = benchmark.stats["median"], best.weight * (FLOAT_UNIT if as_floats else 1)
        runs = _c_solvers(path, graph.weights)
        ratio = min((each.seconds / ours for each in runs.values()), default=None)
        row = {"Graph": name, "fastclique": duration(ours), **_cells(runs, "Trimble", "Cliquer")}
        if ratio is not None:
            ratios["The faster C solver"].append(ratio)
            row["Ratio"] = times(ratio)

        assert best.optimal and all(each.weight in (None, weight) for each in runs.values())
        report(TITLE, row)
        assert ratio is None or ratio >= 1
        return weight

    return run


def _c_solvers(path, weights):
    """Only the faster matters, so Cliquer is stopped soon after it has lost."""
    first = _typical(lambda: peers.trimble(path, PEER_LIMIT))
    limit = PEER_LIMIT if first is None else min(1.5 * first.seconds + 0.2, PEER_LIMIT)
    runs = {"Trimble": first, "Cliquer": _typical(lambda: peers.cliquer(path, weights, limit))}
    return {name: run for name, run in runs.items() if run is not None}


def _typical(start):
    """The median of three runs, if they are short."""
    run = start()
    if run is None or run.weight is None or run.seconds > 0.5:
        return run
    return sorted([run, start(), start()], key=lambda each: each.seconds)[1]


def _cells(runs, *names):
    cells = dict.fromkeys(names, "")
    for name in cells.keys() & runs.keys():
        cells[name] = ("over " if runs[name].weight is None else "") + duration(runs[name].seconds)
    return cells


def _scheduling_name(size):
    return "scheduling " + "×".join(map(str, size))


def _published(data, name):
    with (data / "graphs" / "optima.csv").open() as table:
        return next(row for row in csv.DictReader(table) if row["file"].startswith(name))


@pytest.mark.parametrize("name", PUBLISHED)
def test_published_graphs(compare, data, quick, tmp_path, name):
    if quick and name not in PUBLISHED[:4]:
        pytest.skip("not in the quick subset")
    row = _published(data, name)
    path = tmp_path / f"{name}.clq"
    path.write_bytes(gzip.decompress((data / "graphs" / row["file"]).read_bytes()))
    assert compare(name, path) == int(row["optimum"])


@pytest.mark.parametrize("kind", ["unit", "integer", "float"])
@pytest.mark.parametrize(("n", "density"), RANDOM)
def test_random_graphs(compare, quick, tmp_path, n, density, kind):
    if quick and (kind, density) not in [("unit", 0.5), ("integer", 0.7), ("float", 0.9)]:
        pytest.skip("not in the quick subset")
    graph = random_graph(n, density, kind)
    path = peers.write_dimacs(tmp_path / "random.clq", graph, as_integers(graph.weights))
    compare(f"random {n}, {density}, {kind}", path, as_floats=kind == "float")


@pytest.mark.parametrize("size", SCHEDULING, ids=str)
def test_scheduling_graphs(compare, quick, tmp_path, size):
    if quick and size != SCHEDULING[-1]:
        pytest.skip("not in the quick subset")
    weights = as_integers(rounded_rates(size, 0))
    path = peers.write_dimacs(tmp_path / "drop.clq", fc.scheduling_graph(*size), weights.ravel())
    weight = compare(_scheduling_name(size), path)
    assert weight == fc.schedule(weights, blanking=True).value


@pytest.mark.parametrize("case", FOR_NETWORKX, ids=str)
def test_against_networkx(benchmark, report, ratios, quick, request, case):
    """Both get a graph that is already built. NetworkX takes integer weights only."""
    if quick and case not in ("C125.9", (100, 0.95, "integer")):
        pytest.skip("not in the quick subset")
    if isinstance(case, str):
        data = request.getfixturevalue("data")
        name, graph = case, fc.read_graph(data / "graphs" / _published(data, case)["file"])
    elif case in SCHEDULING:
        name, weights = _scheduling_name(case), as_integers(rounded_rates(case, 0))
        graph = fc.scheduling_graph(*case).with_weights(weights.ravel())
    else:
        name, graph = "random {}, {}, {}".format(*case), random_graph(*case)
    best = benchmark.pedantic(fc.max_weight_clique, [graph], rounds=5, warmup_rounds=1)
    ours, run = benchmark.stats["median"], peers.networkx(graph, graph.weights, NETWORKX_LIMIT)
    assert best.optimal and run.weight in (None, best.weight)
    row = {"Graph": name, "fastclique": duration(ours), **_cells({"NetworkX": run}, "NetworkX")}
    if run.weight is not None:
        ratios["NetworkX, where it finishes"].append(run.seconds / ours)
        row["Ratio"] = times(run.seconds / ours)
    report("Cliques: the search alone, against NetworkX", row)


@pytest.mark.parametrize("seed", range(5))
def test_the_clique_method_on_a_tight_network(benchmark, report, quick, tmp_path, seed):
    """Trimble's solver has no fixed size, so its problem is the easier one, with blanking."""
    if quick and seed:
        pytest.skip("not in the quick subset")
    size = (25, 21, 5)
    rates = rounded_rates(size, seed)
    plan = benchmark.pedantic(fc.schedule, [rates], {"method": "clique"}, rounds=3, warmup_rounds=1)
    assert plan.optimal and np.isclose(plan.value, fc.schedule(rates).value, rtol=1e-9)
    ours = benchmark.stats["median"]
    row = {"Seed": str(seed), 'method="clique"': duration(ours)}

    weights = as_integers(rates).ravel()
    path = peers.write_dimacs(tmp_path / "drop.clq", fc.scheduling_graph(*size), weights)
    if (run := peers.trimble(path, 2.0 if quick else PEER_LIMIT)) is not None:
        blanked = fc.schedule(rates, method="clique", blanking=True)
        assert run.weight in (None, blanked.value * FLOAT_UNIT)
        ratio = ("over " if run.weight is None else "") + times(run.seconds / ours)
        row |= {**_cells({"Trimble": run}, "Trimble"), "Ratio": ratio, "Target": "5×"}
    report("Cliques: the scheduling graph at 25×21×5", row)
