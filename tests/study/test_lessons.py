"""What each lesson tells a class is true for many seeds, and not only for the first."""

from dataclasses import replace
from functools import cache

import pytest

from qubosa import load_network
from qubosa.anneal.run import Run
from qubosa.anneal.trace import acceptance_rates, record
from qubosa.network.catalog import find_area
from qubosa.network.snapping import nearest_node
from qubosa.study.lessons import LESSONS
from qubosa.study.problem import Problem
from qubosa.study.verdict import judge

SEEDS = 20


@cache
def problem_on(key):
    network = load_network(key)
    return Problem(network, *(nearest_node(network, *place) for place in find_area(key).ends))


def lesson_runs(key, *, contrast=False, seeds=SEEDS):
    lesson = LESSONS[key]
    problem, settings = problem_on(lesson.area), lesson.contrast if contrast else lesson.settings
    results = [Run(problem.plan(replace(settings, seed=seed))).finish() for seed in range(seeds)]
    return problem, results, [judge(problem, result) for result in results]


def optimal(verdicts):
    return sum(verdict.outcome == "optimal" for verdict in verdicts)


def frames_of(key):
    lesson = LESSONS[key]
    return record(Run(problem_on(lesson.area).plan(lesson.settings))).frames


def test_a_quench_mostly_fails_where_slow_cooling_succeeds():
    _, results, verdicts = lesson_runs("too-fast", seeds=100)
    assert results[0].steps == pytest.approx(420, abs=10)
    assert optimal(verdicts) <= 20
    assert verdicts[0].cause == "hasty"
    assert {verdict.cause for verdict in verdicts if verdict.outcome != "optimal"} == {"hasty"}
    assert optimal(lesson_runs("too-fast", contrast=True)[2]) >= SEEDS - 1


def test_table_2_leaves_a_city_hot_with_the_route_it_started_from():
    _, results, verdicts = lesson_runs("never-cooled", seeds=10)
    for result, verdict in zip(results, verdicts, strict=True):
        assert result.final_temperature > 200 * result.penalty
        assert (result.best_step, verdict.cause) == (0, "hot")
    assert min(acceptance_rates(frames_of("never-cooled"))[1:]) > 0.99


def test_a_small_penalty_makes_the_empty_state_win():
    problem, results, verdicts = lesson_runs("small-penalty")
    assert {result.energy for result in results} == {1600}
    assert problem.optimum > 1600
    assert {verdict.cause for verdict in verdicts} == {"penalty"}
    assert optimal(lesson_runs("small-penalty", contrast=True)[2]) >= SEEDS - 1


def test_single_flips_freeze_above_the_shortest_route_where_route_moves_do_not():
    problem, results, verdicts = lesson_runs("frozen-flips", seeds=10)
    assert min(result.energy for result in results) > problem.optimum
    assert {verdict.cause for verdict in verdicts} == {"frozen"}
    penalties = [frame.penalty_energy for frame in frames_of("frozen-flips")]
    assert penalties[-1] < max(penalties) / 10

    _, moved, verdicts = lesson_runs("frozen-flips", contrast=True)
    assert optimal(verdicts) >= SEEDS - 1
    assert moved[0].penalty == results[0].penalty


def test_the_bound_rises_to_the_shortest_route_and_proves_it():
    problem, results, _ = lesson_runs("proof")
    for result in results:
        assert result.proven
        assert result.lower_bound == pytest.approx(problem.optimum) == result.cost
    frames = frames_of("proof")
    assert len({frame.best_energy for frame in frames}) > 2
    bounds = [frame.lower_bound for frame in frames]
    assert bounds == sorted(bounds)
    assert bounds[0] < bounds[-1]
    assert not lesson_runs("proof", contrast=True, seeds=1)[1][0].proven
