from itertools import islice, pairwise

import networkx as nx
import numpy as np
import pytest

from qubosa import load_network, solve
from qubosa.anneal.trace import record
from qubosa.study.pairs import far_pairs
from tests.anneal.runs import start_run
from tests.qubo.graphs import COSTS, network_of, shortest_cost, small_graph, walk_cost


def optimal_runs(network, runs, method="route", penalty_share=None):
    graph, found = network.to_networkx(), 0
    for seed, ends in enumerate(islice(far_pairs(network), runs)):
        cost = nx.dijkstra_path_length(graph, *ends)
        result = solve(network, *ends, method, seed, penalty=penalty_share and penalty_share * cost)
        found += result.valid and nx.path_weight(graph, result.nodes, "weight") < cost + 1e-6
    return found


@pytest.mark.parametrize("costs", COSTS)
def test_it_finds_the_shortest_route_in_small_graphs(costs):
    for seed in range(20):
        graph = small_graph(seed, 25, 20, costs=costs, node_costs=seed % 2)
        result = solve(network_of(graph), 0, 24, "route", seed)
        assert result.cost == pytest.approx(walk_cost(graph, result.nodes))
        assert result.cost == pytest.approx(shortest_cost(graph, 0, 24))


@pytest.mark.parametrize(
    "file",
    [
        "queretaro/centro_drive.graphml",
        "formats/denver_drive_osmnx2.0.0.graphml",
        "formats/piedmont_osmnx1.2.2.graphml",
        "formats/adliswil_utm32_osmnx2.0.0.graphml",
    ],
)
def test_it_solves_far_pairs_of_real_maps(shared_data, file):
    assert optimal_runs(load_network(shared_data / file), 20) >= 19


@pytest.mark.parametrize("method", ["route", "multiplier"])
def test_on_a_city_the_penalty_decides_between_route_and_no_route(method):
    network = load_network("helsinki")
    assert optimal_runs(network, 20, method, penalty_share=0.55) == 20
    graph = network.to_networkx()
    for ends in islice(far_pairs(network), 20):
        penalty = 0.4 * nx.dijkstra_path_length(graph, *ends)
        result = solve(network, *ends, method, penalty=penalty)
        assert (result.state.any(), result.energy) == (False, 2 * penalty)


@pytest.mark.parametrize("nodes", [2, 3, 10, 40])
def test_every_seed_finds_the_broken_minimum(nodes):
    graph = small_graph(1, nodes, nodes)
    network, penalty = network_of(graph), 0.4 * shortest_cost(graph, 0, nodes - 1)
    for seed in range(50):
        assert not solve(network, 0, nodes - 1, "route", seed, penalty=penalty).state.any()


def test_the_shown_route_wanders_while_hot_and_settles_on_the_best_while_cold():
    network = load_network("helsinki")
    hot, cold, gaps = [], [], []
    for ends in islice(far_pairs(network), 10):
        frames = record(start_run(network, *ends, method="route")).frames
        moved = [one.packed_state != other.packed_state for one, other in pairwise(frames)]
        hot += moved[:40]
        cold += moved[-40:]
        gaps += [frame.energy / frame.best_energy - 1 for frame in frames[-40:]]
    assert np.mean(hot) > 0.4
    assert np.mean(cold) < 0.1
    assert np.mean(gaps) < 0.001
