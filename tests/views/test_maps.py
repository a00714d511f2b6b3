import json
import re

import networkx as nx
import pytest

from qubosa import load_network, solve
from qubosa.study.route.problem import RouteProblem
from qubosa.views.map_page import map_page
from qubosa.views.maps import script_json
from qubosa.views.overlays import mark_layers
from tests.support import street_grid

AWKWARD = '</script><b>x</b> {{ 7*7 }} {% raw %} `a` "b" \\'


def test_json_for_a_script_keeps_its_text_and_holds_no_markup():
    text = script_json({"names": [AWKWARD]})
    assert json.loads(text) == {"names": [AWKWARD]}
    assert not re.search(r"<|\{\{|\{%", text)


def test_an_exported_map_loads_nothing_and_keeps_names_as_text():
    graph = street_grid(3)
    graph.graph["name"] = AWKWARD
    nx.set_edge_attributes(graph, AWKWARD, "name")
    network = load_network(graph)
    page = map_page(RouteProblem(network, 0, 8), solve(network, 0, 8))
    assert not re.search(r"<(script|link)[^>]+(src|href)=", page)
    assert "<b>x</b>" not in page
    assert script_json(AWKWARD) in page


def test_the_shortest_of_parallel_edges_is_drawn_in_its_own_shape():
    graph = nx.MultiDiGraph(crs="epsg:4326")
    graph.add_node("A", x=8.0, y=50.0)
    graph.add_node("B", x=8.0005, y=50.0)
    for length, bend in ((100, 50.0004), (60, 50.0001), (80, 49.9997)):
        shape = f"LINESTRING (8 50, 8.00025 {bend}, 8.0005 50)"
        graph.add_edge("A", "B", length=length, geometry=shape)
    network = load_network(graph)
    (band,) = mark_layers(network, RouteProblem(network, "A", "B").reference_marks())
    assert band.locations[0][1] == pytest.approx([50.0001, 8.00025])
