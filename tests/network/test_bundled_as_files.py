"""A real city through every reader: bundled Helsinki, written out as other programs write it."""

import gzip
import json

import networkx as nx
import osmium
import osmnx
import pandas as pd
import pytest

from qubosa import load_network
from qubosa.network.snapping import nearest_node
from tests.mock_replies import overpass_reply, segment_lines

SOURCE, TARGET = 346686627, 1371624312


@pytest.fixture(scope="module")
def city():
    return load_network("helsinki")


@pytest.fixture(scope="module")
def graph(city):
    """The streets as osmnx holds them: an arc for each way that a street can be driven."""
    streets, graph = city.streets, nx.MultiDiGraph(crs="epsg:4326", simplified=True)
    for node, (x, y) in zip(city.node_ids, city.positions.tolist(), strict=True):
        graph.add_node(node, x=x, y=y)
    for i, line in enumerate(segment_lines(city)):
        u, v = city.node_ids[streets.tails[i]], city.node_ids[streets.heads[i]]
        facts = {"osmid": i, "length": float(streets.lengths[i]), "name": streets.street_names[i]}
        graph.add_edge(u, v, geometry=line, oneway=bool(streets.one_way[i]), **facts)
        if not streets.one_way[i]:
            graph.add_edge(v, u, geometry=line.reverse(), oneway=False, **facts)
    return graph


def graphml(city, graph, folder):
    osmnx.save_graphml(graph, folder / "city.graphml")
    return load_network(folder / "city.graphml")


def projected_graphml(city, graph, folder):
    return graphml(city, osmnx.project_graph(graph), folder)


def geojson(city, graph, folder):
    edges = osmnx.graph_to_gdfs(graph, nodes=False).reset_index()
    (folder / "city.geojson").write_text(edges.to_json(), "utf-8")
    return load_network(folder / "city.geojson")


def tables(city, graph, folder):
    for table, name in zip(osmnx.graph_to_gdfs(graph), ("nodes", "edges"), strict=True):
        table.to_csv(folder / f"{name}.csv")
    return load_network(folder / "edges.csv", nodes=folder / "nodes.csv")


def packed_table_with_decimal_commas(city, graph, folder):
    streets, ids = city.streets, pd.Series(city.node_ids)
    edges = {
        "from": ids[streets.tails].tolist(),
        "to": ids[streets.heads].tolist(),
        "length": streets.lengths,
        "oneway": streets.one_way,
    }
    nodes = {"id": ids, "lon": city.positions[:, 0], "lat": city.positions[:, 1]}
    for table, name in ((edges, "edges.csv.gz"), (nodes, "nodes.csv")):
        pd.DataFrame(table).to_csv(folder / name, sep=";", decimal=",", index=False)
    return load_network(folder / "edges.csv.gz", nodes=folder / "nodes.csv")


def overpass(city, graph, folder):
    (folder / "city.json.gz").write_bytes(gzip.compress(json.dumps(raw_streets(city)).encode()))
    return load_network(folder / "city.json.gz", mode="all")


def osm_xml(city, graph, folder, name="city.osm"):
    with osmium.SimpleWriter(folder / name) as writer:
        for each in raw_streets(city)["elements"]:
            if each["type"] == "node":
                place = each["lon"], each["lat"]
                writer.add_node(osmium.osm.mutable.Node(id=each["id"], location=place))
            else:
                way = {key: each[key] for key in ("id", "nodes", "tags")}
                writer.add_way(osmium.osm.mutable.Way(**way))
    return load_network(folder / name, mode="all")


def osm_pbf(city, graph, folder):
    return osm_xml(city, graph, folder, "city.osm.pbf")


def raw_streets(city):
    lines = segment_lines(city)
    return overpass_reply(city, lines, range(len(lines)))


@pytest.mark.parametrize(
    "through",
    [
        *(graphml, projected_graphml, geojson, tables, packed_table_with_decimal_commas),
        *(overpass, osm_xml, osm_pbf),
    ],
)
def test_every_distance_is_networkxs(city, graph, tmp_path, through):
    network = through(city, graph, tmp_path)
    assert network.node_count > 0.9 * city.node_count
    longitude, latitude = city.positions[city.index_of(SOURCE)]
    assert nearest_node(network, latitude, longitude) == SOURCE
    for directed in (False, True):
        streets = graph if directed else nx.MultiGraph(list(graph.edges(data=True)))
        truth = nx.single_source_dijkstra_path_length(streets, SOURCE, weight="length")
        read = network.variant(directed=directed).to_networkx()
        found = nx.single_source_dijkstra_path_length(read, SOURCE)
        assert TARGET in found
        assert found == pytest.approx({n: truth[n] for n in read if n in truth}, abs=0.5)


def test_dimacs_keeps_each_cheapest_arc(city, graph, tmp_path):
    arcs = [
        (city.index_of(u) + 1, city.index_of(v) + 1, round(10 * length))
        for u, v, length in graph.edges(data="length")
    ]
    lines = [f"p sp {len(graph)} {len(arcs)}", *(f"a {u} {v} {cost}" for u, v, cost in arcs)]
    (tmp_path / "city.gr").write_text("\n".join(lines) + "\n")
    read = load_network(tmp_path / "city.gr", directed=True).to_networkx()
    cheapest = {(u, v): cost for u, v, cost in sorted(arcs, reverse=True)}
    assert nx.get_edge_attributes(read, "weight") == cheapest
