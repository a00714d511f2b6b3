import math

import numpy as np
import pytest

from qubosa import load_network, solve
from tests.anneal.runs import start_run
from tests.qubo.graphs import all_states, matrix_energies, network_of, shortest_cost, small_graph
from tests.support import weighted_graph


@pytest.mark.parametrize("formulation", ["degree", "flow"])
def test_at_a_steady_temperature_states_follow_the_boltzmann_distribution(formulation):
    network = network_of(weighted_graph([(0, 1, 1), (1, 2, 2), (0, 2, 4)]))
    steady = {"t0": 4, "alpha": math.nextafter(1, 0), "max_steps": 10**9}
    run = start_run(network, 0, 2, method="flip", formulation=formulation, penalty=3, **steady)
    samples, visits = 20_000, np.zeros(2**6)
    for _ in range(samples):
        run.advance(101)
        visits[run.engine.current_state() @ 2 ** np.arange(6)] += 1
    energies = matrix_energies(run.plan.model, all_states(6))

    def distance_from_boltzmann(temperature):
        weights = np.exp(-energies / temperature)
        return np.abs(visits / samples - weights / weights.sum()).sum() / 2

    assert distance_from_boltzmann(4) < 0.025
    assert min(distance_from_boltzmann(3.5), distance_from_boltzmann(4.6)) > 0.03


@pytest.mark.parametrize("directed", [False, True])
def test_automatic_values_solve_small_graphs_from_random_bits(directed):
    graphs = [small_graph(seed, 7, 4, directed=directed) for seed in range(10)]
    costs = [solve(network_of(graph), 0, 6, "flip").cost for graph in graphs]
    assert costs == [shortest_cost(graph, 0, 6) for graph in graphs]


def test_the_papers_method_takes_table_2():
    graph = small_graph(0, 10, 5)
    result = solve(network_of(graph), 0, 9, "paper")
    assert (result.t0, result.alpha, result.steps) == (10**6 * 10, 1 - 1e-4 / 10, 10**7)
    assert result.penalty == graph.size("length")
    assert result.final_temperature == pytest.approx(1e7 * math.exp(-100), rel=1e-3)
    assert result.cost == shortest_cost(graph, 0, 9)
    assert result.plan.label == "paper (as published)"


def test_on_a_city_table_2_never_cools_and_returns_its_start():
    network = load_network("helsinki")
    run = start_run(network, network.node_ids[0], network.node_ids[-1], method="paper")
    start = run.engine.current_state()
    result = run.finish()
    assert run.plan.never_cools
    assert (result.valid, result.best_step) == (True, 0)
    assert np.array_equal(result.state, start)


def test_coming_back_to_the_start_is_not_a_new_best():
    network = network_of(weighted_graph([(0, 1, 0.1), (1, 2, 0.7), (2, 3, 1 / 3)]))
    for seed in range(3):
        result = solve(network, 0, 3, "flip", seed, start="route", t0=50, max_steps=10**6)
        assert (result.valid, result.best_step) == (True, 0)
