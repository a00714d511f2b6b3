import json
import random
import re

import networkx as nx
import osmium
import osmnx
import pytest
import shapely

from qubosa.errors import NetworkError, SettingError
from qubosa.network.model import Network
from qubosa.network.osm import TRAVEL_MODES, Way, parse_overpass, streets_from_osm, way_is_allowed
from qubosa.network.storage import to_bytes

STREET = {"highway": "residential"}
# Node 10 × row + column, about 100 m apart.
POINTS = {node: (10 + node % 10 / 1000, 20 + node // 10 / 1000) for node in range(100)}


def build(*lines, **options):
    ways = [
        Way(number, *(line if isinstance(line, tuple) else (line, STREET)))
        for number, line in enumerate(lines)
    ]
    return streets_from_osm(POINTS, ways, name="Town", **options)


def dropped(streets):
    return {entry.what: entry.number for entry in streets.dropped}


def distances(streets, source, target):
    graphs = (Network(streets, directed=directed).to_networkx() for directed in (False, True))
    return [round(nx.dijkstra_path_length(graph, source, target), 1) for graph in graphs]


def test_centro_matches_the_reference(shared_data):
    folder = shared_data / "queretaro"
    reply = json.loads(next(folder.glob("overpass_centro_drive_*")).read_bytes())
    district = json.loads((folder / "nominatim_centro.json").read_bytes())[0]["geojson"]
    boundary = shapely.geometry.shape(district)
    nodes, ways = parse_overpass(reply)
    streets = streets_from_osm(nodes, ways, name="Centro", boundary=boundary)
    assert len(streets.node_ids) == 417
    assert distances(streets, 300801930, 12761687887) == [1489.1, 2610.6]
    assert "keeps 18 ways" in streets.notes[0]
    assert dropped(streets_from_osm(nodes, ways, name="", obey_access=True))["other ways"] == 18


def test_the_wider_city_matches_the_reference(shared_data):
    reply = json.loads(next(shared_data.glob("*/overpass_wider*")).read_bytes())
    nodes, ways = parse_overpass(reply)
    streets = streets_from_osm(nodes, ways, name="Querétaro")
    assert len(streets.node_ids) == 3111
    assert distances(streets, 294121692, 12819318757) == [1830.4, 2237.5]


def test_an_extract_with_clipped_ways_matches_the_reference(shared_data):
    nodes, ways = {}, []
    for element in osmium.FileProcessor(shared_data / "formats" / "campo-grande.osm.gz"):
        if element.is_node():
            nodes[element.id] = (element.lon, element.lat)
        elif element.is_way():
            ways.append(Way(element.id, [node.ref for node in element.nodes], dict(element.tags)))
    streets = streets_from_osm(nodes, ways, name="Campo Grande")
    assert len(streets.node_ids) == 7587
    assert distances(streets, 319056029, 1843506151) == [7777.3, 8146.5]
    assert dropped(streets)["clipped ways"] > 0


@pytest.mark.parametrize("mode", TRAVEL_MODES)
def test_the_filters_agree_with_osmnx(mode):
    def rules(mode):
        return re.findall(r'\["([^"]+)"!~"([^"]+)"\]', osmnx._overpass._get_network_filter(mode))

    cases = {
        (tag, value)
        for other in TRAVEL_MODES
        for tag, pattern in rules(other)
        for value in (*pattern.split("|"), "yes", "motorway_link", "primary")
    }
    for tag, value in cases:
        tags = {**STREET, tag: value}
        refused = any(re.search(pattern, tags.get(key, "")) for key, pattern in rules(mode))
        assert way_is_allowed(tags, mode) is not refused, tags
    assert not way_is_allowed({"building": "yes"}, mode)


@pytest.mark.parametrize(
    ("tags", "modes"),
    [
        ({"access": "no"}, ""),
        ({"access": "destination"}, "drive walk bike"),
        ({"access": "no", "foot": "yes"}, "walk"),
        ({"access": "private", "bicycle": "designated"}, "bike"),
        ({"vehicle": "no"}, "walk"),
        ({"vehicle": "no", "bicycle": "yes"}, "walk bike"),
        ({"motor_vehicle": "agricultural;forestry"}, "walk bike"),
        ({"motor_vehicle": "no", "motorcar": "yes"}, "drive walk bike"),
        ({"highway": "busway", "bicycle": "yes"}, "bike"),
        ({"highway": "footway", "bicycle": "yes"}, "walk bike"),
        ({"highway": "cycleway", "foot": "designated"}, "walk bike"),
        ({"highway": "construction", "foot": "yes"}, ""),
    ],
)
def test_the_most_specific_access_tag_decides(tags, modes):
    allowed = [mode for mode in ("drive", "walk", "bike") if way_is_allowed(STREET | tags, mode)]
    assert allowed == modes.split()


def test_too_many_intersections_are_refused_before_osmnx_joins_the_ways(monkeypatch):
    monkeypatch.setattr("qubosa.network.builder.MAX_NODES", 3)
    assert len(build([0, 1, 2, 3], [3, 4, 5, 6]).node_ids) == 2
    monkeypatch.setattr("qubosa.network.osm.simplify", pytest.fail)
    with pytest.raises(NetworkError, match="more than 3 nodes"):
        build([0, 1, 2], [1, 11])


def test_ways_that_meet_end_to_end_become_one_street_with_its_shape():
    first = {"highway": "primary", "name": "High Street", "maxspeed": "50"}
    second = {**STREET, "name": "Low Street", "maxspeed": "30"}
    streets = build(([0, 1, 1, 2], first), ([22, 12, 2], second))
    assert streets.node_ids == (0, 22)
    assert streets.bends.tolist() == [list(POINTS[node]) for node in (1, 2, 12)]
    assert streets.street_names == ("High Street / Low Street",)
    assert (streets.highways, streets.speed_limits) == (("primary;residential",), ("50;30",))
    assert not streets.has_one_way


@pytest.mark.parametrize(
    ("tags", "mode", "arcs"),
    [
        ({"oneway": "yes"}, "drive", {(0, 2)}),
        ({"oneway": "-1"}, "bike", {(2, 0)}),
        ({"junction": "roundabout"}, "drive", {(0, 2)}),
        ({"oneway": "no"}, "drive", {(0, 2), (2, 0)}),
        ({"oneway": "yes"}, "walk", {(0, 2), (2, 0)}),
        ({"oneway:foot": "yes"}, "walk", {(0, 2)}),
        ({"junction": "roundabout", "oneway": "no"}, "drive", {(0, 2), (2, 0)}),
        ({"oneway": "yes", "oneway:bicycle": "no"}, "drive", {(0, 2)}),
        ({"oneway": "yes", "oneway:bicycle": "no"}, "bike", {(0, 2), (2, 0)}),
        ({"oneway": "yes", "cycleway:left": "opposite_lane"}, "bike", {(0, 2), (2, 0)}),
        ({"oneway": "yes", "cycleway:left:oneway": "-1"}, "bike", {(0, 2), (2, 0)}),
        ({"oneway": "yes", "cycleway:right:oneway": "yes"}, "bike", {(0, 2)}),
        ({"oneway:bicycle": "-1"}, "bike", {(2, 0)}),
    ],
)
def test_one_way_tags(tags, mode, arcs):
    streets = build(([0, 1, 2], STREET | tags), mode=mode)
    assert set(Network(streets, directed=True).to_networkx().edges) == arcs


def test_the_shorter_of_two_streets_between_the_same_nodes_wins():
    streets = build([0, 1], [1, 21, 23, 3], [1, 2, 3], [3, 4])
    assert distances(streets, 0, 4) == distances(build([0, 4]), 0, 4)


def test_a_clipped_way_is_not_joined_across_its_gap():
    streets = build([0, 1, 999, 3, 4], [1, 11], [1, 10])
    assert streets.node_ids == (0, 1, 10, 11)
    assert dropped(streets) == {"clipped ways": 1, "small components": 1}


def test_loops_other_ways_and_nodes_outside_are_counted():
    footway = ([0, 50], {"highway": "footway"})
    boundary = shapely.box(9.9, 19.9, 10.005, 20.1)
    streets = build([0, 1], [1, 11, 12, 1], [1, 9], footway, boundary=boundary)
    assert streets.node_ids == (0, 1)
    assert dropped(streets) == {"other ways": 1, "nodes outside the area": 1, "loops": 1}


def test_a_ring_alone_is_still_a_network():
    assert Network(build([0, 1, 11, 10, 0])).edge_count == 3


def test_the_order_of_the_nodes_does_not_depend_on_the_input():
    lines = [list(range(row * 10, row * 10 + 10)) for row in range(10)]
    lines += [list(range(column, 100, 10)) for column in range(10)]
    expected = build(*lines)
    assert to_bytes(build(*lines)) == to_bytes(expected)
    random.Random(0).shuffle(lines)
    assert build(*lines).node_ids == expected.node_ids == tuple(sorted(expected.node_ids))


def test_a_long_chain_of_short_ways_keeps_its_length():
    count = 5000
    nodes = {node: (10 + node * 1e-5, 20.0) for node in range(count + 1)}
    ways = [Way(node, (node, node + 1), STREET) for node in range(count)]
    streets = streets_from_osm(nodes, ways, name="Road")
    assert streets.lengths.sum() == pytest.approx(count * 1.045, rel=0.001)


@pytest.mark.parametrize(
    ("lines", "options", "cause"),
    [
        ([], {}, "has no streets open to cars"),
        ([([0, 1], {"highway": "steps"})], {}, "another travel mode"),
        ([[998, 999]], {}, "not the positions"),
        ([[0, 1]], {"boundary": shapely.box(0, 0, 1, 1)}, "inside the outline"),
    ],
)
def test_no_streets(lines, options, cause):
    with pytest.raises(NetworkError, match=cause):
        build(*lines, **options)


def test_an_unknown_mode():
    with pytest.raises(SettingError, match="drive, walk, bike, all"):
        build([0, 1], mode="fly")


@pytest.mark.parametrize("with_ids", [True, False])
def test_replies_with_inline_geometry(with_ids):
    def way(number, ids):
        geometry = [
            {"lon": POINTS[node][0], "lat": POINTS[node][1]} if node in POINTS else None
            for node in ids
        ]
        element = {"type": "way", "id": number, "tags": STREET, "geometry": geometry}
        return element | ({"nodes": ids} if with_ids else {})

    reply = {"elements": [way(1, [0, 1, 2, 999]), way(2, [1, 11])]}
    streets = streets_from_osm(*parse_overpass(reply), name="Town")
    assert len(streets.node_ids) == 4
    assert dropped(streets) == {"clipped ways": 1}


def test_a_way_listed_again_without_tags_keeps_them():
    way = {"type": "way", "id": 1, "nodes": [0, 1]}
    assert parse_overpass({"elements": [way | {"tags": STREET}, way]})[1] == [(1, [0, 1], STREET)]


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        ([], "not an Overpass reply"),
        ({"elements": [], "remark": "Query timed out"}, "incomplete.*Query timed out"),
        ({"elements": [{"type": "node", "id": 1, "lat": "north", "lon": 2}]}, "Element 1"),
        ({"elements": [7]}, "Element 1"),
    ],
)
def test_unusable_replies(reply, cause):
    with pytest.raises(NetworkError, match=cause):
        parse_overpass(reply)
