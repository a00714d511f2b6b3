import math
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from distributed import Client

import qubosa
from qubosa import Settings
from qubosa.anneal.methods import METHODS
from qubosa.errors import SettingError
from qubosa.qubo.penalty import paper_penalty
from qubosa.study.route.problem import RouteProblem
from qubosa.study.sweep import PARAMETERS, Sweep, spaced_values, suggested_range
from tests.study.benches import install_work_clock, outcomes, problem_for
from tests.study.loopback_cluster import loopback_cluster

AXES = {"penalty": [100, 300], "max_steps": [300, 3000, 30_000]}


def swept(axes, **options):
    problem = problem_for("flip")
    options.setdefault("settings", Settings("flip", seed=11))
    return qubosa.sweep(problem.network, problem.source, problem.target, axes, **options)


def suggested_sweep(settings, parameter, runs, points=5):
    problem = problem_for(settings.method)
    values = spaced_values(parameter, *suggested_range(problem, settings, parameter), points)
    study = Sweep(problem, settings, {parameter: values}, runs, 3600)
    list(study.fill(runs))
    return study


def column(study, name):
    return [row[name] for row in study.rows()]


def test_the_last_axis_varies_fastest():
    rows = swept(AXES, runs=2).rows()
    assert [(row["penalty"], row["max_steps"]) for row in rows] == list(product(*AXES.values()))
    assert {row["runs"] for row in rows} == {2}


def test_outcomes_do_not_depend_on_the_executor():
    one_thread = Sweep(problem_for("flip"), Settings("flip", seed=11), AXES, 13, 3600)
    list(one_thread.fill(13))
    expected = outcomes(one_thread)
    assert len({trial.energy for case in expected for trial in case}) > 3
    assert outcomes(swept(AXES, runs=13)) == expected
    with loopback_cluster() as cluster, Client(cluster) as client:
        assert outcomes(swept(AXES, runs=13, executor=client.get_executor())) == expected


# Neither method's success on this map depends on these; see the two tests after the next.
INSENSITIVE = {("route", "t0"), ("multiplier", "t0"), ("multiplier", "alpha")}


@pytest.mark.parametrize(
    ("method", "parameter"), sorted(set(product(METHODS, PARAMETERS)) - INSENSITIVE)
)
def test_a_suggested_range_spans_failure_and_success(method, parameter):
    study = suggested_sweep(Settings(method), parameter, runs=3 if method == "paper" else 8)
    success = column(study, "p_success")
    assert max(success) - min(success) > 0.5


def test_t0_matters_to_route_when_steps_are_few():
    study = suggested_sweep(Settings("route", alpha=0.99, max_steps=1000), "t0", runs=20)
    gaps = column(study, "mean_gap")
    assert max(gaps) > 2 * min(gaps)


@pytest.mark.parametrize("parameter", ["t0", "alpha"])
def test_heat_changes_only_how_soon_the_multipliers_proof_comes(monkeypatch, parameter):
    install_work_clock(monkeypatch)
    study = suggested_sweep(Settings("multiplier"), parameter, runs=3)
    assert set(column(study, "p_success")) == {1}
    assert len(set(np.round(column(study, "t_run_s"), 9))) > 2


@pytest.mark.parametrize(
    ("settings", "parameter"),
    [
        (Settings("flip", t0=1e9), "t0"),
        (Settings("flip", alpha=0.99999, t_min=2), "t0"),
        (Settings("flip", alpha=0.5), "alpha"),
        (Settings("flip", t0=1e5, penalty=250), "alpha"),
        (Settings("flip", max_steps=1), "max_steps"),
        (Settings("flip", t0=400, t_min=0), "penalty"),
        (Settings("route", t0=500, penalty=1e6), "alpha"),
        (Settings("route", alpha=0.999), "max_steps"),
        (Settings("multiplier", alpha=0.5, max_steps=2), "max_steps"),
    ],
)
def test_the_effect_shows_with_values_set_by_hand(settings, parameter):
    success = column(suggested_sweep(settings, parameter, runs=6), "p_success")
    assert max(success) - min(success) > 0.5


BY_HAND = [
    {},
    {"t0": 1e-6},
    {"t0": 1e100},
    {"alpha": 1e-300},
    {"alpha": math.nextafter(1, 0)},
    {"max_steps": 1},
    {"max_steps": 10**12},
    {"penalty": 1e-9},
    {"penalty": 1e100},
    {"t_min": 0},
    {"t_min": 1e6},
    {"t0": 2, "t_min": 1.999, "alpha": 0.5, "max_steps": 3},
]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("equal_ends", [False, True])
def test_every_suggested_value_can_be_run(method, equal_ends):
    problem = problem_for("flip")
    if equal_ends:
        problem = RouteProblem(problem.network, problem.source, problem.source)
    for by_hand, parameter in product(BY_HAND, PARAMETERS):
        settings = Settings(method, **by_hand)
        low, high = suggested_range(problem, settings, parameter)
        assert low < high, (by_hand, parameter)
        for value in spaced_values(parameter, low, high, 4):
            used = problem.plan(replace(settings, **{parameter: value})).settings
            assert getattr(used, parameter) == value


def test_the_range_of_the_penalty_holds_both_marks():
    problem = problem_for("route")
    low, high = suggested_range(problem, Settings(), "penalty")
    assert low < problem.optimum / 2 < paper_penalty(problem.network) < high


def test_values_are_spaced_on_the_parameters_own_scale():
    assert spaced_values("t0", 1, 100, 3) == pytest.approx([1, 10, 100])
    assert spaced_values("alpha", 0.9, 0.999, 3) == pytest.approx([0.9, 0.99, 0.999])
    assert spaced_values("alpha", 1e-300, 0.5, 2) == [1e-300, 0.5]
    assert spaced_values("max_steps", 1, 3, 10) == [1, 2, 3]


def test_an_oversized_sweep_is_refused_with_its_time(monkeypatch):
    install_work_clock(monkeypatch)
    with pytest.raises(SettingError, match=r"36 runs would take about 1,000 h .* 60 min"):
        swept({"max_steps": [10**12]}, runs=36)
    with pytest.raises(SettingError, match="limit is 1,000,000 runs"):
        swept({"max_steps": [1]}, runs=10**6 + 1, time_limit=1e9)


def test_one_long_value_in_a_large_grid_is_noticed(monkeypatch):
    install_work_clock(monkeypatch)
    axes = {"t0": np.geomspace(100, 200, 50), "max_steps": [10, 10**12, *range(11, 50)]}
    with pytest.raises(SettingError, match=r"about 1,\d\d\d h"):
        swept(axes, runs=1)


@pytest.mark.parametrize(
    ("axes", "options", "message"),
    [
        ({}, {}, "one or two"),
        (["t0"], {}, "one or two"),
        ({"t0": [1], "alpha": [0.5], "penalty": [1]}, {}, "one or two"),
        ({"seed": [1]}, {}, "cannot be an axis"),
        ({"t0": 5}, {}, "must be a list"),
        ({"t0": []}, {}, "from 1 to 1,000 values"),
        ({"t0": range(1, 10**12)}, {}, "from 1 to 1,000 values"),
        ({"alpha": [0.5, 1]}, {}, "between 0 and 1"),
        ({"t0": [9, 1]}, {"settings": Settings(t_min=2)}, "must be below T0"),
        ({"t0": [1]}, {"settings": "flip"}, "qubosa.Settings"),
        ({"t0": [1]}, {"runs": 0}, "number of runs"),
        ({"t0": [1]}, {"time_limit": math.nan}, "time limit"),
    ],
)
def test_bad_input_is_named(axes, options, message):
    with pytest.raises(SettingError, match=message):
        swept(axes, **options)
