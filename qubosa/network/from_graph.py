"""The edges of any networkx graph, with attributes as osmnx or a file reader leaves them."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from qubosa.network.builder import check_size
from qubosa.network.readers import columns
from qubosa.network.readers.edges import Edges, read_nodes
from qubosa.network.readers.positions import projection_from
from qubosa.network.readers.records import records_of
from qubosa.network.streets import NodeId

if TYPE_CHECKING:
    import networkx as nx

Attributes = Mapping[Any, Any]


class Edge(NamedTuple):
    tail: NodeId
    head: NodeId
    attributes: Attributes
    directed: bool


def read_graph(graph: "nx.Graph") -> Edges:
    """Read a graph. Each edge of a directed graph is one-way, unless it has a twin."""
    check_size(nodes=len(graph))
    directed = graph.is_directed()
    edges = graph_edges(
        dict(graph.nodes(data=True)),
        [Edge(tail, head, data, directed) for tail, head, data in graph.edges(data=True)],
        graph.graph.get("crs"),
    )
    if not directed and edges.records.find(columns.ONE_WAY) and not edges.records.find(["from"]):
        edges.notes.append(
            "An undirected graph does not keep the order of an edge's nodes, so its one-way "
            "streets may run the wrong way. Use a directed graph."
        )
    return edges


def graph_edges(
    nodes: Mapping[NodeId, Attributes], edges: Sequence[Edge], crs: Any = None
) -> Edges:
    """Read a graph's parts. An undirected edge is one-way only if an attribute says so."""
    ids = list(nodes)
    node_records = records_of(list(nodes.values()), lambda row: f"of node {ids[row]}")
    to_degrees = projection_from(crs)
    return Edges(
        "graph",
        records_of(
            [edge.attributes for edge in edges],
            lambda row: f"of the edge from {edges[row].tail} to {edges[row].head}",
        ),
        read_nodes(ids, node_records, to_degrees),
        ends=[(edge.tail, edge.head) for edge in edges],
        arcs=[edge.directed for edge in edges],
        to_degrees=to_degrees,
    )
