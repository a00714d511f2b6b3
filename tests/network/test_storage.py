import copy
import gzip
import json

import networkx as nx
import pytest

from qubosa import Network, load_network
from qubosa.errors import NetworkError
from qubosa.network.storage import from_bytes, from_document, to_bytes, to_document
from tests.network.samples import costs, dropped, load

# Files like this one are on users' disks. Every later version must open it as it stands.
VERSION_1 = {
    "format": "qubosa-network",
    "version": 1,
    "name": "Two streets",
    "unit": "m",
    "credit": "Drawn for this test",
    "geographic": True,
    "dropped": [["loops", 2, "an edge from a node to itself is on no route"]],
    "notes": ["A note."],
    "nodes": {
        "id": [7, "b", [1, 2]],
        "point": [[10.0, 50.0], [10.001, 50.0], [10.001, 50.001]],
        "cost": [0.0, 1.5, 0.0],
    },
    "segments": {
        "tail": [0, 1],
        "head": [1, 2],
        "length": [75.0, 111.0],
        "one_way": [True, False],
        "name": ["<b>x</b>", ""],
        "bends": [[[10.0005, 50.0001]], []],
        "highway": ["primary", "residential"],
        "speed_limit": ["50", ""],
        "travel_time": [6.0, 13.0],
    },
}


def test_a_version_1_file_opens():
    network = load(gzip.compress(json.dumps(VERSION_1).encode()), directed=True)
    assert costs(network) == {(7, "b"): 75, ("b", (1, 2)): 111, ((1, 2), "b"): 111}
    assert network.variant(weight="travel_time").costs.tolist() == [6, 13, 13]
    assert network.edge_shape(0).tolist() == [[10, 50], [10.0005, 50.0001], [10.001, 50]]
    assert (network.name, network.node_costs[1]) == ("Two streets", 1.5)
    assert dropped(network) == {"loops": 2}
    assert to_document(network.streets) == VERSION_1


@pytest.mark.parametrize("source", ["helsinki", nx.grid_2d_graph(3, 3)])
def test_saving_loses_nothing(source):
    network = load_network(source, directed=True)
    content = to_bytes(network.streets)
    assert costs(Network(from_bytes(content), directed=True)) == costs(network)
    assert to_bytes(from_bytes(content)) == content


@pytest.mark.parametrize(
    ("part", "field", "value"),
    [
        ("nodes", "id", [7, 7, 8]),
        ("nodes", "id", [7, {}, 8]),
        ("nodes", "point", [[10, 50]]),
        ("nodes", "cost", None),
        ("segments", "tail", [-1, 1]),
        ("segments", "head", [1, 9]),
        ("segments", "length", [None, 1]),
        ("segments", "length", [-1, 1]),
        ("segments", "bends", [[[float("nan"), 50]], []]),
        ("segments", "travel_time", ["x", 1]),
    ],
)
def test_a_damaged_field_is_refused(part, field, value):
    document = copy.deepcopy(VERSION_1)
    document[part][field] = value
    with pytest.raises(NetworkError, match=r"damaged|negative|not a number"):
        from_document(document)


def test_a_newer_version_and_a_cut_file_are_refused():
    with pytest.raises(NetworkError, match="Update qubosa"):
        from_document(VERSION_1 | {"version": 2})
    with pytest.raises(NetworkError, match="damaged"):
        from_bytes(to_bytes(from_document(VERSION_1))[:-20])
