"""Streets from any networkx graph, with attributes as osmnx or a file reader leaves them."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from qubosa.network.builder import StreetsBuilder, check_size
from qubosa.network.readers.assembly import assemble, read_nodes
from qubosa.network.readers.directions import BACKWARD, BOTH, FORWARD, stated_directions
from qubosa.network.readers.positions import projection_from
from qubosa.network.readers.records import records_of
from qubosa.network.streets import NodeId, Streets

if TYPE_CHECKING:
    import networkx as nx

Attributes = Mapping[Any, Any]


class Edge(NamedTuple):
    tail: NodeId
    head: NodeId
    attributes: Attributes
    directed: bool


def streets_from_graph(
    graph: "nx.Graph", *, name: str | None = None, weight: str = "length"
) -> Streets:
    """Read a graph. Each edge of a directed graph is one-way, unless it has a twin."""
    check_size(nodes=len(graph))
    directed = graph.is_directed()
    return streets_from_attributes(
        dict(graph.nodes(data=True)),
        [Edge(tail, head, data, directed) for tail, head, data in graph.edges(data=True)],
        name=name or str(graph.graph.get("name") or "the graph"),
        crs=graph.graph.get("crs"),
        weight=weight,
    )


def streets_from_attributes(
    nodes: Mapping[NodeId, Attributes], edges: Sequence[Edge], *, name: str, crs: Any, weight: str
) -> Streets:
    """Read a graph's parts. An undirected edge is one-way only if an attribute says so."""
    ids = list(nodes)
    node_records = records_of(list(nodes.values()), lambda row: f"of node {ids[row]}")
    edge_records = records_of(
        [edge.attributes for edge in edges],
        lambda row: f"of the edge from {edges[row].tail} to {edges[row].head}",
    )
    directions = [FORWARD if edge.directed else BOTH for edge in edges]
    if BOTH in directions and (stated := stated_directions(edge_records)):
        directions = list(map(_direction, edges, stated))
    to_degrees = projection_from(crs)
    return assemble(
        StreetsBuilder(name),
        read_nodes(ids, node_records, to_degrees),
        [(edge.tail, edge.head) for edge in edges],
        edge_records,
        directions,
        weight=weight,
        to_degrees=to_degrees,
    )


def _direction(edge: Edge, stated: int) -> int:
    if edge.directed:
        return FORWARD
    # An undirected graph forgets which end came first, so osmnx records it.
    turned = "from" in edge.attributes and str(edge.attributes["from"]) == str(edge.head)
    return BACKWARD if turned and stated == FORWARD else stated
