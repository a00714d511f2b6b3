"""What holds for every method."""

import math
from dataclasses import asdict

import networkx as nx
import numpy as np
import pytest

from qubosa import load_network, solve
from qubosa.anneal.run import Run
from tests.anneal.runs import VARIANTS, fingerprint, start_run, trajectory, variant_id
from tests.qubo.graphs import matrix_energies, network_of, shortest_cost, small_graph, walk_cost
from tests.support import street_grid, weighted_graph

pytestmark = pytest.mark.parametrize("variant", VARIANTS, ids=variant_id)

# Table 2 takes ten million steps, most of them too hot to tell runs apart.
BRISK = {"t0": 200.0, "alpha": 0.998, "t_min": 1.0, "max_steps": 20_000, "penalty": 1500.0}

SHAPES = {
    "two nodes": nx.path_graph(2),
    "star": nx.star_graph(40),
    "complete": nx.complete_graph(12),
    "chain": nx.path_graph(300),
    "ring": nx.cycle_graph(31),
    "mostly isolated": nx.compose(nx.empty_graph(range(60, 0, -1)), nx.cycle_graph(3)),
    "two pieces": nx.disjoint_union(nx.cycle_graph(5), nx.complete_graph(9)),
}


@pytest.fixture(scope="module")
def grid():
    return load_network(street_grid(8))


def quick(variant):
    return variant | {"max_steps": 20_000} if variant["method"] in ("flip", "paper") else variant


def test_chunks_of_any_size_give_the_same_run(variant, grid):
    settings = variant | BRISK | {"alpha": 0.99 if variant["method"] == "multiplier" else 0.998}
    ends = []
    for chunk in (1, 7, 100, 10**9):
        run = start_run(grid, 0, 63, **settings)
        while not run.done:
            run.advance(0)
            run.advance(chunk)
        ends.append((fingerprint(run), run.progress.tobytes(), run.engine.lower_bound()))
    assert ends == [ends[0]] * 4


@pytest.mark.parametrize("costs", ["whole", "tenths", "zeros"])
def test_the_running_energy_is_that_of_the_bits(variant, costs):
    graph = small_graph(4, 30, 25, costs=costs, node_costs=True)
    run = start_run(network_of(graph), 0, 29, **variant, t0=30, alpha=0.997, max_steps=1500)
    model = run.plan.model
    while not run.done:
        run.advance(3)
        states = [run.engine.current_state(), run.engine.best_state()]
        running = [run.progress["energy"], run.progress["best_energy"]]
        np.testing.assert_allclose(running, matrix_energies(model, states), atol=1e-7)
    result = run.result()
    assert result.energy == pytest.approx(matrix_energies(model, result.state)[0], abs=1e-7)


def test_weights_a_thousand_times_larger_give_the_same_run(variant):
    graph = small_graph(6, 30, 30)
    rows = [(u, v, math.sqrt(c + u / 97 + v / 89)) for u, v, c in graph.edges(data="length")]
    small, large = (
        network_of(weighted_graph([(u, v, scale * c) for u, v, c in rows])) for scale in (1, 1000)
    )
    # Table 2's T0 depends on n alone, so the paper's method needs it scaled by hand.
    by_hand = [{"t0": t0} if variant["method"] == "paper" else {} for t0 in (20, 20_000)]
    first = solve(small, 0, 29, **quick(variant), **by_hand[0])
    second = solve(large, 0, 29, **quick(variant), **by_hand[1])
    assert np.array_equal(first.state, second.state)
    assert second.alpha == pytest.approx(first.alpha, rel=1e-12)
    for name in ("energy", "t0", "t_min", "penalty"):
        assert getattr(second, name) == pytest.approx(1000 * getattr(first, name))


def test_too_small_a_penalty_gives_the_broken_minimum(variant):
    for seed, nodes in enumerate([2, 3, 5, 8]):
        graph = small_graph(seed, nodes, 2)
        penalty = 0.4 * shortest_cost(graph, 0, nodes - 1)
        cooling = {"t0": 5 * penalty, "alpha": 0.9998} if variant["method"] == "paper" else {}
        result = solve(
            network_of(graph), 0, nodes - 1, penalty=penalty, **quick(variant), **cooling
        )
        assert result.energy == pytest.approx(2 * penalty)
        assert (result.valid, result.proven, result.nodes) == (False, False, [])
        assert result.cost == math.inf


@pytest.mark.parametrize(
    "change",
    [
        {"t0": 400.0},
        {"alpha": 0.99},
        {"penalty": 100.0},
        {"max_steps": 50},
        {"t_min": 180.0},
        {"seed": 1},
    ],
    ids=lambda change: next(iter(change)),
)
def test_each_setting_changes_the_run(variant, change, grid):
    def states(**settings):
        return [entry[3:] for entry in trajectory(start_run(grid, 0, 63, **settings), 25)]

    settings = variant | BRISK | {"penalty": 800.0}
    assert states(**settings) == states(**settings) != states(**settings | change)


@pytest.mark.parametrize("chosen", [{}, {"alpha": 0.99}, {"t_min": 0}, {"t0": 3.0}])
def test_the_reported_values_give_the_same_run(variant, chosen, grid):
    first = start_run(grid, 0, 63, **quick(variant), **chosen, seed=9)
    result = first.finish()
    names = ("t0", "alpha", "penalty", "max_steps", "t_min", "seed")
    reported = variant | {name: getattr(result, name) for name in names}
    for settings in (reported, asdict(result.plan.settings)):
        again = start_run(grid, 0, 63, **settings)
        again.finish()
        assert fingerprint(again) == fingerprint(first)


def test_from_a_node_to_itself_the_route_costs_nothing(variant, grid):
    result = solve(grid, 5, 5, **variant)
    assert (result.valid, result.nodes, result.cost, result.energy) == (True, [5], 0, 0)
    assert result.proven == (variant["method"] == "multiplier")


@pytest.mark.parametrize("shape", SHAPES)
def test_odd_shapes(variant, shape):
    graph = SHAPES[shape].copy()
    nx.set_edge_attributes(graph, 1, "length")
    far = max(nx.node_connected_component(graph, 0))
    for source, target in ((0, far), (far, 0)):
        result = solve(network_of(graph), source, target, **quick(variant))
        assert result.energy == pytest.approx(matrix_energies(result.model, result.state)[0])
        if variant["method"] in ("route", "multiplier"):
            assert walk_cost(graph, result.nodes) == shortest_cost(graph, source, target)


@pytest.mark.parametrize("cost", [5e-324, 1e-200, 1e90])
def test_costs_at_the_ends_of_the_number_range(variant, cost):
    network = network_of(weighted_graph([(0, 1, cost), (1, 2, cost), (2, 3, cost)]))
    start = {"start": "route"} if variant["method"] == "flip" else {}
    assert solve(network, 0, 3, **quick(variant), **start).nodes == [0, 1, 2, 3]


def test_a_run_stopped_early_says_so_and_can_go_on(variant, grid):
    run = start_run(grid, 0, 63, **variant | BRISK)
    run.advance(10)
    early = run.result()
    kept = early.state.copy()
    assert (early.finished, early.steps, early.proven) == (False, 10, False)
    assert np.array_equal(run.finish().state, Run(run.plan).finish().state)
    assert np.array_equal(early.state, kept)
