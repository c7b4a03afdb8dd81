import json
import re
import sys

import numpy as np
import pytest

import fastclique as fc

NET = fc.hex_network(5, 2, 2)


@pytest.fixture
def site(tmp_path):
    NET.save(tmp_path / "site.npz")
    return tmp_path / "site.npz"


def test_json_holds_what_the_function_gives_for_the_same_options(run, site):
    options = {"slots": 20, "window": 9, "handover_penalty": 0.1, "max_efficiency": 4}
    options |= {"doppler_hz": 30, "slot_s": 0.002, "seed": 3}
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
    done = run("simulate", site, *flags, "--baseline", "--json")
    baseline = fc.simulate(NET, method="uncoordinated", **options).to_dict()
    assert json.loads(done.out) == {**fc.simulate(NET, **options).to_dict(), "baseline": baseline}


def test_power_control_is_set_beside_fixed_power_and_no_coordination(run, site):
    flags = "--slots 9 --power-control continuous --station-power 0.1,0.2 --weights 1,1,1,1,4"
    shown = json.loads(run("simulate", site, *flags.split(), "--baseline", "--json").out)
    options = {"slots": 9, "weights": [1, 1, 1, 1, 4]}
    ours = fc.simulate(NET, power_control="continuous", station_power=[0.1, 0.2], **options)
    assert shown == {
        **ours.to_dict(),
        "fixed_power": fc.simulate(NET, **options).to_dict(),
        "baseline": fc.simulate(NET, method="uncoordinated", **options).to_dict(),
    }


def test_round_robin_shows_its_loss_and_rates_can_be_in_mbit_s(run, site):
    out = run("simulate", site, "--slots=6", "--method=round-robin", "--rate-unit=Mbit/s").out
    ours = fc.simulate(NET, 6, method="round-robin")
    assert f"{ours.loss:.2%}" in out
    assert re.search(rf"Sum rate, Mbit/s +{ours.sum_rate * 5:#.5g}", out)


def test_limits_reach_every_slot(run, site):
    shown = json.loads(run("simulate", site, "--slots=5", "--max-users=1", "--json").out)
    assert shown == fc.simulate(NET, 5, max_users=1).to_dict() != fc.simulate(NET, 5).to_dict()


def test_a_file_of_slots_is_run_to_its_end(run, tmp_path):
    nets = [fc.hex_network(5, 2, 2, seed=seed) for seed in range(3)]
    np.save(tmp_path / "rates.npy", rates := [net.rates() for net in nets])
    shown = json.loads(run("simulate", tmp_path / "rates.npy", "--json").out)
    assert shown == fc.simulate(rates).to_dict() and shown["slots"] == 3
    np.savez(tmp_path / "g.npz", gain=[net.gain for net in nets], power=NET.power, noise=NET.noise)
    shown = json.loads(run("simulate", tmp_path / "g.npz", "--power-control=on-off", "--json").out)
    assert shown == fc.simulate(nets, power_control="on-off").to_dict()


def test_without_a_file_it_reports_on_munich(run):
    done = run("simulate", "--slots", 1, "--policy", "sum-rate")
    assert done.status == 0
    assert "Users: 100" in done.out
    assert f"{fc.schedule(fc.example_network().rates()).value:.2f}" in done.out


def test_users_keep_their_names_and_a_formula_stays_text(run, tmp_path):
    (tmp_path / "bids.csv").write_text("user,station,benefit\nann,A,3\n=1+1,B,4\n")
    done = run(
        "simulate", tmp_path / "bids.csv", "--slots=2", "--json", "--output", tmp_path / "t.csv"
    )
    assert json.loads(done.out)["user_names"] == ["ann", "=1+1"]
    assert (tmp_path / "t.csv").read_text() == "user,throughput_optimal\nann,3.0\n'=1+1,4.0\n"


def test_a_terminal_sees_progress(run, site, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    assert "7/7" in run("simulate", site, "--slots", 7).err


def test_ctrl_c_prints_the_finished_slots_and_exits_with_130(run, site, monkeypatch):
    def interrupted_in_the_fourth_slot(*args, **options):
        if next(slots) == 3:
            raise KeyboardInterrupt
        return fc.schedule(*args, **options)

    slots = iter(range(4))
    monkeypatch.setattr("fastclique.studies._schedulers.schedule", interrupted_in_the_fourth_slot)
    done = run("simulate", site, "--json")
    assert (done.status, json.loads(done.out)["slots"]) == (130, 3)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--policy", "max"], "policy is 'max'"),
        (["--power-control", "yes"], "power_control is 'yes'"),
        (["--station-power", "1"], "--station-power ... needs --power-control continuous"),
        (["--slots", "0"], "slots is 0"),
        (["--noise-dbm", "-90"], "need a NETWORK"),
        (["--output", "users.mat"], "end it in .csv"),
    ],
)
def test_bad_input_exits_with_2_and_a_message(run, flags, message):
    done = run("simulate", *flags)
    assert (done.status, done.out) == (2, "")
    assert message in done.err


def test_the_throughputs_are_drawn(run, site, tmp_path):
    run("simulate", site, "--slots", 5, "--baseline", "--plot", tmp_path / "users.svg")
    assert "uncoordinated" in (tmp_path / "users.svg").read_text()
