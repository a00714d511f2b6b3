"""Files that other people's programs wrote."""

import csv
import json
from itertools import pairwise

import networkx as nx
import osmnx
import pytest

from qubosa import load_network
from qubosa.errors import NetworkError
from qubosa.network.snapping import nearest_node
from tests.network.samples import costs, distance, dropped


def find(shared_data, pattern):
    return next(shared_data.glob(f"*/{pattern}"))


@pytest.mark.parametrize(
    ("pattern", "nodes", "source", "target", "two_way", "one_way"),
    [
        ("centro_drive*", 417, 300801930, 12761687887, 1489.1, 2610.6),
        ("wider_drive*", 3111, 294121692, 12819318757, 1830.4, 2237.5),
        ("piedmont*", 350, 53017091, 10232094660, 4410.9, 4507.4),
        ("denver*", 377, 176070171, 12138939098, 1691.5, 1691.5),
        ("adliswil*", 291, 33980152, 12204860512, 763.6, 788.9),
        ("campo_grande_drive*", 7587, 319056029, 1843506151, 7777.3, 8146.5),
        ("campo-grande.osm.gz", 7587, 319056029, 1843506151, 7777.3, 8146.5),
    ],
)
def test_distances_are_osmnxs(shared_data, pattern, nodes, source, target, two_way, one_way):
    network = load_network(find(shared_data, pattern))
    assert (network.node_count, network.unit) == (nodes, "m")
    assert distance(network, source, target) == pytest.approx(two_way, abs=0.06)
    obeying = network.variant(directed=True)
    assert distance(obeying, source, target) == pytest.approx(one_way, abs=0.06)


@pytest.mark.parametrize("pattern", ["centro_drive*", "piedmont*", "denver*"])
def test_travel_times_are_osmnxs(shared_data, pattern):
    path = find(shared_data, pattern)
    graph = osmnx.add_edge_travel_times(osmnx.add_edge_speeds(osmnx.load_graphml(path)))
    fastest = osmnx.convert.to_digraph(graph, weight="travel_time").edges(data="travel_time")
    network = load_network(path, directed=True, weight="travel_time")
    # osmnx's mean speeds count loops, which are dropped here.
    assert costs(network) == pytest.approx({(u, v): s for u, v, s in fastest if u != v}, rel=0.01)


def test_a_projected_file_snaps_in_degrees(shared_data):
    path = find(shared_data, "adliswil*")
    node = osmnx.project_graph(osmnx.load_graphml(path), to_latlong=True).nodes[33980152]
    assert nearest_node(load_network(path), node["y"], node["x"]) == 33980152


@pytest.mark.parametrize(
    "pattern",
    ["West*", "andorra*", "overpass_piedmont*", "overpass_centro_all*", "overpass_centro_drive*"],
)
def test_raw_streets_load_as_one_piece(shared_data, pattern):
    network = load_network(find(shared_data, pattern))
    assert nx.is_connected(network.to_networkx())
    assert network.node_count > 20
    assert dropped(network)["small components"]


def test_geojson_distances_are_those_along_its_vertices(shared_data):
    path = find(shared_data, "london*")
    graph = nx.Graph()
    for feature in json.loads(path.read_bytes())["features"]:
        if feature["geometry"]["type"] == "LineString":
            for a, b in pairwise(map(tuple, feature["geometry"]["coordinates"])):
                graph.add_edge(a, b, weight=osmnx.distance.great_circle(*a[::-1], *b[::-1]))
    network = load_network(path)
    points = dict(zip(network.node_ids, map(tuple, network.positions.tolist()), strict=True))
    origin = network.node_ids[0]
    truth = nx.single_source_dijkstra_path_length(graph, points[origin])
    found = nx.single_source_dijkstra_path_length(network.to_networkx(), origin)
    assert found == pytest.approx({node: truth[point] for node, point in points.items()})
    assert len(truth) == max(map(len, nx.connected_components(graph)))


def test_an_edge_list_with_its_node_table(shared_data):
    edges, nodes = find(shared_data, "legon_edges.csv"), find(shared_data, "legon_nodes.csv")
    rows = list(csv.reader(edges.read_text().splitlines()))[1:]
    seconds = {}
    for u, v, metres, kph, *_ in rows:
        seconds[int(u), int(v)] = seconds[int(v), int(u)] = float(metres) / float(kph) * 3.6
    network = load_network(edges, nodes=nodes, directed=True, weight="travel_time")
    assert costs(network) == pytest.approx(seconds)
    assert network.geographic


def test_tntp_with_its_nodes(shared_data):
    links, nodes = find(shared_data, "Sioux*_net.tntp"), find(shared_data, "Sioux*_node.tntp")
    network = load_network(links, nodes=nodes, directed=True)
    assert (network.edge_count, distance(network, 1, 20)) == (76, 22)
    assert (network.geographic, network.unit) == (True, "")


def test_a_geopackage_in_web_mercator_is_measured_on_the_ground(shared_data):
    network = load_network(find(shared_data, "bubenec.gpkg"))
    ends = (
        nearest_node(network, 50.1006791, 14.4006404),
        nearest_node(network, 50.1010224, 14.4046082),
    )
    assert distance(network, *ends) == pytest.approx(331.3, abs=0.06)


def test_dimacs(shared_data):
    path = find(shared_data, "rome99.gr")
    lines = [line.split()[1:] for line in path.read_text().splitlines() if line.startswith("a")]
    arcs = sorted(([*map(int, line)] for line in lines), reverse=True)
    network = load_network(path, directed=True)
    assert network.node_count == 3353
    assert costs(network) == {(u, v): cost for u, v, cost in arcs}


@pytest.mark.parametrize("place", ["piedmont", "centro", "queretaro_city"])
def test_a_place_search_is_not_a_network(shared_data, place):
    with pytest.raises(NetworkError, match="holds no streets"):
        load_network(find(shared_data, f"nominatim_{place}.json"))
