"""Which stops a tour can have, and how they are read from files."""

import io
import json
from itertools import count

import networkx as nx
import openpyxl
import pytest

import qubosa
from qubosa.network.stops import check_stops, example_stops
from tests.support import street_grid, weighted_graph

NODES = [3, 11, 20]


@pytest.fixture(scope="module")
def grid():
    return qubosa.load_network(street_grid(5))


def read(network, text):
    return qubosa.read_stops(network, io.BytesIO(text.encode()))


def places(network):
    return [network.positions[network.index_of(node)].tolist() for node in NODES]


@pytest.mark.parametrize(
    ("stops", "words"),
    [
        ([0, 1], "at least 3 stops, not 2"),
        (count(), "at most 2,000"),
        ("012", "list of node ids"),
        ([0, 1, "0"], "3 stops on different nodes, not 2"),
        ([0, 1, 99], "no node 99"),
        ([3, 0, 1], r"Node 3 \(stop 1\) cannot be left"),
        ([0, 1, 4], r"Node 4 \(stop 3\) cannot be reached: one-way"),
    ],
)
def test_stops_that_no_tour_can_visit(stops, words):
    graph = weighted_graph([(0, 1, 1), (1, 2, 1), (2, 0, 1), (2, 3, 1), (4, 0, 1)], directed=True)
    with pytest.raises(qubosa.EndsError, match=words):
        check_stops(qubosa.load_network(graph, directed=True), stops)


def test_random_stops_can_all_reach_each_other():
    network = qubosa.load_network("helsinki", directed=True)
    core = max(nx.strongly_connected_components(network.to_networkx()), key=len)
    assert set(qubosa.random_stops(network, len(core), 1)) == core
    assert qubosa.random_stops(network, 9, 1)[:5] == qubosa.random_stops(network, 5, 1)
    with pytest.raises(qubosa.EndsError, match="no room"):
        qubosa.random_stops(network, len(core) + 1)
    assert len(example_stops(qubosa.load_network("helsinki-blocks"))) == 8


@pytest.mark.parametrize(
    ("header", "row", "guessed"),
    [
        ("name,lat,lon", "Shop,{y},{x}", False),
        ("My stops\nid;Longitude;Latitude", "1;{x};{y}", False),
        ("wkt", "POINT ({x} {y})", True),
        ("x,y", "{x},{y}", True),
        ("x,y", "{y},{x}", True),
        ("", "{y},{x}", True),
        ("My stops,,", "<b>Shop</b>,{y},{x}", True),
        ("node", "{node}.0", False),
        ("", "{node}", False),
        ("id,colour", "{node},red", True),
    ],
)
def test_tables(grid, header, row, guessed):
    rows = (row.format(x=x, y=y, node=at) for at, (x, y) in zip(NODES, places(grid), strict=True))
    stops = read(grid, "\n".join([header, *rows]))
    assert (stops.ids, bool(stops.notes)) == (NODES, guessed)


def test_geojson_points_and_a_workbook(grid):
    first, *others = places(grid)
    shapes = [("Point", first), ("LineString", others), ("MultiPoint", others)]
    features = [{"geometry": {"type": kind, "coordinates": at}} for kind, at in shapes]
    stops = read(grid, json.dumps({"type": "FeatureCollection", "features": features}))
    assert stops == (NODES, ["Features that are not points were left out: 1."])
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in [("lon", "lat"), *places(grid)]:
        book.active.append(row)
    book.save(file)
    assert qubosa.read_stops(grid, file).ids == NODES


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("lat,lon\n20,10\n20.002,10\n21,10", "line 4.* km from the nearest"),
        ("lat,lon\n20,10\n20.002,10\n20.00001,10", "on different nodes, not 2"),
        ("lat,lon\n10,20\n10,20.002\n10.002,20", "swapped"),
        ("name,lat,lon\na,20,10\nb,,\nc,20,10.002\nd,20.002,10", "no position for .* line 3"),
        ("x,y\n5e5,4e6\n6e5,4e6\n7e5,4e6", "not degrees"),
        ("lat,lon\n" + "20,10\n" * 2001, "at most 2,000"),
        ("node\n1\n#N/A\n2\n3", "says '#N/A'"),
        ("lat,lon\n", "at least 3"),
        ("a,b,c\n1,2,3", "needs a header"),
        ('{"features": [7]}', "damaged"),
        ('{"type": "FeatureCollection", "features": []}', "no points"),
    ],
    ids=range(11),
)
def test_files_that_give_no_stops(grid, text, words):
    with pytest.raises(qubosa.QubosaError, match=words):
        read(grid, text)


def test_json_with_a_list_for_each_column(grid):
    lon, lat = zip(*places(grid), strict=True)
    for form in (list, lambda column: dict(enumerate(column))):
        stops = read(grid, json.dumps({"name": form("abc"), "lat": form(lat), "lon": form(lon)}))
        assert (stops.ids, stops.names) == (NODES, ["a", "b", "c"])


def test_points_need_a_map():
    with pytest.raises(qubosa.NetworkError, match="not on a map"):
        read(qubosa.synthetic_network(8, 3), "lat,lon\n0,0\n0,1\n1,1")
