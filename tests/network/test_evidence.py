"""Where a file says something twice, the reading that the evidence supports, and a note."""

import networkx as nx
import pytest

from qubosa import QubosaError, crop, load_network
from qubosa.network.model import Network
from qubosa.network.storage import from_bytes, to_bytes
from tests.network.samples import costs, distance, load, mapped_graph, notes, refusal
from tests.network.test_geojson import collection, feature

P, Q, R, S = [10, 50], [10.001, 50], [10.001, 50.001], [10, 50.001]
EAST, NORTH = 71.47, 111.2
SQUARE = ((P, Q), (Q, R), (R, S), (S, P))
SIDES = [EAST, NORTH, EAST, NORTH]


def as_geojson(lines, rows):
    return collection(*(feature(line, **row) for line, row in zip(lines, rows, strict=True)))


def as_csv(lines, rows):
    shapes = (", ".join(f"{x} {y}" for x, y in line) for line in lines)
    body = (
        f'{",".join(map(str, row.values()))},"MULTILINESTRING (({shape}))"'
        for row, shape in zip(rows, shapes, strict=True)
    )
    return "\n".join([f"{','.join(rows[0])},the_geom", *body])


@pytest.fixture(params=[as_geojson, as_csv])
def square(request):
    """Load the four sides of a block, with a list of values for each column."""

    def read(table, lines=SQUARE, **options):
        rows = [dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True)]
        return load(request.param(lines, rows), **options)

    return read


@pytest.mark.parametrize(
    ("table", "note"),
    [
        ({"length": [EAST, 20, EAST, NORTH]}, "1 of 4 edges"),
        ({"length": [EAST, 900, 900, NORTH]}, "2 of 4 edges"),
        ({"length": [side / 0.3048 for side in SIDES]}, "in feet"),
        ({"length": [side / 1000 for side in SIDES]}, "in kilometres"),
        ({"length": [0.001] * 4}, "in degrees"),
        ({"length": [side * 1.3 for side in SIDES]}, "4 of 4 edges"),
        ({"length_km": SIDES}, "4 of 4 edges"),
        ({"length": [5, 6, 7, 8], "distance": SIDES}, "fits the map"),
    ],
)
def test_lengths_that_the_lines_contradict(square, table, note):
    network = square(table)
    assert network.streets.lengths.tolist() == pytest.approx(SIDES, abs=0.02)
    assert network.unit == "m"
    assert note in notes(network)


def test_the_user_overrules_the_drawing_and_the_column(square):
    table = {"length": [72, 20, 72, 111]}
    kept = square(table, columns={"length": "length"})
    assert kept.streets.lengths.tolist() == table["length"]
    assert "used as given" in notes(kept)
    measured = square({"length": [72, 111] * 2}, columns={"length": "measured"})
    assert measured.streets.lengths.tolist() == pytest.approx(SIDES, abs=0.02)


def test_a_graph_keeps_its_lengths_and_a_straight_line_may_stand_for_a_detour(square):
    graph = mapped_graph()
    graph.add_weighted_edges_from([(1, 2, 72), (2, 3, 20), (3, 4, 72)], weight="length")
    assert costs(load_network(graph))[2, 3] == 20
    assert "from 2 to 3 is 20, but measures 111.2 m" in notes(load_network(graph))
    network = square({"u": [1, 2, 3, 4], "v": [2, 3, 4, 1], "length": [72, 400, 72, 111]})
    assert (costs(network)[2, 3], "does not fit" in notes(network)) == (400, False)


def test_ids_hold_whichever_way_a_line_is_drawn(square):
    network = square({"FNODE_": [7, 9, 9, 6], "TNODE_": [8, 8, 6, 7]})
    places = dict(zip(network.node_ids, network.positions.tolist(), strict=True))
    assert places == {7: P, 8: Q, 9: R, 6: S}


@pytest.mark.parametrize(
    "table",
    [
        {"from": ["Elm", "Oak", "Ash", "Oak"], "to": ["Ash", "Fir", "Elm", "Fir"]},
        {"from": [1, 101, 201, 301], "to": [99, 199, 299, 399]},
    ],
    ids=["cross streets", "house numbers"],
)
def test_columns_that_only_look_like_ids(square, table):
    network = square(table)
    assert (network.node_count, distance(network, 1, 2)) == (4, pytest.approx(EAST, abs=0.02))
    assert "do not match the places" in notes(network)


def test_ids_survive_a_junction_that_they_do_not_name():
    middle = [10.0005, 50]
    lines = [(P, middle, Q), (Q, R), ([10.0005, 49.999], middle, [10.0005, 50.0005])]
    network = load(
        as_geojson(
            [*lines[:2], lines[2][:2]], [{"u": u, "v": v} for u, v in ((5, 6), (6, 7), (8, 9))]
        )
    )
    assert distance(network, 8, 7) == pytest.approx(NORTH + EAST / 2 + NORTH, abs=0.05)
    bridge = load(as_geojson(lines, [{"u": u, "v": v} for u, v in ((5, 6), (6, 7), (8, 9))]))
    assert bridge.node_ids == (5, 6, 7)
    assert "not joined there" in notes(bridge)


@pytest.mark.parametrize(
    ("north", "joined"), [(0, True), (4e-6, True), (-4e-6, True), (3e-5, False)]
)
def test_a_line_that_ends_on_or_near_the_middle_of_another(north, joined):
    lines = [(P, Q), (Q, R), ([10.0005, 50.001], [10.0005, 50 + north])]
    network = load(as_geojson(lines, [{}] * 3))
    assert network.node_count == (5 if joined else 3)
    assert ("were closed" if joined else "was not joined") in notes(network)


def test_one_line_drawn_twice_does_not_make_the_rest_one_way():
    lines = [((10 + at / 1e3, 50), (10.001 + at / 1e3, 50)) for at in range(12)]
    assert not load(as_geojson([*lines, lines[0][::-1]], [{}] * 13)).streets.has_one_way


@pytest.mark.parametrize(
    ("column", "words"),
    [
        ("oneway", "F T B"),
        ("DIR_TRAVEL", "F T B"),
        ("trafdir", "FT TF TW"),
        ("Dir", "1 -1 0"),
        ("oneway", "YES REVERSED UNKNOWN"),
    ],
)
def test_the_direction_codes_of_cities(square, column, words):
    network = square({column: words.split()}, SQUARE[:3], directed=True)
    assert set(costs(network)) == {(1, 2), (3, 2), (3, 4), (4, 3)}


@pytest.mark.parametrize(
    "text",
    [
        "source,target,cost,reverse_cost\n1,2,5,7\n2,3,4,-1\n3,4,-1,-1",
        "source,target,cost,reverse_cost\n1,2,5,7\n3,2,1000000,4",
        "source,target,cost,reverse_co\n1,2,5,7\n2,3,4,",
        "a_node,b_node,direction,distance_ab,distance_ba\n1,2,0,5,7\n2,3,1,4,4",
        "u,v,oneway,length\n1,2,no,5\n2,1,no,7\n2,3,yes,4",
        "from,to,directed,length\n1,2,,5\n2,1,,7\n2,3,true,4",
    ],
)
def test_each_direction_has_its_own_cost(text):
    assert costs(load(text, directed=True)) == {(1, 2): 5, (2, 1): 7, (2, 3): 4}


def test_lines_follow_contraflow_and_geofabriks_road_classes():
    rows = [{"fclass": "primary", "oneway": "F", "oneway:bicycle": "no"}, {"fclass": "steps"}]
    text = as_geojson(SQUARE[:2], rows)
    assert set(costs(load(text, mode="drive", directed=True))) == {(1, 2)}
    assert set(costs(load(text, mode="bike", directed=True))) == {(1, 2), (2, 1)}


@pytest.mark.parametrize(
    "text",
    [
        "3 2\n1 2 4\n2 3 5",
        "3\n1 2 4\n2 3 5",
        "u,v,length\n1e+00,2,4\n2e+00,3,5",
        "%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 4\n2 3 5",
        "3\n0 4 0\n4 0 5\n0 5 0",
        "1 2 {'weight': np.float64(4.0), 'name': 'a b'}\n2 3 {'weight': 5}",
        "99,4,0,0\n4,99,5,0\n0,6,99,0\n0,0,0,99",
    ],
)
def test_what_stands_around_the_numbers(text):
    assert costs(load(text)) == {(1, 2): 4, (2, 3): 5}


def test_a_count_that_does_not_fit_is_no_edge_either():
    assert "announce 5 edges, but 2 follow" in refusal("3 5\n1 2 4\n2 3 5")


TABLE = "Nr,Alku,Loppu,Matka (km),Suunta\n1,a,b,2,yes\n2,b,c,3,no"


@pytest.mark.parametrize(
    ("columns", "arcs"),
    [
        ({"source": "alku", "target": "Loppu", "direction": "Suunta"}, "ab bc cb"),
        ({"source": 3, "target": 2, "direction": "one-way"}, "ba cb"),
        ({"source": "Alku", "target": 3, "direction": "two-way"}, "ab ba bc cb"),
    ],
)
def test_columns_are_chosen_by_name_or_number(columns, arcs):
    network = load(TABLE, columns=columns | {"length": "Matka (km)"}, directed=True)
    assert set(costs(network)) == set(map(tuple, arcs.split()))
    assert (distance(network, "c", "b"), network.unit) == (3000, "m")


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        (["Alku", "Loppu"], "must be a dictionary"),
        ({"Alku": "source"}, "role must be one of"),
        ({"source": 1.5}, "a name or a number"),
        ({"source": "Alku"}, "both the source column and the target"),
        ({"source": "Alku", "target": 2}, "different columns"),
        ({"source": 0, "target": 1}, "no column '0' .* It has 'Nr', 'Alku'"),
        ({"source": 2, "target": 3}, "could be 'Nr' or 'Matka"),
        ({"source": 2, "target": 3, "length": 5}, "'yes', which is not a number"),
    ],
)
def test_a_wrong_choice_of_columns(columns, cause):
    with pytest.raises(QubosaError, match=cause):
        load(TABLE, columns=columns)


def test_labels_that_look_like_other_ids_are_noted():
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, {node: str(node + 1) for node in graph}, "label")
    assert "'1' is the label of node 0" in notes(load_network(graph))


def test_notes_and_node_names_survive_storage_and_cropping():
    graph = mapped_graph(kind=nx.Graph)
    nx.add_path(graph, graph, highway="primary", toll=2)
    graph.nodes[2]["name"] = "Mill"
    network = load_network(graph, weight="travel_time")
    assert len(network.notes) == 2
    stored = Network(from_bytes(to_bytes(network.streets)), weight="travel_time")
    for other in (stored, crop(network, 50, 10.001, 80)):
        assert other.notes == network.notes
        assert other.node_ids[other.index_of("Mill")] == 2
