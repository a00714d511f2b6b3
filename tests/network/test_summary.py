from statistics import mean

import networkx as nx
import pytest

from qubosa import load_network
from qubosa.network import summary
from qubosa.network.summary import summarize
from tests.support import random_graph, weighted_graph


def test_figures_agree_with_networkx():
    graph = random_graph(1, 60, 30)
    found = summarize(load_network(graph))
    assert (found.nodes, found.edges, found.components) == (60, graph.number_of_edges(), 1)
    assert found.density == pytest.approx(nx.density(graph))
    assert found.average_degree == pytest.approx(mean(degree for _, degree in graph.degree))
    assert found.max_degree == max(degree for _, degree in graph.degree)
    assert found.average_path_edges == pytest.approx(nx.average_shortest_path_length(graph))
    assert found.total_length == graph.size("length")
    assert found.average_edge_length == pytest.approx(graph.size("length") / graph.size())
    assert not found.average_path_is_sampled


def test_one_way_streets_and_separate_pieces():
    graph = weighted_graph([(1, 2, 5), (2, 1, 5), (2, 3, 7), (8, 9, 1)], directed=True)
    found = summarize(load_network(graph, directed=True))
    assert (found.edges, found.components, found.total_length) == (4, 2, 13)
    assert found.density == pytest.approx(nx.density(graph))
    assert found.one_way_share == pytest.approx(2 / 3)
    assert found.average_path_edges == pytest.approx(mean([1, 2, 1, 1, 1]))
    assert dict(found.rows())["One-way streets"] == "67%"


def test_a_sampled_path_length_is_close_and_marked(monkeypatch):
    monkeypatch.setattr(summary, "SEARCH_BUDGET", 30_000)
    graph = random_graph(2, 300, 100)
    found = summarize(load_network(graph))
    exact = nx.average_shortest_path_length(graph)
    assert found.average_path_edges == pytest.approx(exact, rel=0.1)
    assert "sampled" in dict(found.rows())["Average shortest-path length"]
