"""Tables 1 and 2, Figure 1's runs and the stand-in problems, against networkx and arithmetic."""

import math

import networkx as nx
import numpy as np
import pytest

from qubosa import load_network, solve
from qubosa.network.catalog import BUNDLED
from qubosa.network.crop import crop
from qubosa.study import paper
from qubosa.study.paper.printed import SYNTHETIC_ROWS
from qubosa.study.paper.problems import synthetic_problem
from qubosa.study.route.problem import RouteProblem
from tests.support import street_grid, weighted_graph


@pytest.fixture(scope="module")
def centro(shared_data):
    return load_network(shared_data / "queretaro" / "centro_drive.graphml")


def measured(problem):
    return [row["measured"] for row in paper.table_1(problem).rows]


def test_table_1_agrees_with_networkx():
    network = load_network(street_grid(6))
    graph = network.to_networkx()
    cost, route = nx.single_source_dijkstra(graph, 35, 5)
    hops = len(route) - 1
    structure = [36, 60, 120 / 36, 100 * nx.density(graph), 1]
    scenario = ["north-east", "south-east", hops, cost, cost / hops, 4]
    assert measured(RouteProblem(network, 35, 5)) == pytest.approx(
        [*structure, nx.average_shortest_path_length(graph), *scenario]
    )


def test_table_1_ignores_one_way_streets_and_names_nodes_off_a_map():
    ring = weighted_graph([("a", "b", 1), ("b", "c", 1), ("c", "a", 1)], directed=True)
    values = measured(RouteProblem(load_network(ring, directed=True), "a", "c"))
    assert values[6:10] == ["node a", "node c", 1, 1]


def test_end_temperatures_follow_table_2():
    helsinki = paper.example_problem(load_network(BUNDLED[0]), BUNDLED[0])
    rows = paper.table_2_endings(helsinki).rows
    assert [row["n"] for row in rows] == [10, 20, 30, 40, 443, helsinki.network.node_count]
    for row in rows:
        last = 1e6 * row["n"] * math.exp(-1000 / row["n"])
        assert row["final_temperature"] == pytest.approx(last, rel=1e-3, abs=0)
    assert [row["ends_hot"] for row in rows] == [False] * 4 + [True] * 2
    assert rows[-1]["penalty"] == pytest.approx(helsinki.network.to_networkx().size("weight"))


def test_figure_1_has_two_shortest_routes_and_a_repeatable_run_for_each():
    network = paper.tie_problem().network
    graph = network.to_networkx()
    shortest = sorted(nx.all_shortest_paths(graph, "s", "t", "weight"))
    runs = paper.find_tied_routes()
    assert [run.nodes for run in runs] == shortest == [["s", "3", "t"], ["s", "4", "t"]]
    for run in runs:
        assert run.cost == nx.path_weight(graph, run.nodes, "weight") == 11
        assert solve(network, "s", "t", "paper", run.seed).nodes == run.nodes
        assert solve(network, "s", "t", "paper", run.seed, max_steps=1).cost > 11


@pytest.mark.parametrize("row", SYNTHETIC_ROWS, ids=lambda row: f"{row.n}-{row.k}")
def test_synthetic_rows_are_graphs_of_algorithm_a1_with_far_ends(row):
    problem = synthetic_problem(row.n, row.k, seed=3)
    graph = problem.network.to_networkx()
    assert nx.is_connected(graph)
    assert (len(graph), graph.size()) == (row.n, max(row.n * row.k // 2, row.n - 1))
    assert {weight for *_, weight in graph.edges(data="weight")} <= set(range(1, 11))
    distances = nx.single_source_dijkstra_path_length(graph, problem.source)
    assert distances[problem.target] >= np.median(list(distances.values()))


def test_the_district_is_known_by_its_ground_and_not_its_name(centro, shared_data):
    namesake = street_grid(4)
    namesake.graph["name"] = "Querétaro Centro"
    others = (
        load_network(namesake),
        crop(centro, 20.592, -100.394, 400),
        load_network(shared_data / "queretaro" / "wider_drive.graphml"),
        synthetic_problem(10, 2).network,
    )
    assert paper.is_queretaro(centro)
    assert not any(map(paper.is_queretaro, others))


def test_a_file_of_the_district_gets_ends_like_the_papers(centro):
    problem = paper.example_problem(centro)
    assert measured(problem)[6:10] == pytest.approx(
        ["north-east", "south-east", 21, 1652.5], abs=0.1
    )
