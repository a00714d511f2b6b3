"""The exact tour against enumeration, and what each setting does to an annealed one."""

import math
import pickle
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import permutations
from statistics import fmean

import numpy as np
import pytest

import qubosa
from qubosa import Settings
from qubosa.anneal.methods.tour.method import short_leg
from qubosa.anneal.methods.tour.tables import nearest_stop_order
from qubosa.anneal.run import Run
from qubosa.network.stops import example_stops
from qubosa.study import exact_tour
from qubosa.study.experiment import Experiment
from qubosa.study.sweep import Sweep, suggested_range
from qubosa.study.tour.exact import ExactSearch, tour_cost
from qubosa.study.tour.problem import TourProblem, _annealed_order, _search_for

LONG_ENOUGH = 1000


@pytest.fixture(scope="module")
def example():
    network = qubosa.load_network("helsinki")
    problem = TourProblem(network, example_stops(network))
    problem.search(LONG_ENOUGH)
    return problem


@pytest.fixture
def fresh(example):
    """A problem that the exact solver has not seen."""
    _search_for.cache_clear()
    return TourProblem(example.network, example.stops[:30])


def solved(problem, **settings):
    return Run(problem.plan(Settings(**settings))).finish()


@pytest.mark.parametrize("two_way", [False, True])
@pytest.mark.parametrize("legs", [1, 25])
def test_the_exact_tour_is_the_best_of_all_orders(two_way, legs, monkeypatch):
    """With a poor guess and few legs at first, the solver has to find everything itself."""
    monkeypatch.setattr(exact_tour, "RELAXED_LEGS", legs)
    monkeypatch.setattr(exact_tour, "WHOLE_LEGS", legs)
    random, whole_rounds = np.random.default_rng(legs), 0
    for size in (3, 4, 5, *[8] * 6, *[9] * 14):
        table = random.integers(0, 30, (size, size)) * (1 - np.eye(size))
        table = np.minimum(table, table.T) if two_way else table
        orders = np.array([(0, *rest) for rest in permutations(range(1, size))])
        best = table[orders, np.roll(orders, -1, axis=1)].sum(axis=1).min()
        search = ExactSearch(table, nearest_stop_order)
        for _ in search.rounds(LONG_ENOUGH):
            assert search.known.lower_bound <= best + 1e-6
            whole_rounds += search._floors is not None and not search.known.proven
        assert (search.known.cost, search.known.proven) == (best, True)
        assert sorted(search.known.order) == list(range(size))
    assert whole_rounds or two_way


def test_nothing_is_called_optimal_before_the_proof(fresh):
    tour = solved(fresh)
    assert math.isnan(fresh.gap(tour.cost))
    assert fresh.judge(tour).headline.endswith(" m. The exact solver has no answer yet.")
    fresh.exact.solve_round(LONG_ENOUGH)
    assert 0 < fresh.shortest.lower_bound < tour.cost
    assert fresh.judge(tour)[:2] == ("unproven", "none")
    assert "at most" in fresh.judge(tour).headline
    fresh.search(LONG_ENOUGH)
    assert fresh.judge(tour).headline.startswith("Optimal.")


def test_all_who_have_the_same_stops_share_one_search(fresh):
    turned = TourProblem(fresh.network, fresh.stops[::-1])
    with ThreadPoolExecutor(2) as threads:
        list(threads.map(lambda problem: problem.search(LONG_ENOUGH), (fresh, turned)))
    assert turned.exact is fresh.exact
    assert turned.shortest.order[0] == fresh.stops[-1]
    assert turned.shortest.cost == pytest.approx(fresh.optimum)
    assert pickle.loads(pickle.dumps(fresh)).shortest.proven


def test_heat_and_time_do_the_work(example):
    def gap(plan_for):
        return fmean(example.gap(Run(plan_for(seed)).finish().cost) for seed in range(4))

    def plan(seed, share=1):
        steps = example.plan(Settings()).last_step // share
        return example.plan(Settings(seed=seed, max_steps=steps))

    assert gap(plan) < 0.005 < gap(lambda seed: example.without_heat(plan(seed)))
    assert 0.03 < gap(lambda seed: plan(seed, 1000)) < math.inf
    assert example.gap(example.nearest_stop_tour.cost) > 0.1


def test_more_stops_are_skipped_as_the_penalty_falls(example):
    leg = short_leg(example.model.table)
    tours = [solved(example, penalty=legs * leg, max_steps=200_000) for legs in (20, 3, 2, 1)]
    counts = [len(tour.skipped) for tour in tours]
    assert counts == sorted(set(counts))
    assert counts[0] == 0
    assert sorted(tours[2].order + tours[2].skipped) == sorted(example.stops)
    assert (tours[2].cost, tours[2].nodes) == (math.inf, [])


def test_single_flips_that_end_under_the_lower_bound_have_too_small_a_penalty(example):
    problem = TourProblem(example.network, example.stops[:60])
    problem.search(LONG_ENOUGH)
    tour = problem.anneal(method="flip", penalty=50)
    assert (tour.decoded.kind, problem.judge(tour).cause) == ("broken", "penalty")


@pytest.mark.parametrize(
    ("cause", "change"),
    [
        ("cold", {"t0": 1, "t_min": None}),
        ("hasty", {"alpha": 0.99}),
        ("hot", {"max_steps": 50_000}),
        ("penalty", {"penalty": 200}),
    ],
)
def test_one_wrong_setting_is_named_and_its_remedy_helps(example, cause, change):
    settings = replace(example.plan(Settings()).settings, **change)
    tour = Run(example.plan(settings)).finish()
    verdict = example.judge(tour)
    assert verdict.cause == cause
    assert Run(example.plan(verdict.remedy.apply(settings))).finish().cost < tour.cost / 1.01


def test_a_sweep_has_slopes_and_its_gaps_follow_the_bound(fresh):
    study = Sweep(fresh, Settings(), {"max_steps": [30, 300, 30_000]}, 4, LONG_ENOUGH)
    study.fill_in_parallel(study.runs)
    assert math.isnan(study.statistics(0).gap.value)
    fresh.search(LONG_ENOUGH)
    gaps = study.table()["mean_gap"].tolist()
    assert gaps[0] > gaps[1] > gaps[2] >= 0
    assert "The shortest tour costs" in str(study)
    skipping = Experiment(
        fresh, [Settings(penalty=suggested_range(fresh, Settings(), "penalty")[0])]
    )
    assert not skipping.add_trial(0).valid


def test_stops_that_lie_in_groups_are_put_in_order_too():
    """No stop is near another group, so moves among near stops alone could not do it."""
    random = np.random.default_rng(0)
    points = np.repeat(1000 * random.random((6, 2)), 18, axis=0) + 20 * random.random((108, 2))
    table = np.linalg.norm(points[:, None] - points, axis=2)
    middles = table[::18, ::18]
    best = min(tour_cost(middles, [0, *rest]) for rest in permutations(range(1, 6)))
    groups = [stop // 18 for stop in _annealed_order(table)]
    assert tour_cost(middles, groups) == pytest.approx(best, rel=0.01)
