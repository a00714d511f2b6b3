"""From OpenStreetMap's ways, which end anywhere, to streets that run between intersections."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from qubosa.network.builder import Point, Segment

if TYPE_CHECKING:
    import networkx as nx

# osmnx takes time quadratic in the number of pieces it joins, so a longer chain keeps a node.
LONGEST_CHAIN = 500


class Piece(NamedTuple):
    """Consecutive nodes of one way. If it is `one_way`, they are in the order of travel."""

    nodes: Sequence[int]
    one_way: bool
    tags: Mapping[str, str]


def simplify(lines: Sequence[Piece], points: Mapping[int, Point]) -> list[Segment]:
    """Return the streets between the nodes that osmnx counts as intersections or dead ends."""
    import networkx as nx
    import osmnx  # takes a second, so only when it is needed

    # osmnx sees one arc a piece, not one a bend, which saves most of its time and memory.
    # Arc 2i runs along piece i, and arc 2i + 1 against it.
    pieces = list(_keep_distinct(list(_split_at_junctions(lines))))
    graph = nx.MultiDiGraph(crs="epsg:4326")
    for number, piece in enumerate(pieces):
        tail, head = piece.nodes[0], piece.nodes[-1]
        for node in (tail, head):
            graph.add_node(node, x=points[node][0], y=points[node][1])
        graph.add_edge(tail, head, arcs=2 * number)
        if not piece.one_way:
            graph.add_edge(head, tail, arcs=2 * number + 1)
    _break_long_chains(graph)
    graph = osmnx.simplify_graph(
        graph, node_attrs_include=["kept"], remove_rings=False, edge_attr_aggs={"arcs": tuple}
    )

    chains = {
        arcs if isinstance(arcs, tuple) else (arcs,) for _, _, arcs in graph.edges(data="arcs")
    }
    segments = []
    for chain in sorted(chains):
        twin = tuple(arc ^ 1 for arc in reversed(chain))
        if twin not in chains or chain < twin:
            segments.append(_segment(chain, pieces, points, one_way=twin not in chains))
    return segments


def _split_at_junctions(lines: Sequence[Piece]) -> Iterator[Piece]:
    visits = Counter(node for line in lines for node in line.nodes)
    for line in lines:
        last = len(line.nodes) - 1
        junctions = [at for at in range(1, last) if visits[line.nodes[at]] > 1]
        yield from _cut(line, junctions)


def _keep_distinct(pieces: Sequence[Piece]) -> Iterator[Piece]:
    """Keep inner nodes of loops and parallel pieces, or osmnx would take them for duplicates."""

    def ends(piece: Piece) -> tuple[int, int]:
        tail, head = piece.nodes[0], piece.nodes[-1]
        return min(tail, head), max(tail, head)

    pairs = Counter(map(ends, pieces))
    for piece in pieces:
        tail, head = ends(piece)
        if len(piece.nodes) > 2 and (tail == head or pairs[tail, head] > 1):
            yield from _cut(piece, sorted({1, len(piece.nodes) - 2}))
        else:
            yield piece


def _cut(piece: Piece, positions: Sequence[int]) -> Iterator[Piece]:
    for start, stop in pairwise((0, *positions, len(piece.nodes) - 1)):
        yield Piece(piece.nodes[start : stop + 1], piece.one_way, piece.tags)


def _break_long_chains(graph: "nx.MultiDiGraph") -> None:
    import networkx as nx

    neighbours = {node: {*graph.pred[node], *graph.succ[node]} for node in graph}
    links = {node for node, around in neighbours.items() if len(around) == 2}
    chains = nx.Graph((node, other) for node in sorted(links) for other in neighbours[node] & links)
    for chain in nx.connected_components(chains):
        if len(chain) > LONGEST_CHAIN:
            in_order = list(nx.dfs_preorder_nodes(chains, min(chain)))
            for node in in_order[LONGEST_CHAIN // 2 :: LONGEST_CHAIN // 2]:
                graph.nodes[node]["kept"] = True


def _segment(
    chain: Sequence[int], pieces: Sequence[Piece], points: Mapping[int, Point], *, one_way: bool
) -> Segment:
    nodes: list[int] = []
    for arc in chain:
        along = pieces[arc // 2].nodes
        # Each piece starts at the node where the one before it ended.
        nodes[-1:] = along[::-1] if arc % 2 else along

    def joined(tag: str, separator: str) -> str:
        values = dict.fromkeys(pieces[arc // 2].tags.get(tag) for arc in chain)
        return separator.join(str(value) for value in values if value)

    return Segment(
        nodes[0],
        nodes[-1],
        one_way=one_way,
        name=joined("name", " / "),
        bends=tuple(points[node] for node in nodes[1:-1]),
        highway=joined("highway", ";"),
        speed_limit=joined("maxspeed", ";"),
    )
