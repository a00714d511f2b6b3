"""What the lessons say of the city holds over many seeds, for the state left on the map."""

import math
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import groupby, pairwise
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pytest

from qubosa.anneal.methods.block.minimum import is_local_minimum
from qubosa.anneal.methods.flip.method import chain_count
from qubosa.anneal.run import Run
from qubosa.anneal.trace import acceptance_rates
from qubosa.study.lessons.city import (
    STOPS,
    city_problem,
    city_run,
    city_tour,
    problem_for,
)
from qubosa.study.lessons.course import LESSONS
from qubosa.study.lessons.thermostat import (
    COLDEST,
    PROGRAMMES,
    STEPS_A_TICK,
    TICKS_HELD,
    TICKS_KEPT,
    Thermostat,
)
from qubosa.study.route.verdict import describe_state
from qubosa.ui.lessons.runs import run_link
from qubosa.ui.links import visit_from_link

SEEDS = 20
SHORTEST = "the shortest route"


@cache
def results(settings, seeds=SEEDS):
    plans = (problem_for(settings).plan(replace(settings, seed=seed)) for seed in range(seeds))
    return [Run(plan).finish() for plan in plans]


def gaps(settings):
    return np.array(
        [
            problem_for(settings).gap((one.decoded if settings.restarts else one.final).cost)
            for one in results(settings)
        ]
    )


def readings(states):
    return Counter(describe_state(city_problem(), state) for state in states)


def runs(key):
    return LESSONS[key].runs.values()


def says(key, words):
    return words in LESSONS[key].setting + LESSONS[key].answer


def held(temperatures, seeds=SEEDS):
    """Return the gaps after as many steps as slow cooling takes. It takes no frames."""
    found, ticks = [], len(PROGRAMMES["Cool slowly"])
    for seed in range(seeds):
        run = Run(Thermostat(city_problem(), seed).plan)
        for temperature, same in groupby([*temperatures, *[temperatures[-1]] * ticks][:ticks]):
            run.progress["temperature"] = temperature
            run.advance(STEPS_A_TICK * len(list(same)))
        found.append(city_problem().gap(run.result().final.cost))
    return np.array(found)


def test_slow_cooling_by_hand_beats_sudden_cold_and_every_fixed_temperature():
    heat, sudden, slow = PROGRAMMES.values()
    slow_gaps = held(slow)
    sudden_gaps = held(sudden)
    assert np.mean(slow_gaps < 0.02) >= 0.75 <= np.mean(sudden_gaps > 0.05)
    assert sudden_gaps.mean() > 4 * slow_gaps.mean()
    assert 0.5 < held(heat, 4).mean() < math.inf
    for temperature in (COLDEST, 10, 30, 100, 300):
        assert held([temperature], 8).mean() > 0.01 + slow_gaps.mean()
    thermostat = Thermostat(city_problem())
    thermostat.follow(slow)
    thermostat.advance(len(slow))
    assert city_problem().gap(thermostat.state.cost) == slow_gaps[0] == 0


def test_the_thermostat_holds_its_temperature_and_then_rests():
    thermostat = Thermostat(city_problem())
    assert not thermostat.running
    thermostat.follow([300])
    thermostat.advance(10**6)
    assert not thermostat.running
    assert [frame.temperature for frame in thermostat.frames] == pytest.approx([300] * TICKS_KEPT)
    assert thermostat.frames[-1].step == (1 + TICKS_HELD) * STEPS_A_TICK
    assert np.mean([frame.energy for frame in thermostat.frames]) > 1.2 * city_problem().optimum


@pytest.mark.parametrize(
    ("key", "field", "count"), [("t0", "t0", 2), ("alpha", "alpha", 4), ("cameras", "penalty", 5)]
)
def test_the_runs_of_a_lesson_differ_in_one_value(key, field, count):
    assert len({replace(one, **{field: None}) for one in list(runs(key))[:count]}) == 1


def test_a_cold_start_stays_in_a_local_minimum_and_a_hot_one_climbs_out():
    cold, hot, restarts = runs("t0")
    assert {result.steps for result in results(cold) + results(hot) + results(restarts)} == {
        hot.max_steps
    }
    assert all(is_local_minimum(one.model, one.final_state, bypasses=True) for one in results(cold))
    assert np.mean(gaps(hot) < 0.02) >= 0.75 <= np.mean(gaps(cold) > 0.05)
    assert math.inf > gaps(cold).mean() > 4 * gaps(hot).mean()
    assert gaps(replace(cold, max_steps=3 * hot.max_steps)).mean() == gaps(cold).mean()
    assert gaps(restarts).mean() < gaps(hot).mean() + 0.002
    # What a student sees first is no exception.
    assert gaps(cold)[0] > 0.1 > gaps(hot)[0] == 0


def test_annealing_comes_close_to_the_proven_tour():
    (settings,) = runs("tour")
    problem = city_tour()
    assert problem.shortest.proven
    assert np.mean(gaps(settings) < 0.01) >= 0.75
    assert problem.gap(problem.nearest_stop_tour.cost) > 0.1
    assert round(math.log10(math.factorial(STOPS - 1) // 2)) == 260


def test_each_nine_takes_ten_times_the_steps_and_buys_a_better_tour():
    *coolings, no_heat = runs("alpha")
    for fast, slow in pairwise(coolings):
        assert results(slow)[0].steps / results(fast)[0].steps == pytest.approx(10, rel=0.01)
        assert gaps(slow).mean() < 0.75 * gaps(fast).mean()
        # So does the curve of a student who tries each only once, twice or three times.
        assert all(gaps(slow)[:tries].mean() < gaps(fast)[:tries].mean() for tries in (1, 2, 3))
    gains = -np.diff([gaps(settings).mean() for settings in coolings])
    assert all(np.diff(gains) < 0)
    assert says("alpha", f"{slow.t0:.0f} m to {slow.t_min:.0f} m")
    assert results(no_heat)[0].steps == results(slow)[0].steps
    # However many restarts there are.
    for restarts in ("auto", 5, 10, 30):
        assert gaps(replace(no_heat, restarts=restarts)).mean() > 2 * gaps(slow).mean()


def test_a_small_penalty_ends_below_the_shortest_tour_however_slowly_it_cools():
    small, slowly, enough = runs("lambda")
    for result in results(small) + results(slowly, 3):
        assert len(result.final.skipped) >= 5
        assert result.final_energy < 0.9 * city_tour().optimum
    assert all(result.final.valid for result in results(enough))


def test_cameras_need_a_penalty_above_one_and_do_best_just_above_it():
    half, nearly, good, *large = runs("cameras")
    assert not any(one.final.valid for one in results(half) + results(nearly))
    assert all(one.final.valid for settings in (good, *large) for one in results(settings))
    assert all(gaps(settings).mean() > 3 * gaps(good).mean() for settings in large)


def test_every_link_plans_the_run_of_its_lesson():
    for settings in {settings for key in LESSONS for settings in runs(key)}:
        link = urlsplit(run_link(replace(settings, seed=3)))
        visit = visit_from_link(dict(parse_qsl(link.query)), touring=link.path == "./tour")
        problem = problem_for(settings)
        assert not visit.notices
        assert visit.playback.settings == replace(settings, seed=3)
        if problem is city_tour():
            assert list(visit.playback_of("tour").stops) == list(problem.stops)
        elif problem is city_problem():
            assert (visit.source, visit.target) == (problem.source, problem.target)


def test_the_papers_schedule_leaves_noise_and_beats_nothing():
    published, _, _ = runs("schedule")
    for result in results(published, 6):
        assert (result.steps, result.best_step, result.valid) == (10**7, 0, True)
        assert len(result.final.broken_nodes) > 200
        assert result.final_temperature > 1000 * result.penalty
    assert says("schedule", f"ends at {result.final_temperature / 1e6:.0f} million")
    assert min(acceptance_rates(city_run(published).frames)[1:]) > 0.99


def test_single_flips_cool_but_freeze_behind_a_wall():
    _, flips, _ = runs("schedule")
    for result in results(flips, 10):
        assert len(result.final.broken_nodes) <= 6
        assert result.final_energy >= result.energy > 1.5 * city_problem().optimum
    model = result.model
    flipped = model.encode(city_problem().shortest.route.nodes) ^ np.eye(model.size, dtype=np.int8)
    assert min(model.decode(bits).penalty_energy for bits in flipped) == 6000


def test_on_the_cycle_qubo_the_best_search_succeeds_with_fewer_flips_in_all():
    _, flips, cycle = runs("schedule")
    found = results(cycle)
    model = found[0].model
    assert readings(result.decoded for result in found)[SHORTEST] >= SEEDS - 1
    assert chain_count(model) * found[0].steps < results(flips, 10)[0].steps
    assert says("schedule", f"makes {chain_count(model)} searches")
    frames = city_run(cycle).frames
    assert all(model.decode(frame.state(model.size)).kind != "broken" for frame in frames)


def test_the_bound_rises_to_the_route_and_proves_it_with_or_without_heat():
    (proof,) = runs("proof")
    for result in results(proof) + results(replace(proof, t0=1e-9, alpha=0.5)):
        assert result.proven
        assert result.lower_bound == pytest.approx(city_problem().optimum) == result.cost
    bounds = [frame.lower_bound for frame in city_run(proof).frames]
    assert bounds == sorted(bounds)
    assert bounds[0] < 0.9 * bounds[-1]
