import functools
import json
import multiprocessing
import os
import pickle
import socket
import subprocess
import sys
import types
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest

import fastclique as fc
from fastclique.studies import _workers
from fastclique.studies._processes import Parcel, open_and_run
from tests.studies.trials import FussyError, fussy, noisy, noisy_and_fatal_once

STUDY = {"points": {"level": [0, 5]}, "drops": 24}
ALONE = fc.monte_carlo(noisy, **STUDY)


def assert_same_numbers(sweep):
    np.testing.assert_equal(list(sweep.results.items()), list(ALONE.results.items()))


def fatal_trial(folder):
    return functools.partial(noisy_and_fatal_once, folder, ALONE.seeds[15])


@pytest.fixture(scope="module")
def client():
    with _workers.dask_client("local", 2) as client:
        yield client


@pytest.fixture(params=multiprocessing.get_all_start_methods())
def start_method(request):
    before = multiprocessing.get_start_method(allow_none=True)
    multiprocessing.set_start_method(request.param, force=True)
    yield request.param
    multiprocessing.set_start_method(before, force=True)


def test_processes_give_the_same_numbers_at_any_batch_size(start_method):
    assert_same_numbers(fc.monte_carlo(noisy, **STUDY, workers=2, batch=5))


def test_a_trial_that_workers_cannot_import_is_named_as_the_cause(start_method, monkeypatch):
    cell = types.ModuleType("notebook_cell")
    exec("def trial(seed): return 1", vars(cell))
    monkeypatch.setitem(sys.modules, cell.__name__, cell)
    if start_method == "fork":
        assert fc.monte_carlo(cell.trial, drops=2, workers=2).mean("value") == 1
        return
    with pytest.raises(ValueError, match=r"cannot import the trial.*notebook_cell"):
        fc.monte_carlo(cell.trial, drops=1, workers=2)


UNGUARDED = """
import multiprocessing, sys, fastclique as fc

def trial(seed):
    return 1

multiprocessing.set_start_method(sys.argv[1], force=True)
try:
    print(fc.monte_carlo(trial, drops=1, workers=2))
except ChildProcessError as error:
    print(error)
"""


def test_a_script_without_a_main_guard_is_told_so(start_method, tmp_path):
    (script := tmp_path / "study.py").write_text(UNGUARDED)
    out = subprocess.check_output([sys.executable, script, start_method], text=True, timeout=120)
    assert ("Sweep(" if start_method == "fork" else 'under `if __name__ == "__main__":`') in out
    assert "memory" not in out


def test_an_error_that_cannot_be_unpickled_still_comes_back_with_its_seed():
    # Once Dask is imported, it has taught pickle to carry such errors as they are.
    with pytest.raises((RuntimeError, FussyError), match=r"too few\nThe trial was called with"):
        fc.monte_carlo(fussy, drops=1, workers=2)


def test_a_task_that_cannot_be_pickled_still_travels_so_that_no_pool_hangs():
    arrived = pickle.loads(pickle.dumps(Parcel(lambda: 1)))
    with pytest.raises(ValueError, match="cannot be sent to another process"):
        open_and_run(arrived)


def test_a_later_point_that_cannot_be_pickled_is_refused():
    with pytest.raises(ValueError, match="cannot be sent to another process"):
        fc.monte_carlo(noisy, {"level": [0, lambda: 1]}, drops=2, workers=2)


@pytest.mark.parametrize(
    "pool",
    [
        functools.partial(ThreadPoolExecutor, 3),
        functools.partial(ProcessPoolExecutor, 2, multiprocessing.get_context("spawn")),
    ],
    ids=["threads", "spawn"],
)
def test_any_executor_gives_the_same_numbers_and_is_left_open(pool):
    with pool() as executor:
        assert_same_numbers(fc.monte_carlo(noisy, **STUDY, executor=executor))
        assert executor.submit(abs, -1).result() == 1


def test_a_pool_that_loses_a_process_says_so_and_then_resumes(tmp_path):
    study = {"trial": fatal_trial(tmp_path), **STUDY, "save": tmp_path / "sweep", "workers": 2}
    with pytest.raises(ChildProcessError, match="worker process died"):
        fc.monte_carlo(**study)
    assert_same_numbers(fc.monte_carlo(**study))


def test_dask_loses_nothing_when_a_worker_is_killed_mid_run(client, tmp_path):
    before = client.run(os.getpid).values()
    journal = tmp_path / "sweep.jsonl"
    sweep = fc.monte_carlo(fatal_trial(tmp_path), **STUDY, save=journal, executor=client)
    assert int((tmp_path / "killed").read_text()) in before
    assert_same_numbers(sweep)
    saved = [json.loads(line) for line in journal.read_text().splitlines()[1:]]
    assert sorted((each["point"], each["drop"]) for each in saved) == list(np.ndindex(2, 24))


def test_a_result_counts_if_its_worker_dies_just_after_handing_it_over(client, monkeypatch):
    gather = client._gather

    async def gather_and_lose(futures, **options):
        results = await gather(futures, **options)
        for future in futures:
            client._handle_lost_data(future.key)
        return results

    monkeypatch.setattr(client, "_gather", gather_and_lose)
    assert_same_numbers(fc.monte_carlo(noisy, **STUDY, executor=client))


def test_a_cluster_is_reached_by_its_address_and_takes_a_lambda(client):
    address = client.scheduler.address
    sweep = fc.monte_carlo(lambda level, seed: noisy(level, seed), **STUDY, cluster=address)
    assert_same_numbers(sweep)


def test_an_error_on_a_cluster_comes_back_as_it_was_raised(client):
    with pytest.raises(ZeroDivisionError):
        fc.monte_carlo(lambda level, seed: 1 / level, **STUDY, executor=client)


def test_the_local_cluster_listens_on_loopback_alone(client):
    import psutil

    processes = [psutil.Process(), *psutil.Process().children(recursive=True)]
    sockets = [each for p in processes if p.status() != "zombie" for each in p.net_connections()]
    assert {each.laddr.ip for each in sockets if each.status == "LISTEN"} == {"127.0.0.1"}


def test_a_scheduler_that_does_not_answer_is_named(monkeypatch):
    monkeypatch.setattr(_workers, "_CONNECT_S", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(OSError, match=address):
            fc.monte_carlo(noisy, **STUDY, cluster=address)


CTRL_C_AT_A_TERMINAL = """
import os, signal, time, fastclique as fc

def trial(seed):
    time.sleep(0.02)
    return 0

def press_ctrl_c(done, total):
    if done:
        os.killpg(0, signal.SIGINT)

if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        fc.monte_carlo(trial, drops=100, workers=2, progress=press_ctrl_c)
    except KeyboardInterrupt:
        print("interrupted")
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs process groups")
def test_ctrl_c_ends_the_workers_too_without_a_traceback(tmp_path):
    (script := tmp_path / "study.py").write_text(CTRL_C_AT_A_TERMINAL)
    run = subprocess.run(
        [sys.executable, script], capture_output=True, text=True, start_new_session=True, timeout=60
    )
    assert (run.stdout, run.stderr) == ("interrupted\n", "")
