from dataclasses import replace

import numpy as np
import pytest

from qubosa import Method, load_network, register_method
from qubosa.anneal.methods import METHODS
from qubosa.anneal.run import Run
from qubosa.anneal.settings import Settings
from qubosa.network.cycle_basis import cycle_basis
from qubosa.study.pairs import far_pairs
from qubosa.study.route.problem import RouteProblem
from qubosa.study.route.verdict import judge
from qubosa.ui.areas import open_area
from tests.qubo.graphs import network_of
from tests.support import street_grid, weighted_graph


@pytest.fixture(scope="module")
def city():
    network = load_network("helsinki")
    return RouteProblem(network, *next(far_pairs(network)))


@pytest.fixture(scope="module")
def grid():
    return RouteProblem(load_network(street_grid(20)), 0, 399)


def verdict_of(problem, method, **settings):
    return judge(problem, Run(problem.plan(Settings(method, **settings))).finish())


def verdict_of_walks(problem, *walks):
    """Judge a finished run as if it had returned these walks."""
    result = Run(problem.plan(Settings("route"))).finish()
    state = sum(result.model.encode(walk) for walk in walks)
    decoded = result.model.decode(state)
    return judge(problem, replace(result, state=state, decoded=decoded, final_state=state))


def test_success_says_whether_it_was_proven(city):
    assert verdict_of(city, "route")[:3] == ("optimal", "none", "Optimal.")
    assert verdict_of(city, "multiplier")[:3] == ("optimal", "none", "Optimal, and proven.")


@pytest.mark.parametrize("method", ["route", "multiplier", "flip"])
def test_a_small_penalty_is_a_wrong_model(city, method):
    steps = 10**6 if method == "flip" else None
    verdict = verdict_of(city, method, penalty=0.4 * city.optimum, max_steps=steps)
    assert verdict[:2] == ("broken", "penalty")
    assert "λ is too small" in verdict.explanation
    assert f"Raise λ above {city.optimum / 2:,.0f} m" in verdict.advice


def test_a_large_penalty_is_a_frozen_search(city):
    verdict = verdict_of(city, "flip", penalty=100 * city.optimum, max_steps=10**6)
    assert verdict.cause == "frozen"
    assert "λ is too large" in verdict.explanation
    assert "block method" in verdict.advice


def test_table_2_on_a_city_ends_hot_with_its_start(grid):
    verdict = verdict_of(grid, "paper", max_steps=10_000)
    assert verdict[:2] == ("longer", "hot")
    assert verdict.explanation.startswith("This is the random start.")


def test_a_quench_is_hasty(grid):
    assert verdict_of(grid, "route", alpha=0.5)[:2] == ("longer", "hasty")


def test_a_step_limit_before_the_proof_asks_for_more_steps(grid):
    assert verdict_of(grid, "multiplier", max_steps=5).cause == "hot"
    assert verdict_of(grid, "multiplier", alpha=0.1, max_steps=10).advice == "Raise the step limit."


def test_a_stopped_run_is_not_blamed_on_its_settings(grid):
    run = Run(grid.plan(Settings("route")))
    run.advance(10)
    verdict = judge(grid, run.result())
    assert (verdict.cause, "after 10 steps" in verdict.explanation) == ("stopped", True)


@pytest.mark.parametrize("method", ["route", "paper"])
def test_on_a_tree_the_start_was_lucky(method):
    tree = RouteProblem(network_of(weighted_graph([(0, 1, 2), (1, 2, 3), (1, 3, 1)])), 0, 2)
    assert verdict_of(tree, method, max_steps=5000)[:2] == ("optimal", "lucky start")


@pytest.mark.parametrize("method", METHODS)
def test_equal_ends_ask_for_different_ones(grid, method):
    verdict = verdict_of(RouteProblem(grid.network, 3, 3), method)
    assert (verdict.outcome, verdict.advice) == ("optimal", "Pick two different ends.")


@pytest.mark.parametrize(
    ("cost", "headline"), [(100, "Optimal."), (102.3, "Valid, but 2.3% longer than the shortest.")]
)
def test_routes_are_compared_by_cost(cost, headline):
    edges = [("s", "a", 40), ("a", "t", 60), ("s", "b", cost - 50), ("b", "t", 50)]
    problem = RouteProblem(network_of(weighted_graph(edges)), "s", "t")
    assert verdict_of_walks(problem, "sbt").headline == headline
    assert verdict_of_walks(problem, "sa").headline == "No route: broken at 2 nodes."


@pytest.mark.parametrize(("cost", "cause"), [(1, "frozen"), (0, "none")])
def test_stray_loops_are_the_searchs_fault_unless_they_are_free(cost, cause):
    edges = [("s", "t", 5), ("x", "y", cost), ("y", "z", cost), ("z", "x", cost)]
    verdict = verdict_of_walks(
        RouteProblem(network_of(weighted_graph(edges)), "s", "t"), "st", "xyzx"
    )
    assert verdict[:2] == ("loops", cause)
    assert "3 edges" in verdict.headline


def example(area):
    opened = open_area(area)
    return RouteProblem(opened.network, *opened.example_ends())


def test_a_cold_start_is_blamed_on_t0_and_a_quench_on_alpha(city):
    cold = verdict_of(example("helsinki-blocks"), "flip", t0=0.8)
    assert (cold.cause, cold.remedy.label) == ("cold", "Make T0 automatic")
    assert cold.explanation.startswith("T0 is too low")
    quench = verdict_of(city, "flip", alpha=0.5)
    assert quench.cause == "hasty"
    assert "2λ" not in quench.explanation


def test_a_route_that_was_only_passed_is_not_called_the_runs_end():
    problem = example("helsinki-blocks")
    for seed in range(8):
        result = Run(problem.plan(Settings("flip", seed=seed))).finish()
        verdict, passed = judge(problem, result), problem.gap(result.final.cost) > 0
        assert verdict.outcome == "optimal"
        assert (verdict.headline == "Optimal, but only in passing.") == passed
        assert ("The run ended on" in verdict.explanation) == passed


def test_a_success_with_too_small_a_penalty_is_called_metastable():
    problem = example("helsinki")
    verdict = verdict_of(problem, "block", penalty=0.4 * problem.optimum)
    assert verdict.outcome == "optimal"
    assert "metastable" in verdict.explanation


def word_count(verdict):
    return len(f"{verdict.headline} {verdict.explanation} {verdict.advice}".split())


@pytest.mark.parametrize("area", ["helsinki", "helsinki-blocks"])
@pytest.mark.parametrize("method", ["block", "route", "multiplier"])
def test_a_success_takes_few_words(area, method):
    verdict = verdict_of(example(area), method)
    assert (verdict.outcome, word_count(verdict) <= 15) == ("optimal", True)


def has_a_shorter_neighbour(result):
    """Flip each block of the route in turn, and measure what is then on."""
    network, on = result.model.network, set(result.decoded.edges.tolist())
    basis = cycle_basis(network)
    for block in range(basis.size):
        edges = list(on ^ set(basis.edges_of(block).tolist()))
        simple = np.bincount([*network.tails[edges], *network.heads[edges]]).max() <= 2
        if simple and network.costs[edges].sum() < result.cost - 1e-6:
            return True
    return False


@pytest.mark.parametrize(
    ("values", "cause", "least", "most"),
    [({"t0": 1, "max_steps": 200_000}, "cold", 15, 20), ({"max_steps": 200}, "hasty", 0, 10)],
)
def test_a_route_is_called_a_local_minimum_only_if_it_is_one(values, cause, least, most):
    problem, called = example("helsinki"), 0
    for seed in range(20):
        settings = Settings("block", seed=seed, moves="blocks", start="route", **values)
        result = Run(problem.plan(settings)).finish()
        verdict = judge(problem, result)
        if "This route is a local minimum" in verdict.explanation:
            called += 1
            assert verdict[:2] == ("longer", cause)
            assert not has_a_shorter_neighbour(result)
            assert verdict.remedy.apply(settings).moves == "blocks"
    assert least <= called <= most


@pytest.mark.parametrize("start", ["bits", "route"])
def test_street_moves_alone_are_told_to_add_blocks(start):
    verdict = verdict_of(example("helsinki"), "block", moves="streets", start=start)
    assert "street moves must first break it" in verdict.explanation
    assert verdict.remedy.changes == {"moves": "blocks"}


class Silent(Method):
    name, summary = "silent", "Says nothing about the cooling that it needs."

    def walk(self, model, temperatures, random):
        while True:
            yield random.integers(0, 2, model.size)


@pytest.mark.parametrize("values", [{}, {"t0": 0.01}, {"alpha": 0.999999}])
def test_nothing_is_claimed_about_a_method_that_has_said_nothing(city, values):
    register_method(Silent())
    verdict = verdict_of(city, "silent", max_steps=20, **values)
    assert verdict.explanation == "The run ended before it found the shortest route."


BAD_VALUES = [
    {"t0": 0.8},
    {"t0": 30},
    {"t0": 1e12, "max_steps": 3000},
    {"alpha": 0.5},
    {"alpha": 0.995},
    {"alpha": 1 - 1e-9, "max_steps": 20_000},
    {"penalty": 20},
    {"penalty": 1e6, "max_steps": 200_000},
    {"max_steps": 30},
    {"t0": 2, "alpha": 0.9, "penalty": 50},
]


@pytest.mark.parametrize(
    ("area", "method"),
    [
        *(("helsinki", name) for name in ("block", "route", "multiplier", "flip", "paper")),
        *(("helsinki-blocks", name) for name in ("block", "flip", "paper")),
    ],
)
def test_following_the_advice_once_gives_the_shortest_route(area, method):
    problem, failures = example(area), 0
    # Single flips fail on the city however long they run.
    hopeless = method == "paper" or (method, area) == ("flip", "helsinki")
    for values in BAD_VALUES:
        settings = replace(Settings(method, max_steps=100_000 if hopeless else None), **values)
        verdict = judge(problem, Run(problem.plan(settings)).finish())
        assert word_count(verdict) <= 50, verdict
        if verdict.outcome != "optimal":
            failures += 1
            after = Run(problem.plan(verdict.remedy.apply(settings))).finish()
            assert not problem.gap(after.cost), (values, verdict)
    assert failures >= 3
