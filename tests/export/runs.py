"""Small recorded runs, on streets whose names would trouble a careless writer."""

import networkx as nx
import shapely

import qubosa
from qubosa.anneal.run import Run
from qubosa.anneal.trace import record
from qubosa.study.route.problem import RouteProblem

AWKWARD_NAMES = [
    "<b>x</b> & ]]>",
    "=1+1",
    "\"double\", 'single'",
    "`tick` {{ 7*7 }}",
    "bell\a nul\0 line\r\nbreak\u2028",
    "Töölö 東京",
]


def village(*, longitude=10.0, name="Village", ids="abcde"):
    """The shortest route from the first node to the last is a–b–c–e, and b–c is bent."""
    a, b, c, d, e = ids
    graph = nx.MultiGraph(crs="epsg:4326", name=name)

    def place(east, north):
        return ((longitude + east / 1000 + 180) % 360 - 180, -33.9 + north / 1000)

    points = {
        a: place(0, 0),
        b: place(1, 0),
        c: place(2, 1),
        d: place(1, -3),
        e: place(3, 1),
    }
    # Added out of order, so that the route walks some streets against their stored direction.
    for node in (c, a, e, b, d):
        graph.add_node(node, x=points[node][0], y=points[node][1])
    bent = shapely.LineString([points[c], place(1.9, 0.2), place(1.4, 0.1), points[b]])
    graph.add_edge(c, b, geometry=bent)
    graph.add_edges_from([(a, b), (c, e), (a, d), (d, e), (b, d)])
    for (*_, street), street_name in zip(graph.edges(data=True), AWKWARD_NAMES, strict=True):
        street.update(name=street_name, highway="residential")
    return qubosa.load_network(graph)


def recorded(network, source="a", target="e", **settings):
    problem = RouteProblem(network, source, target)
    return problem, record(Run(problem.plan(qubosa.Settings(**settings))))
