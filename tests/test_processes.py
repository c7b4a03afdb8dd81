"""What only a process of its own can show: imports, other processors, signals."""

import os
import signal

import pytest

from tests.processes import COUNT_COMPILES, output, start

GREEDY = "print(fc.schedule([[[3], [2]], [[2], [0]]], method='greedy').value)"
ALL_KERNELS = """
net = fc.hex_network(6, 3, 2, seed=1)
for method in fc.METHODS:
    print(fc.schedule(net.rates(), method=method).assignment.tolist())
"""
AWKWARD = """
from tests.scheduling.oracles import value_of, varied
for seed in range({count}):
    for method in ("optimal", "greedy", "top"):
        print(value_of(varied(seed, (9, 5, 9)), method=method, blanking=seed % 2 == 1))
"""


def test_importing_the_package_imports_nothing_heavy():
    heavy = "{'numba', 'scipy', 'matplotlib', 'rich', 'typer'}"
    assert output(f"print({heavy} & set(sys.modules))") == ["set()"]


def test_the_reference_back_end_gives_the_same_answers_without_numba():
    twins = output(ALL_KERNELS + "print('numba' in sys.modules)", FASTCLIQUE_BACKEND="reference")
    assert twins == [*output(ALL_KERNELS), "False"]


def test_a_warm_cache_serves_a_new_process():
    first = output(ALL_KERNELS)
    assert output(COUNT_COMPILES + ALL_KERNELS) == [*first, "loaded"]


def test_greedy_does_not_bring_in_the_exact_search():
    assert output(
        GREEDY + "\nprint(any('search' in m and 'kernels' in m for m in sys.modules))"
    ) == [
        "3.0",
        "False",
    ]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_forked_workers_solve_after_their_parent_has_used_threads():
    program = """
import multiprocessing
stack = np.random.default_rng(0).random((16, 6, 3, 3))
def solve(i):
    clique = fc.max_weight_clique(fc.scheduling_graph(6, 3, 3), stack[i].ravel(), workers=2)
    return fc.schedule_many(stack, workers=2)[i], round(clique.weight, 9)
expected = [solve(i) for i in range(16)]
with multiprocessing.get_context("fork").Pool(2) as pool:
    print(pool.map(solve, range(16)) == expected)
"""
    assert output(program) == ["True"]


@pytest.mark.parametrize(
    ("setting", "count"),
    [({"NUMBA_CPU_NAME": "generic"}, 110), ({"NUMBA_DISABLE_JIT": 1}, 11)],
    ids=["a generic processor", "no JIT"],
)
def test_schedules_stay_right_with(setting, count):
    program = AWKWARD.format(count=count)
    usual, unusual = (list(map(float, output(program, **each))) for each in ({}, setting))
    assert unusual[::3] == pytest.approx(usual[::3], rel=2e-9)
    assert unusual[1::3] == pytest.approx(usual[1::3], rel=2e-9)


@pytest.mark.skipif(os.name != "posix", reason="sends SIGINT")
@pytest.mark.parametrize("call", ["schedule(stack[0])", "schedule_many(stack, workers=2)"])
def test_ctrl_c_ends_a_search_that_would_not_end(call):
    process = start(f"""
import signal, threading
signal.signal(signal.SIGINT, signal.default_int_handler)
stack = np.random.default_rng(0).random((4, 100, 40, 12))
fc.schedule(stack[0], time_limit=0)
try:
    threading.Timer(0.2, print, ["searching"], {{"flush": True}}).start()
    fc.{call}
except KeyboardInterrupt:
    print("stopped")
""")
    try:
        assert process.stdout.readline() == "searching\n"
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=60)[0] == "stopped\n"
    finally:
        process.kill()


def test_a_schedule_that_needs_no_search_does_not_wait_for_its_kernel():
    program = """
from fastclique.scheduling._kernels.search import search
for benefit in ([[[3], [1]], [[1], [2]]], [[[3], [2]], [[2], [0]]]):
    print(fc.schedule(benefit).value, len(search.signatures))
"""
    assert output(program) == ["5.0 0", "4.0 1"]
