import math

import networkx as nx
import osmnx
import pytest

from qubosa import QubosaError, load_network
from qubosa.network.crop import crop
from qubosa.network.synthetic import synthetic_network
from tests.network.samples import costs, dropped

CENTRE = (60.171, 24.944)


@pytest.mark.parametrize(("directed", "weight"), [(False, "length"), (True, "travel_time")])
def test_a_crop_is_the_largest_piece_inside_the_circle(directed, weight):
    whole = load_network("helsinki", directed=directed, weight=weight)
    inside = [
        node
        for node, (x, y) in zip(whole.node_ids, whole.positions, strict=True)
        if osmnx.distance.great_circle(y, x, *CENTRE) <= 400
    ]
    graph = whole.to_networkx().subgraph(inside)
    largest = max(nx.connected_components(graph.to_undirected()), key=len)

    part = crop(whole, *CENTRE, 400)

    assert (part.directed, part.weight) == (directed, weight)
    assert set(part.node_ids) == largest
    assert costs(part) == {ends: cost for ends, cost in costs(whole).items() if {*ends} <= largest}
    assert dropped(part)["nodes outside the crop"] == whole.node_count - len(inside)
    assert dropped(part).get("nodes in small components", 0) == len(inside) - len(largest)


def test_streets_keep_their_shapes_and_names_through_two_crops():
    def streets(network):
        names = network.streets.street_names
        return {
            (network.edge_shape(edge).tobytes(), names[segment])
            for edge, segment in enumerate(network.segments)
        }

    whole = load_network("helsinki")
    part = crop(crop(whole, *CENTRE, 600), *CENTRE, 400)
    assert streets(part) < streets(whole)
    assert part.name == f"{whole.name} (cropped)"


def test_a_plain_graph_is_cropped_on_its_canvas():
    whole = synthetic_network(40, 4)
    x, y = whole.positions[0]
    part = crop(whole, y, x, 0.7)
    assert 1 < part.node_count < 40
    assert all(math.dist(whole.positions[node - 1], (x, y)) <= 0.7 for node in part.node_ids)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((*CENTRE, 1), "larger radius"),
        ((*CENTRE[::-1], 400), "swapped"),
        ((*CENTRE, -5), "radius"),
        ((math.nan, 0, 400), "finite"),
    ],
)
def test_a_crop_that_keeps_nothing_says_why(arguments, cause):
    with pytest.raises(QubosaError, match=cause):
        crop(load_network("helsinki"), *arguments)
