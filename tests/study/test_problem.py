import math

import pytest

from qubosa import load_network
from qubosa.errors import EndsError
from qubosa.study.route.problem import TIMING_RUNS, RouteProblem
from tests.qubo.graphs import network_of, shortest_cost, small_graph, walk_cost
from tests.support import weighted_graph


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("costs", ["whole", "zeros"])
def test_dijkstra_pays_node_costs_too(directed, costs):
    for seed in range(10):
        graph = small_graph(seed, 20, 25, directed=directed, costs=costs, node_costs=True)
        problem = RouteProblem(network_of(graph), 0, 19)
        assert problem.optimum == shortest_cost(graph, 0, 19)
        assert problem.optimum == walk_cost(graph, problem.shortest.route.nodes)


@pytest.mark.parametrize(("directed", "metres"), [(False, 1830.4), (True, 2237.5)])
def test_the_optimum_is_osmnxs_distance(shared_data, directed, metres):
    network = load_network(shared_data / "queretaro" / "wider_drive.graphml", directed=directed)
    assert RouteProblem(network, 294121692, 12819318757).optimum == pytest.approx(metres, abs=0.05)


def test_a_tie_has_no_gap_and_a_longer_route_has_its_share():
    problem = RouteProblem(network_of(weighted_graph([(0, 1, 0.3)])), 0, 1)
    assert problem.gap(0.1 + 0.2) == 0
    assert problem.gap(0.33) == pytest.approx(0.1)
    assert problem.gap(math.inf) == math.inf


def test_any_cost_is_infinitely_longer_than_none():
    problem = RouteProblem(network_of(weighted_graph([(0, 1, 3)])), 0, 0)
    assert (problem.optimum, problem.gap(0), problem.gap(1)) == (0, 0, math.inf)


def test_bad_ends_raise_our_errors_not_those_of_networkx():
    network = network_of(weighted_graph([(0, 1, 1), (2, 3, 1)]))
    with pytest.raises(EndsError, match="different components"):
        _ = RouteProblem(network, 0, 3).optimum
    with pytest.raises(EndsError, match="no node 9"):
        _ = RouteProblem(network, 0, 9).dijkstra_timing


@pytest.mark.parametrize(("seconds", "runs"), [(0.001, TIMING_RUNS), (1.0, 5)])
def test_dijkstras_time_is_a_mean_of_as_many_calls_as_fit(monkeypatch, seconds, runs):
    ticks = (tick * seconds for tick in range(1000))
    monkeypatch.setattr("qubosa.study.route.problem.compute_clock", lambda: next(ticks))
    timing = RouteProblem(network_of(small_graph(0, 5, 2)), 0, 4).dijkstra_timing
    assert timing == (pytest.approx(seconds), runs)
