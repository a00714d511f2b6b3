"""Table 3, measured: counted again from plain solves, and filled by a clock that we turn."""

import itertools
from types import SimpleNamespace

import networkx as nx
import pytest

from qubosa import QubosaError, load_network, solve
from qubosa.network.catalog import BUNDLED
from qubosa.study import paper
from qubosa.study.paper import Measurement
from qubosa.study.paper import measurement as module
from qubosa.study.route.problem import RouteProblem
from tests.support import street_grid, weighted_graph

CHEAP = ("route", "multiplier")


@pytest.fixture(scope="module")
def town():
    return RouteProblem(load_network(street_grid(5)), 0, 24)


@pytest.fixture(scope="module")
def city():
    return paper.example_problem(load_network(BUNDLED[0]), BUNDLED[0])


def counts(measurement):
    return [[len(done) for done in row.outcomes.values()] for row in measurement.rows]


def outcomes(measurement):
    return [
        (trial.seed, trial.energy, kept)
        for row in measurement.rows
        for done in row.outcomes.values()
        for trial, kept in done
    ]


def fill_row(measurement, number, runs):
    row = measurement.rows[number]
    list(row.fill(runs, measurement.seed, float("inf")))
    return row


def test_successes_are_those_of_plain_solves(town):
    measurement = Measurement(town, ["flip"], seed=5)
    problem = fill_row(measurement, -1, 8).problem
    ends = problem.source, problem.target
    optimum = nx.dijkstra_path_length(problem.network.to_networkx(), *ends)
    costs = [solve(problem.network, *ends, "flip", seed).cost for seed in range(5, 13)]
    successes = costs.count(pytest.approx(optimum))
    assert 0 < successes < 8

    (row,) = paper.table_3_measured(measurement).rows
    assert (row["n"], row["k"], row["optimum"]) == (25, 3.2, pytest.approx(optimum))
    assert row["p_success"] == successes / 8
    shown = paper.table_3_overview(measurement, "p").display[-1]
    assert shown["flip (ours)"] == f"{successes}/8"


def test_on_a_tree_the_papers_valid_start_is_already_the_answer(town):
    row = fill_row(Measurement(town, ["paper-route", "paper-bits"]), 0, 2)
    assert [row.cell(name).statistics.success.value for name in row.outcomes] == [1, 1]
    assert [row.cell(name).kept_starts for name in row.outcomes] == [2, 0]


def test_on_a_city_the_papers_run_returns_its_start_or_no_route(city):
    measurement = Measurement(city, ["paper-route", "paper-bits"])
    fill_row(measurement, -1, 1)
    from_route, from_bits = paper.table_3_measured(measurement).rows
    assert (from_route["kept_start_share"], from_route["valid_share"]) == (1, 1)
    assert (from_bits["valid_share"], from_bits["n"]) == (0, city.network.node_count)
    assert paper.table_3_overview(measurement, "R").display[-1]["paper, from bits"][:4] == "over"


def test_rows_fill_in_order_and_a_stopped_fill_goes_on_to_the_same_end(town):
    whole, parts = Measurement(town, CHEAP, 7), Measurement(town, CHEAP, 7)
    list(whole.fill(2))
    list(itertools.islice(parts.fill(2), 7))
    assert counts(parts) == [[2, 2], [2, 1]] + [[0, 0]] * 11
    assert [row["runs"] for row in paper.table_3_measured(parts).rows] == [2, 2, 2, 1]

    shares = list(parts.fill(2))
    assert outcomes(parts) == outcomes(whole)
    assert {row["runs"] for row in paper.table_3_measured(parts).rows} == {2}
    assert shares == sorted(shares)
    assert (len(shares), shares[-1]) == (52 - 7, 1)
    assert shares[0] < 1 / 20  # the time left is judged by what this call has done
    assert list(parts.fill(2)) == []


def test_two_fills_at_once_count_no_run_twice(town):
    measurement = Measurement(town, CHEAP)
    list(itertools.zip_longest(measurement.fill(2), measurement.fill(2)))
    assert [seed for seed, *_ in outcomes(measurement)] == [0, 1] * 26


@pytest.mark.parametrize("run_seconds", [0.001, 0.5, 100])
def test_the_quick_table_keeps_to_its_time_but_leaves_no_cell_empty(town, monkeypatch, run_seconds):
    measurement = Measurement(town, CHEAP)
    clock = SimpleNamespace(monotonic=lambda: measurement.trial_count * run_seconds)
    monkeypatch.setattr(module, "time", clock)
    assert list(measurement.fill_quickly())[-1] == 1
    assert all(first == second > 0 for first, second in counts(measurement))
    if run_seconds == 0.5:
        assert 40 < clock.monotonic() < 60
    else:
        assert measurement.trial_count == 26 * (1 if run_seconds > 1 else paper.QUICK_RUNS)


def test_bad_choices_are_refused_before_any_run(town):
    apart = RouteProblem(load_network(weighted_graph([(1, 2, 1), (3, 4, 1)])), 1, 4)
    for make in (
        lambda: Measurement(town, []),
        lambda: Measurement(town, ["paper"]),
        lambda: Measurement(town, seed=-1),
        lambda: Measurement(town).fill(0),
        lambda: Measurement(apart),
    ):
        with pytest.raises(QubosaError):
            make()
