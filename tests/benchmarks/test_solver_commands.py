"""The solver benchmarks run and judge answers rightly. No test here looks at a time."""

import re
from dataclasses import replace

import pytest

from benchmarks import compare, matrix, peers, quantum, solvers, targets
from benchmarks.instances import KNOWN_MINIMA
from qubosa import load_network, solve
from tests.qubo.graphs import network_of, small_graph


def table(text):
    rows = [line.strip("| ").split(" | ") for line in text.splitlines() if line.startswith("| ")]
    return {name: cells for name, *cells in rows[1:]}


def test_the_comparison_has_a_row_for_every_solver_and_a_plot(capsys, tmp_path):
    pytest.importorskip("dwave.samplers")
    pytest.importorskip("openjij")
    compare.main(["helsinki-blocks", "--pairs=2", f"--plot={tmp_path / 'plot.png'}"])
    rows = table(capsys.readouterr().out)
    assert tuple(rows) == solvers.SOLVER_NAMES
    for name in (*solvers.EXACT, "route", "multiplier"):
        assert rows[name][0] == "1.00 (0.34–1.00)"
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")


def test_it_says_which_solvers_are_left_out(capsys, monkeypatch):
    monkeypatch.setattr(peers, "is_installed", lambda module: False)
    names = [f"--solver={name}" for name in ("route", "multiplier", "OpenJij")]
    compare.main(["helsinki-blocks", "--directed", "--pairs=1", *names])
    out = capsys.readouterr().out
    assert list(table(out)) == [solvers.DIJKSTRA, "multiplier"]
    assert "OpenJij is not installed" in out
    assert "cannot obey one-way streets" in out


@pytest.mark.parametrize("directed", [False, True])
def test_every_exact_solver_pays_node_costs_alike(directed):
    network = network_of(small_graph(3, 30, 30, directed=directed, costs="zeros", node_costs=True))
    standings = solvers.race(network, [solvers.SCIPY, "multiplier"], pairs=10, runs=2)
    assert [ran.statistics.success.value for ran in standings.values()] == [1, 1, 1]
    assert [ran.proofs for ran in standings.values()] == [0, 0, 20]


def test_a_peers_bits_are_read_in_our_order():
    pytest.importorskip("dwave.samplers")
    pytest.importorskip("openjij")
    network = network_of(small_graph(1, 5, 2))
    standings = solvers.race(network, peers.PEER_NAMES, pairs=5, runs=2)
    assert all(standings[name].statistics.success.value > 0 for name in peers.PEER_NAMES)


def test_the_quantum_table_has_a_row_for_each_formulation(capsys):
    pytest.importorskip("minorminer")
    quantum.main(["helsinki-blocks", "--reads=5"])
    degree, cycle = (line.split(" | ") for line in capsys.readouterr().out.splitlines()[2:4])
    assert (degree[2], cycle[2]) == ("39", "6")
    assert min(map(int, cycle[9].split(", "))) > max(map(int, degree[9].split(", ")))


@pytest.fixture
def measure(monkeypatch, capsys):
    """Run groups of targets at a small scale. Return the exit status and the rows."""
    monkeypatch.delenv("QUBOSA_TEST_DATA", raising=False)
    small = {"PAIRS": 2, "PEER_PAIRS": 1, "CROP_SIZES": (50,), "GRID_NODES": 400}
    for name, value in small.items():
        monkeypatch.setattr(targets, name, value)
    for name, value in {"SWEEP_COUNTS": (60,), "READS": 3, "LAPS": 1}.items():
        monkeypatch.setattr(matrix, name, value)

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            targets.main(list(arguments))
        return stop.value.code, capsys.readouterr().out

    return run


@pytest.mark.parametrize("group", targets.GROUPS)
def test_every_group_measures_something_without_the_reference_data(measure, group):
    status, out = measure(group)
    assert re.search(r"\| (met|\*\*missed\*\*) \|", out)
    assert status == ("**missed**" in out)
    assert "different results" not in out


def test_what_cannot_be_measured_is_not_called_met(measure):
    rows = table(measure("matrix")[1])
    assert {rows[f"`anneal_matrix`, {name}"][-1] for name in KNOWN_MINIMA} == {"not measured"}


def test_a_route_without_its_proof_misses_the_target(measure, monkeypatch):
    monkeypatch.setattr(solvers, "solve", lambda *given: replace(solve(*given), proven=False))
    monkeypatch.setattr(targets, "load_network", lambda _: load_network("helsinki-blocks"))
    status, out = measure("multiplier")
    assert status == 1
    assert "two-way 0 of 6" in out


@pytest.mark.parametrize(
    ("command", "argument", "message"),
    [
        (compare, "nowhere", "no file or area named"),
        (compare, "--pairs=0", "--pairs"),
        (compare, "--plot=absent/plot.png", "folder that exists"),
        (targets, "speed", "no group speed"),
    ],
)
def test_bad_input_is_named(capsys, command, argument, message):
    with pytest.raises(SystemExit, match="2"):
        command.main([argument])
    assert message in capsys.readouterr().err
