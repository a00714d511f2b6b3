"""Comparisons are fair, and any setting can be swept."""

import numpy as np
import pytest
from scipy import stats

import qubosa


@pytest.fixture(scope="module")
def problem():
    network = qubosa.load_network("helsinki")
    return qubosa.tour_problem(network, qubosa.random_stops(network, 40))


def test_each_row_is_the_mean_of_runs_with_equal_steps_and_the_same_seeds(problem):
    entries = {"cold": {"restarts": 3}, "weak": {"moves": "exchange"}, "slow": {"alpha": 0.999}}
    study = problem.compare(entries, steps=9000, runs=6, seed=5)
    for row, entry in zip(study.table().itertuples(), entries.values(), strict=True):
        more = {"t_min": 0} if "alpha" in entry else {}
        runs = [problem.anneal(seed=seed, max_steps=9000, **entry, **more) for seed in range(5, 11)]
        costs = [run.cost for run in runs]
        assert {run.steps for run in runs} == {row.steps} == {9000}
        assert row.mean_cost == pytest.approx(np.mean(costs))
        assert (row.cost_low, row.cost_high) == pytest.approx(
            stats.t.interval(0.95, 5, row.mean_cost, stats.sem(costs))
        )
    assert "weak" not in study.conclusion()
    assert [len(trace.x) for trace in study.plot("steps").data] == [4, 4, 4]
    assert len(study.plot().data[0].y) == 6


def test_equal_entries_cannot_be_told_apart(problem):
    assert "cannot tell" in str(problem.compare({"one": {}, "two": {}}, steps=500, runs=4))


def test_with_no_reference_there_is_no_gap():
    table = qubosa.qubo_problem(-np.eye(3)).compare({"a": {}}, runs=2).table()
    assert (table.mean_cost[0], "mean_gap" in table) == (-3, False)


@pytest.mark.parametrize(
    ("entries", "words"),
    [
        ({}, "named settings"),
        ({"a": {"max_steps": 9}}, "share max_steps"),
        ({"a": {"t0": -1}}, "'a' cannot run"),
    ],
)
def test_bad_entries_are_refused(problem, entries, words):
    with pytest.raises(qubosa.SettingError, match=words):
        problem.compare(entries)


def test_choices_can_be_axes(problem):
    def stairs(done):
        return 100 // (1 + 9 * done)

    axes = {"moves": ["exchange", "reverse"], "schedule": ["linear", stairs]}
    study = problem.sweep(axes, runs=3, max_steps=5000)
    table = study.table()
    assert table.schedule.tolist() == ["linear", "stairs"] * 2
    assert table.mean_cost[:2].min() > table.mean_cost[2:].max()
    assert study.plot("gap").layout.yaxis.ticktext == ("linear", "stairs")
    assert "stairs" in str(study)
    curve = problem.sweep({"restarts": [None, 2]}, runs=3, max_steps=5000).plot("cost")
    assert curve.layout.xaxis.ticktext == ("none", "2")
