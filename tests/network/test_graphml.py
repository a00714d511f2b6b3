import networkx as nx
import pytest

from tests.network.samples import costs, graphml_of, load, mapped_graph, place_of, refusal
from tests.support import random_graph, weighted_graph


def document(keys, body, default="undirected"):
    return (
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns" '
        f'xmlns:y="http://www.yworks.com/xml/graphml">{keys}'
        f'<graph edgedefault="{default}">{body}</graph></graphml>'
    )


@pytest.mark.parametrize("directed", [False, True])
def test_what_networkx_writes(directed):
    graph = random_graph(3, 400, 300, directed=directed)
    network = load(graphml_of(graph), directed=directed)
    assert nx.utils.edges_equal(
        network.to_networkx().edges(data="weight"), graph.edges(data="length"), directed=directed
    )


@pytest.mark.parametrize("ids", [("007", "7"), ("a b", "é"), ("1", "1.0"), (-5, 12761687887)])
def test_ids_stay_distinct(ids):
    assert load(graphml_of(weighted_graph([(*ids, 1)]))).node_ids == ids


def test_osmnx_values_that_are_not_what_they_should_be():
    graph = mapped_graph(kind=nx.MultiGraph)
    graph.nodes[1]["street_count"] = "3.0"
    graph.add_edge(1, 2, length="70.0", oneway="yes", name="['Main', \"King's\"]")
    graph.add_edge(2, 3, length="110", oneway="False", name="<b>x</b> `{{ y }}`")
    network = load(graphml_of(graph), directed=True)
    assert costs(network) == {(1, 2): 70, (2, 3): 110, (3, 2): 110}
    assert network.streets.street_names == ("King's / Main", "<b>x</b> `{{ y }}`")
    assert network.node_count == 4


def test_key_defaults_mixed_directions_and_undeclared_nodes():
    text = document(
        '<key id="w" for="edge" attr.name="Weight"><default>2.5</default></key>',
        '<edge source="a" target="b" directed="true"/>'
        '<edge source="b" target="c"><data key="w">4</data></edge>',
    )
    assert costs(load(text, directed=True)) == {("a", "b"): 2.5, ("b", "c"): 4, ("c", "b"): 4}


def test_yed_keeps_its_drawing_and_its_edge_labels():
    def node(name, x, y):
        box = f'<y:Geometry x="{x}" y="{y}" width="30" height="30"/>'
        return f'<node id="{name}"><data key="d0"><y:ShapeNode>{box}</y:ShapeNode></data></node>'

    label = "<y:PolyLineEdge><y:EdgeLabel>7<y:LabelModel/></y:EdgeLabel></y:PolyLineEdge>"
    network = load(
        document(
            '<key for="node" id="d0" yfiles.type="nodegraphics"/>'
            '<key for="edge" id="d1" yfiles.type="edgegraphics"/>',
            node("n0", 0, 0)
            + node("n1", 100, 50)
            + f'<edge source="n0" target="n1"><data key="d1">{label}</data></edge>',
        )
    )
    assert costs(network) == {("n0", "n1"): 7}
    assert place_of(network, "n1") == (115, -65)
    assert not network.geographic


def test_gephis_layout_gives_way_to_latitude_and_longitude():
    graph = nx.Graph([(1, 2, {"weight": 1.0, "Edge Label": "a"})])
    graph.add_node(1, x=-300.0, y=12.0, Latitude=50.0, Longitude=10.0)
    graph.add_node(2, x=250.0, y=-80.0, Latitude=50.001, Longitude=10.0)
    assert place_of(load(graphml_of(graph)), 2) == (10, 50.001)


def test_igraphs_keys():
    text = document(
        '<key id="v_name" for="node" attr.name="name" attr.type="string"/>'
        '<key id="e_weight" for="edge" attr.name="weight" attr.type="double"/>',
        '<node id="n0"><data key="v_name">A</data></node><node id="n1"/>'
        '<edge source="n0" target="n1"><data key="e_weight">1.5e+00</data></edge>',
    )
    assert costs(load(text)) == {("n0", "n1"): 1.5}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (document("", '<edge source="a"/>'), "no target"),
        (document("", "<hyperedge/>"), "hyperedges"),
        (document("", "</graph><graph>"), "2 graphs"),
        (document("", ""), "empty"),
        (document("", "\n\n<node id='a'>"), "line 3"),
    ],
)
def test_faults_are_named(text, cause):
    assert cause in refusal(text)
