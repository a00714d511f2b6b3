"""Each kernel passes through the same states as its plain-Python twin."""

import numpy as np
import pytest

from qubosa import anneal_matrix
from tests.anneal.runs import start_run
from tests.anneal.twins import FlipTwin, MultiplierTwin, RouteTwin, Stream, sweep_twin
from tests.qubo.graphs import network_of, shortest_cost, small_graph


def follow(twin, run):
    """Step the run beside its twin, and return the kinds of state that they went through."""
    kinds = set()
    for step, moment in enumerate(twin(run.plan).moments()):
        run.advance(min(step, 1))
        assert run.step == step
        assert np.array_equal(run.engine.current_state(), moment.current), step
        assert np.array_equal(run.engine.best_state(), moment.best), step
        if moment.multipliers:
            assert run.engine.multipliers().tolist() == moment.multipliers, step
        kinds.add(run.plan.model.decode(moment.current).kind)
    assert run.done
    return kinds


def test_the_twins_stream_gives_the_known_splitmix64_numbers():
    stream = Stream(1234567)
    assert [stream.bits(), stream.bits()] == [6457827717110365317, 3203168211198807973]


@pytest.mark.parametrize("start", ["bits", "route"])
@pytest.mark.parametrize(
    ("method", "formulation", "directed"),
    [("paper", "degree", False), ("flip", "flow", False), ("flip", "flow", True)],
)
def test_single_flips(method, formulation, directed, start):
    network = network_of(small_graph(2, 10, 8, directed=directed, node_costs=True))
    settings = {"t0": 60, "alpha": 0.998, "max_steps": 2000, "penalty": 20, "seed": 5}
    run = start_run(network, 0, 9, method=method, formulation=formulation, start=start, **settings)
    assert "broken" in follow(FlipTwin, run)
    assert run.progress["accepted"] > 100


@pytest.mark.parametrize("costs", ["whole", "zeros"])
@pytest.mark.parametrize("seed", range(3))
def test_route(seed, costs):
    graph = small_graph(seed, 45, 25, costs=costs, node_costs=True)
    graph.add_edge("elsewhere", "apart", length=1)
    penalty = shortest_cost(graph, 30, 44) // 2 + 1
    settings = {"t0": 30, "t_min": 0.1, "max_steps": 1500, "penalty": penalty, "seed": seed}
    run = start_run(network_of(graph), 30, 44, method="route", **settings)
    assert follow(RouteTwin, run) == {"route", "broken"}


@pytest.mark.parametrize("alpha", [0.5, 0.98])
@pytest.mark.parametrize("costs", ["whole", "zeros"])
@pytest.mark.parametrize("directed", [False, True])
def test_multiplier(directed, costs, alpha):
    for seed in range(6):
        graph = small_graph(seed, 40, 50, directed=directed, costs=costs, node_costs=seed % 2)
        settings = {"t0": 5, "alpha": alpha, "penalty": 100, "seed": seed}
        run = start_run(network_of(graph), 0, 39, method="multiplier", **settings)
        assert follow(MultiplierTwin, run) == {"route", "broken"}


@pytest.mark.parametrize("sweeps", [1, 2, 30])
def test_matrix_sweeps(sweeps):
    q = np.random.default_rng(sweeps).integers(-9, 10, (25, 25))
    samples = anneal_matrix(q, sweeps, reads=4, seed=3, t0=40, t_min=5)
    expected = sweep_twin(q, sweeps, 4, 3, 40, 5)
    assert np.array_equal(samples.states, expected)
    assert samples.energies.tolist() == [state @ q @ state for state in expected]
