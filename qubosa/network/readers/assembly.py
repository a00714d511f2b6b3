"""Streets from a table of nodes and a table of edges: the last step of every graph format."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from qubosa.network.builder import Point, Segment, StreetsBuilder
from qubosa.network.readers import columns
from qubosa.network.readers.directions import BACKWARD, BOTH
from qubosa.network.readers.edge_values import cost_column, edge_values
from qubosa.network.readers.positions import Projection, line_of, node_positions
from qubosa.network.readers.records import Records
from qubosa.network.streets import OSM_CREDIT, NodeId, Streets

Ends = Sequence[tuple[NodeId, NodeId]]

_WHOLE_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,30}")
# A shape that starts farther than this from its node is in another coordinate system.
_FARTHEST_SHAPE_DEGREES = 0.05


class Nodes(NamedTuple):
    """Nodes in their order. `geographic` is None where the input does not say."""

    points: Mapping[NodeId, Point | None]
    costs: Mapping[NodeId, float | None] = {}
    geographic: bool | None = None


def typed_ids(texts: Iterable[str]) -> dict[str, NodeId]:
    """Map ids to whole numbers if that loses nothing from any of them, else to themselves."""
    distinct = dict.fromkeys(texts)
    numeric = all(map(_WHOLE_NUMBER.fullmatch, distinct))
    return {text: int(text) if numeric else text for text in distinct}


def read_nodes(
    ids: Sequence[NodeId], nodes: Records, to_degrees: Projection | None = None
) -> Nodes:
    points, geographic = node_positions(nodes, to_degrees)
    cost_name = nodes.find(["cost"])
    costs = dict(zip(ids, nodes.numbers(cost_name), strict=True)) if cost_name else {}
    return Nodes(dict(zip(ids, points, strict=True)), costs, geographic)


def assemble(
    builder: StreetsBuilder,
    nodes: Nodes,
    ends: Ends,
    edges: Records,
    directions: Sequence[int],
    *,
    weight: str,
    to_degrees: Projection | None = None,
) -> Streets:
    """Build streets that keep every node and every component."""
    for node, point in nodes.points.items():
        builder.add_node(node, point, nodes.costs.get(node) or 0.0)
    if not ends:
        return builder.build(geographic=None)

    placed = bool(nodes.points) and None not in nodes.points.values()
    cost = cost_column(edges, weight, builder.notes, placed=placed)
    values = edge_values(edges, cost, builder.notes)
    shapes = edges.values(columns.SHAPES) if placed else [None] * len(ends)
    for row, (tail, head) in enumerate(ends):
        if directions[row] == BACKWARD:
            tail, head = head, tail
        line = () if shapes[row] is None else line_of(shapes[row])
        bends: tuple[Point, ...] = ()
        if len(line) > 2:
            bends = _bends(to_degrees(line) if to_degrees else line, tail, head, nodes)
        builder.add_segment(
            Segment(
                tail,
                head,
                length=values.lengths[row],
                one_way=directions[row] != BOTH,
                name=values.names[row],
                bends=bends,
                highway=values.highways[row],
                speed_limit=values.speed_limits[row],
                travel_time=values.travel_times[row],
            )
        )
    credit = OSM_CREDIT if edges.find(["osmid"]) else ""
    return builder.build(geographic=nodes.geographic, unit=values.unit, credit=credit)


def _bends(line: Sequence[Point], tail: NodeId, head: NodeId, nodes: Nodes) -> tuple[Point, ...]:
    """Return the line's inner points from tail to head, whichever way it was drawn."""
    start, end = nodes.points.get(tail), nodes.points.get(head)
    if start is None or end is None:
        return ()
    along = math.dist(line[0], start) + math.dist(line[-1], end)
    against = math.dist(line[-1], start) + math.dist(line[0], end)
    if nodes.geographic and not min(along, against) < _FARTHEST_SHAPE_DEGREES:
        return ()
    return tuple(line[1:-1] if along <= against else line[-2:0:-1])
