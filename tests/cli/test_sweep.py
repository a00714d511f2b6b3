import json
import re
import socket
import sys

import pandas as pd
import pytest

from qubosa.cli import cluster
from qubosa.study.experiment import Experiment
from tests.study.benches import install_work_clock
from tests.study.loopback_cluster import loopback_cluster


@pytest.fixture
def study(qubosa_command, town):
    def run(*options, code=0):
        ran = qubosa_command("sweep", *town, "--out", "table.csv", *options)
        assert (ran.code, ran.err) == (code, "")
        return ran.out, pd.read_csv("table.csv")

    return run


def test_with_nothing_varied_it_repeats_the_settings(study):
    out, table = study("--runs", "7", "--t0", "40")
    assert table[["method", "t0", "runs", "p_success"]].values.tolist() == [["route", 40, 7, 1]]
    for part in ("7 optimal, 0 longer", "our extension", "100 calls of networkx.dijkstra_path"):
        assert part in out


def test_a_suggested_sweep_of_the_penalty_shows_its_threshold(study):
    out, table = study("--vary", "penalty", "--runs", "3")
    assert list(table.p_success) == list(table.penalty > 110)
    assert "half the shortest route, 110 m; Σc is 620 m" in out
    assert "not reached in 3 runs" in out


def test_two_parameters_make_a_grid(study):
    _, table = study("--vary", "alpha=0.9:0.999:3", "--vary", "max-steps=10,1e2", "--runs", "1")
    assert list(table.alpha) == pytest.approx([0.9, 0.9, 0.99, 0.99, 0.999, 0.999])
    assert list(table.max_steps) == [10, 100] * 3


def test_the_tuners_winner_can_be_pasted_into_solve(study, qubosa_command, town, monkeypatch):
    install_work_clock(monkeypatch)
    out, table = study("--method", "flip", "--tune", "0.5")
    assert list(table.case) == ["winner", "start"]
    options = re.search("The winner: (.*)", out)[1].split()
    solved = json.loads(qubosa_command("solve", *town, "--json", *options).out)
    for name in ("t0", "alpha", "penalty", "max_steps"):
        assert solved[name] == pytest.approx(table[name][0], rel=1e-14)


def test_tuning_says_when_the_start_is_too_slow_to_measure(study, monkeypatch):
    install_work_clock(monkeypatch)
    out, table = study("--max-steps", "1e12", "--tune", "0.1")
    assert list(table.case) == ["winner"]
    assert "does not fit into this budget" in out


@pytest.mark.parametrize(
    ("options", "methods"),
    [
        ((), ["route", "multiplier", "flip", "paper", "block"]),
        (("--directed",), ["multiplier", "flip"]),
    ],
)
def test_every_able_method_is_compared(study, options, methods):
    out, table = study("--compare", "0.01", *options)
    assert list(table.method) == methods
    assert ("paper (as published)" in out) == ("paper" in methods)


def test_outside_samplers_join_the_comparison(study):
    out, table = study("--compare", "0.001", "--samplers")
    assert "dwave-samplers tabu on cycle" in out
    assert list(table.formulation[-3:]) == ["degree", "flow", "cycle"]


def test_ctrl_c_keeps_the_runs_that_ended(study, monkeypatch):
    def interrupted(experiment, *_):
        yield next(experiment.fill(1))
        raise KeyboardInterrupt

    monkeypatch.setattr(Experiment, "fill_on", interrupted)
    out, table = study("--vary", "t0=1,2", code=130)
    assert list(table.t0) == [1]
    assert "Stopped early" in out


def test_a_cluster_gives_the_same_table(study):
    options = ["--method", "flip", "--vary", "max-steps=30,300", "--runs", "6"]
    columns = ["max_steps", "runs", "p_success", "valid_share", "mean_gap"]
    with loopback_cluster() as local:
        _, remote = study(*options, "--scheduler", local.scheduler_address)
        # One more asks for the version.
        assert local.workers[0].state.executed_count == 12 + 1
    assert remote[columns].equals(study(*options)[1][columns])


def test_an_unreachable_scheduler_is_named(refusal, town, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as not_listening:
        not_listening.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{not_listening.getsockname()[1]}"
        assert "No Dask scheduler answers" in refusal("sweep", *town, "--scheduler", address)


def test_a_missing_dask_is_named(refusal, town, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "needs Dask" in refusal("sweep", *town, "--scheduler", "tcp://127.0.0.1:8786")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--vary", "max-steps=1e12"], r"20 runs would take about [\d.,]+ h"),
        (["--time-limit", "1e-9"], "20 runs would take about"),
        (["--tune", "1e4"], "about 2.78 h"),
        (["--compare", "2", "--time-limit", "5"], "about 10 s"),
        (["--vary", "seed"], "one of method, t0, alpha"),
        (["--vary", "t0="], "with numbers"),
        (["--vary", "t0=1:2"], "LOW:HIGH:COUNT"),
        (["--vary", "t0=0:2:3"], "above zero"),
        (["--vary", "t0=1:2:0"], "number of points"),
        (["--vary", "t0", "--vary", "T0"], "twice"),
        (["--vary", "t0", "--t0", "5"], "both vary and be set"),
        (["--vary", "t0", "--vary", "alpha", "--vary", "penalty"], "one or two"),
        (["--vary", "t0", "--tune", "1"], "not allowed with"),
        (["--tune", "0"], "time budget"),
        (["--tune", "1", "--runs", "5"], "neither --runs"),
        (["--compare", "1", "--t-min", "5"], "leave out --t-min"),
        (["--runs", "0"], "number of runs"),
        (["--out", "places.csv"], "holds the network itself"),
        (["--to", "5"], "different components"),
    ],
)
def test_bad_input_is_one_sentence(refusal, town, options, message):
    assert re.search(message, refusal("sweep", *town, *options))
