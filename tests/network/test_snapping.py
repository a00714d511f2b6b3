import math
import random

import networkx as nx
import numpy as np
import osmnx
import pytest
from scipy.spatial.distance import pdist

from qubosa import QubosaError, crop, load_network, synthetic_network
from qubosa.errors import EndsError
from qubosa.network.snapping import end_notes, locate, nearest_node
from tests.network.samples import mapped_graph
from tests.support import street_grid


def street_through(*points):
    graph = mapped_graph(dict(enumerate(points)), nx.Graph)
    nx.add_path(graph, graph)
    return load_network(graph)


def test_a_click_finds_the_node_nearest_on_the_globe():
    graph, draw = street_grid(8), random.Random(0)
    network = load_network(graph)
    for _ in range(30):
        click = (20 + draw.uniform(0, 0.007), 10 + draw.uniform(0, 0.007))
        metres = {
            node: osmnx.distance.great_circle(*click, data["y"], data["x"])
            for node, data in graph.nodes(data=True)
        }
        assert nearest_node(network, *click) == min(metres, key=metres.get)


def test_a_click_one_world_to_the_west():
    assert nearest_node(street_through((-100.001, 20), (-100, 20)), 20, -460) == 1


def test_a_street_across_the_date_line():
    network = street_through((179.999, -17), (-179.999, -17))
    assert network.costs[0] == pytest.approx(212.7, abs=0.1)
    assert np.ptp(network.positions[:, 0]) < 1
    assert nearest_node(network, -17, -179.9991) == 1


def test_a_street_at_latitude_85():
    assert nearest_node(street_through((10, 85), (10.01, 85)), 85, 10.009) == 1


@pytest.mark.parametrize(
    ("click", "hint"),
    [((20.045, 10), "5 km from"), ((10, 20), "swapped"), ((math.nan, 10), "finite")],
)
def test_a_click_outside_gets_a_hint(click, hint):
    with pytest.raises(EndsError, match=hint):
        nearest_node(street_through((10, 20), (10.001, 20)), *click)


def test_a_click_along_a_long_street_is_not_outside():
    assert nearest_node(street_through((10, 20), (10.1, 20)), 20, 10.04) == 0


@pytest.mark.parametrize("text", ["1", " 1 ", "20,10.001", "(20.0, 10.001)", "20° 10.001°"])
def test_typed_ids_and_places(text):
    assert locate(street_through((10, 20), (10.001, 20)), text) == 1


def test_typed_text_that_names_nothing():
    network = load_network(nx.path_graph(3))
    with pytest.raises(EndsError, match="no node 9"):
        locate(network, "9")
    with pytest.raises(EndsError, match="not on a map"):
        locate(network, "20,10")


@pytest.mark.parametrize(
    "graph",
    [
        nx.path_graph(2),
        nx.star_graph(12),
        nx.star_graph(300),
        nx.grid_2d_graph(16, 16),
        nx.disjoint_union(nx.cycle_graph(5), nx.empty_graph(3)),
    ],
)
def test_every_node_of_a_graph_without_positions_can_be_clicked(graph):
    network = load_network(graph)
    assert pdist(network.positions).min() > 1e-5
    for node, (x, y) in zip(network.node_ids, network.positions, strict=True):
        assert nearest_node(network, y, x) == node


@pytest.fixture
def crossroads():
    """Calle Río runs 0-1-2-3-4. Mill Lane leaves it at 3, and Bell & Crown goes on from there."""
    points = {node: (10 + node / 1000, 20) for node in range(5)}
    graph = mapped_graph(points | {5: (10.003, 20.001), 6: (10.003, 20.002)}, nx.Graph)
    nx.add_path(graph, range(5), name="Calle Río")
    graph.add_edge(3, 5, name=["Mill Lane", "Old Road"])
    graph.add_edge(5, 6, name="Bell & Crown")
    return load_network(graph)


@pytest.mark.parametrize(
    ("text", "nodes"),
    [
        ("Calle Río", {2}),
        (" calle  RIO", {2}),
        ("mill lane&Calle Rio", {3}),
        ("bell & crown", {5, 6}),
    ],
)
def test_a_street_gives_its_middle_and_two_give_their_corner(crossroads, text, nodes):
    node = locate(crossroads, text)
    assert node in nodes
    assert f"taken as node {node}" in end_notes(crossroads, "source", text, node)[0]


@pytest.mark.parametrize(
    ("text", "hint"),
    [
        ("Mil Lane", "no node or street Mil Lane .* Did you mean Mill Lane"),
        ("Calle Río & old", "Did you mean Old Road"),
        ("Zebra", r"Zebra in the graph\.$"),
        ("&", "no node or street &"),
    ],
)
def test_an_unknown_street_gets_its_near_matches(crossroads, text, hint):
    with pytest.raises(EndsError, match=hint):
        locate(crossroads, text)


def test_streets_that_do_not_meet():
    with pytest.raises(EndsError, match=r"do not meet .* The first meets \w"):
        locate(load_network("helsinki"), "Mannerheimintie & Unioninkatu")


def test_only_a_far_snap_or_one_onto_the_other_end_is_noted(crossroads):
    assert end_notes(crossroads, "source", "0", 0, 0) == []
    assert end_notes(crossroads, "source", (20.0001, 10), 0, 4) == []
    assert "source was moved 111 m to node 0" in end_notes(crossroads, "source", "20.001,10", 0)[0]
    assert "other end" in end_notes(crossroads, "target", (20.0001, 10), 0, 0)[0]


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        (lambda net: nearest_node(20, 10, net), "must be a network"),
        (lambda net: nearest_node(net, "20", "10"), "two finite numbers"),
        (lambda net: nearest_node(net, 10**400, 10), "two finite numbers"),
        (lambda net: crop("helsinki", 20, 10, 100), "from load_network.*not str"),
        (lambda net: crop(net, (20, 10), 100, 100), "two finite numbers"),
        (lambda net: crop(net, 20, 10, "far"), "must be a number"),
        (lambda net: load_network(net, directed="no"), "True or False"),
        (lambda net: load_network([(1, 2)]), "Give a path"),
        (lambda net: synthetic_network(2.5, 20), "whole number"),
        (lambda net: synthetic_network(20, net), "must be a number"),
        (lambda net: synthetic_network(20, 3, weights=5), "a pair"),
    ],
)
def test_a_wrong_type_says_what_was_expected(crossroads, call, expected):
    with pytest.raises(QubosaError, match=expected):
        call(crossroads)
