"""Schedules, restarts and observables, on every method that has a temperature."""

import math
from collections import Counter
from functools import cache
from itertools import product

import numba
import numpy as np
import pytest
from scipy import stats

import qubosa
from qubosa.anneal.run import Run

STEPS = 6000
STYLES = [
    {"schedule": "linear"},
    {"schedule": "logarithmic", "reheats": 1},
    {"reheats": 2},
    {"steps_per_temperature": 4},
    {"schedule": lambda done: 40 * abs(1 - 2 * done)},
    {"t0": 0},
    {"restarts": 7},
]


def metropolis(state, temperature, random, flips=1):
    bits = [int(random.random() * state.size) for _ in range(flips)]
    change = 0.0
    for bit in bits:
        change += state.flip(bit)
    if change > 0 and random.random() >= math.exp(-change / temperature):
        for bit in bits:
            state.flip(bit)


def register(name, step):
    qubosa.register_method(
        type("Mine", (qubosa.Method,), {"name": name, "summary": "", "step": step})()
    )


@cache
def problem(kind):
    network = qubosa.load_network("helsinki-blocks")
    if kind == "route":
        return qubosa.route_problem(network, 1380411608, 25345665)
    if kind == "tour":
        return qubosa.tour_problem(network, qubosa.random_stops(network, 8))
    return qubosa.qubo_problem(np.triu(np.random.default_rng(1).normal(size=(12, 12))))


CASES = [
    *(("route", {"method": name}) for name in ("route", "flip", "paper", "block", "mine")),
    ("route", {"method": "flip", "formulation": "cycle"}),
    *(("tour", {"method": name}) for name in ("tour", "flip", "mine")),
    *(("qubo", {"method": name}) for name in ("flip", "mine")),
]


@pytest.mark.parametrize("style", STYLES, ids=lambda style: "-".join(style))
@pytest.mark.parametrize(("kind", "method"), CASES, ids=str)
def test_a_run_is_the_same_in_any_chunks_and_its_frames_hold_the_t_that_was_used(
    kind, method, style
):
    register("mine", staticmethod(metropolis))
    result = problem(kind).anneal(max_steps=STEPS, seed=3, **method, **style)
    run = Run(problem(kind).plan(result.settings))
    while not run.done:
        run.advance(37)
    assert result.steps == run.step == STEPS
    assert np.array_equal(run.result().state, result.state)
    assert np.array_equal(run.result().final_state, result.final_state)
    schedule, zero = result.plan.schedule, result.plan.method.zero_below(result.model)
    for frame in result.frames[1:]:
        used = schedule.temperature_at(frame.step - 1)
        assert frame.temperature == pytest.approx(used, rel=0.02, abs=zero + 1e-12)
        assert frame.best_energy <= frame.energy + 1e-6
    opened = qubosa.open_run(qubosa.save_run(result)).result
    assert (opened.settings, opened.cost) == (result.settings, result.cost)


@pytest.mark.parametrize(
    ("style", "expected"),
    [
        ({"schedule": "linear"}, lambda step: 8 - 7 * step / 999),
        ({"schedule": "constant"}, lambda step: 8),
        (
            {"schedule": "logarithmic"},
            lambda step: 8 / (1 + 7 * math.log(1 + step) / math.log(1000)),
        ),
        ({"reheats": 3}, lambda step: 8 * (1 / 8) ** (step % 250 / 250)),
        ({"steps_per_temperature": 100}, lambda step: 8 * (1 / 8) ** (step // 100 / 10)),
    ],
)
def test_a_method_is_given_the_textbooks_temperatures(style, expected):
    seen = []
    register("listener", staticmethod(lambda state, temperature, random: seen.append(temperature)))
    problem("qubo").anneal(method="listener", t0=8, t_min=1, max_steps=1000, **style)
    assert seen == pytest.approx(list(map(expected, range(1000))))


@pytest.mark.parametrize("style", STYLES[:-1], ids=lambda style: "-".join(style))
def test_the_multiplier_method_still_proves(style):
    result = problem("route").anneal(method="multiplier", **style)
    assert result.proven and result.cost == pytest.approx(problem("route").reference.cost)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"schedule": lambda done: 1 / (1 - done)}, "failed at done = 1.*ZeroDivision"),
        ({"schedule": lambda done: 0.5 - done}, "zero or more"),
        ({"schedule": lambda done: math.nan}, "nan"),
        ({"schedule": lambda done: None}, "None"),
        ({"schedule": "cubic"}, "one of geometric"),
        ({"schedule": [3, 2], "t0": 5}, "leave out t0"),
        ({"restarts": 5, "t0": 5}, "no heat"),
        ({"restarts": 50, "max_steps": 10}, "cannot share"),
        ({"flips": 2}, "setting's name"),
    ],
)
def test_bad_schedules_are_refused_with_their_cause(values, words):
    with pytest.raises(qubosa.SettingError, match=words):
        problem("qubo").anneal(**values)


@pytest.mark.parametrize("kind", ["tour", "qubo"])
def test_restarts_keep_the_best_of_descents_that_only_go_down(kind):
    assert problem(kind).anneal(restarts=1).cost == problem(kind).anneal(t0=0).cost
    result = problem(kind).anneal(restarts=20, max_steps=20 * 15, seed=1)
    run, energies = Run(result.plan), []
    while not run.done:
        run.advance(1)
        energies.append(result.model.energy(run.engine.current_state()))
    descents = np.reshape(energies, (20, 15))
    assert (np.diff(descents) <= 1e-9).all() and len(set(descents[:, 0])) > 10
    assert result.energy == pytest.approx(descents.min())


@pytest.mark.parametrize("method", ["flip", "compiled"])
def test_at_a_constant_temperature_states_follow_the_boltzmann_distribution(method):
    register("compiled", numba.njit(metropolis))
    heat, q = 1.5, problem("qubo").model.matrix.toarray()
    states = np.array(list(product((0, 1), repeat=12)))
    energies = (states @ q * states).sum(axis=1)
    chances = np.exp(-energies / heat) / np.exp(-energies / heat).sum()
    values = {"method": method, "t0": heat, "schedule": "constant", "max_steps": 4_000_000}
    run, visits = Run(problem("qubo").plan(qubosa.Settings(**values))), Counter()
    while not run.done:
        run.advance(200)  # far enough apart to be independent
        visits[int(run.engine.current_state() @ 2 ** np.arange(12)[::-1])] += 1
    seen, due = np.array([visits[state] for state in range(4096)]), chances * visits.total()
    often = due > 10
    pooled = [np.append(one[often], one[~often].sum()) for one in (seen, due)]
    assert stats.chisquare(*pooled).pvalue > 0.001
    history = problem("qubo").anneal(**values).history().query("step > 200_000")
    mean = chances @ energies
    assert history.mean_energy.mean() == pytest.approx(mean, rel=0.02)
    assert history.heat_capacity.mean() == pytest.approx(
        chances @ (energies - mean) ** 2 / heat**2, rel=0.03
    )
    flipped = energies[np.arange(4096)[:, None] ^ 2 ** np.arange(12)] - energies[:, None]
    accepted = chances @ np.exp(-np.maximum(flipped, 0) / heat).mean(axis=1)
    assert history.accepted.mean() == pytest.approx(accepted, rel=0.02)


def test_a_compiled_step_makes_the_run_of_the_plain_one_and_takes_its_parameters():
    register("plain", staticmethod(metropolis))
    register("compiled", numba.njit(metropolis))
    runs = [
        problem("qubo").anneal(method=name, flips=2, max_steps=3000)
        for name in ("plain", "compiled")
    ]
    assert runs[0].history().to_numpy() == pytest.approx(runs[1].history().to_numpy(), nan_ok=True)
    table = problem("qubo").sweep({"flips": [0, 1]}, method="plain", max_steps=3000, runs=3).table()
    assert table.flips.tolist() == [0, 1] and table.mean_cost[1] < table.mean_cost[0]
    with pytest.raises(qubosa.SettingError, match="flip method has no parameter flips"):
        problem("qubo").anneal(flips=2)


def test_a_textbooks_alpha_is_explained_and_the_remedy_works():
    network = qubosa.load_network("helsinki")
    tours = qubosa.tour_problem(network, qubosa.random_stops(network, 40))
    settings = qubosa.Settings(alpha=0.95)
    result = tours.anneal(settings=settings)
    assert "α acts at each step, so the run ended after 65 steps" in result.verdict.explanation
    mended = tours.anneal(settings=result.verdict.remedy.apply(settings))
    assert mended.alpha == 0.95 and tours.gap(mended.cost) < 0.02
