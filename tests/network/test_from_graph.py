import math

import networkx as nx
import numpy as np
import osmnx
import pytest
from shapely import LineString

from qubosa import load_network
from qubosa.errors import NetworkError
from tests.network.samples import CORNERS, costs, dropped, mapped_graph, notes, place_of
from tests.support import street_grid, weighted_graph


def test_the_shortest_parallel_edge_keeps_its_own_shape_and_a_loop_is_dropped():
    graph = mapped_graph()
    for length, bend in ((100, 50.0003), (60, 50.0001), (80, 50.0002)):
        shape = LineString([CORNERS[2], (10.0005, bend), CORNERS[1]])
        graph.add_edge(1, 2, length=length, geometry=shape)
    graph.add_edge(1, 1, length=5)
    network = load_network(graph)
    assert costs(network) == {(1, 2): 60}
    assert network.edge_shape(0).tolist() == [[10, 50], [10.0005, 50.0001], [10.001, 50]]
    assert dropped(network) == {"loops": 1, "parallel edges": 2}


def test_parallel_two_way_streets_are_not_one_way():
    graph = mapped_graph()
    for tail, head in ((1, 2), (2, 1)):
        graph.add_weighted_edges_from([(tail, head, 100), (tail, head, 80)], weight="length")
    assert not load_network(graph).streets.has_one_way


def test_missing_lengths_are_measured_as_osmnx_measures_them():
    graph = nx.MultiDiGraph(street_grid(4))
    network = load_network(graph, directed=True)
    osmnx.distance.add_edge_lengths(graph)
    assert costs(network) == pytest.approx({(u, v): m for u, v, m in graph.edges(data="length")})
    assert network.unit == "m"


@pytest.mark.parametrize(
    "crs",
    [
        "EPSG:32632",
        "+init=epsg:32632",
        "{'init': 'epsg:32632'}",
        "+proj=utm +zone=32 +ellps=WGS84 +datum=WGS84 +units=m +no_defs",
        "{'datum': 'WGS84', 'ellps': 'WGS84', 'proj': 'utm', 'zone': 32, 'units': 'm'}",
    ],
)
def test_utm_is_drawn_in_the_right_place(crs):
    # Zone 32 has its false easting on the meridian 9° E.
    graph = mapped_graph({1: (500_000, 0), 2: (500_000, 200)}, crs=crs)
    graph.add_edge(1, 2, geometry="LINESTRING (500000 0, 500000 100, 500000 200)")
    expected = [[9, 0], [9, 0.000905], [9, 0.001809]]
    assert load_network(graph).edge_shape(0) == pytest.approx(np.array(expected), abs=1e-6)


def test_a_projected_shape_without_its_system_is_left_out():
    graph = nx.Graph()
    graph.add_nodes_from([(1, {"lon": 9, "lat": 0}), (2, {"lon": 9, "lat": 0.002})])
    graph.add_edge(1, 2, geometry="LINESTRING (500000 0, 500000 100, 500000 200)")
    assert len(load_network(graph).edge_shape(0)) == 2


def test_a_directed_graph_is_two_way_unless_asked():
    graph = weighted_graph([("a", "b", 3)], directed=True)
    assert load_network(graph).to_networkx().has_edge("b", "a")
    assert costs(load_network(graph, directed=True)) == {("a", "b"): 3}


def test_an_undirected_osmnx_graph_remembers_its_one_way_streets():
    graph = mapped_graph()
    graph.add_edge(2, 1, length=70, oneway=True, osmid=1)
    graph.add_edges_from([(2, 3), (3, 2)], length=110, oneway=False, osmid=2)
    network = load_network(osmnx.convert.to_undirected(graph), directed=True)
    assert set(costs(network)) == {(2, 1), (2, 3), (3, 2)}


def test_the_cost_attribute():
    graph = nx.Graph([(1, 2, {"length": 5, "weight": 7, "toll": 2})])
    assert load_network(graph).costs[0] == 5
    assert "not from 'weight'" in notes(load_network(graph))
    assert load_network(graph, weight="weight").costs[0] == 7
    assert load_network(graph, weight="toll").costs[0] == 2
    with pytest.raises(NetworkError, match="'fare'"):
        load_network(graph, weight="fare")
    assert "every edge costs 1" in notes(load_network(nx.path_graph(3)))


def test_plain_positions_stay_off_the_map():
    graph = nx.random_geometric_graph(30, 0.4, seed=1)
    network = load_network(graph)
    assert not network.geographic
    assert place_of(network, 3) == tuple(graph.nodes[3]["pos"])


def test_lengths_that_cannot_be_metres_lose_their_unit():
    graph = street_grid(4)
    nx.set_edge_attributes(graph, 0.11, "length")
    network = load_network(graph)
    assert (network.unit, network.costs[0]) == ("", 0.11)
    assert "length_km" in notes(network)


@pytest.mark.parametrize(
    ("cost", "cause"),
    [(-1, "negative"), (math.nan, "NaN"), (math.inf, "limit"), ("far", "'far'"), (None, "no len")],
)
def test_a_bad_cost_names_its_edge(cost, cause):
    with pytest.raises(NetworkError, match=f"from 2 to 3 .*{cause}"):
        load_network(weighted_graph([(1, 2, 0), (2, 3, cost)]))


@pytest.mark.parametrize("graph", [nx.Graph(), nx.empty_graph(3), nx.Graph([(1, 1)])])
def test_an_empty_graph(graph):
    with pytest.raises(NetworkError, match="empty"):
        load_network(graph)


@pytest.mark.parametrize(
    ("point", "crs", "cause"),
    [
        ((20, -100), "epsg:4326", "swapped"),
        ((0, 88), "epsg:4326", "85"),
        ((0, 0), "?", "not known"),
    ],
)
def test_places_that_no_map_shows(point, crs, cause):
    graph = mapped_graph({1: point, 2: point}, crs=crs)
    graph.add_edge(1, 2)
    with pytest.raises(NetworkError, match=cause):
        load_network(graph)


def test_travel_times_are_osmnxs():
    graph = mapped_graph()
    graph.add_edges_from([(1, 2), (2, 1)], length=70, highway="primary", maxspeed="30 mph")
    graph.add_edge(2, 3, length=110, highway="primary", maxspeed=["50", "70"])
    graph.add_edge(3, 4, length=70, highway=["primary", "footway"], maxspeed="signals")
    graph.add_edge(4, 1, length=110, highway="residential", maxspeed="20")
    graph.add_edge(1, 3, length=130, highway="track")
    network = load_network(graph, directed=True, weight="travel_time")
    osmnx.add_edge_travel_times(osmnx.add_edge_speeds(graph))
    expected = {(u, v): seconds for u, v, seconds in graph.edges(data="travel_time")}
    assert costs(network) == pytest.approx(expected)
    assert network.unit == "s"


def test_a_graphs_own_travel_times_win_and_faulty_ones_are_set_aside():
    graph = mapped_graph()
    graph.add_edge(1, 2, length=100, highway="primary", travel_time=99)
    assert load_network(graph, weight="travel_time").costs[0] == 99
    graph.add_edge(2, 3, length=100, highway="primary", travel_time=math.nan)
    network = load_network(graph, weight="travel_time")
    assert network.costs.tolist() == pytest.approx([12, 12])
    assert "NaN" in notes(network)
    with pytest.raises(NetworkError, match="no travel times"):
        load_network(nx.path_graph(3), weight="travel_time")
