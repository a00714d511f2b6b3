"""A network that only holds places to draw on, for a problem that has no streets."""

from collections.abc import Mapping, Sequence

import numpy as np

from qubosa.network.builder import Point, Segment, StreetsBuilder
from qubosa.network.model import Network
from qubosa.network.streets import NodeId

# A network needs edges, so a frame between these nodes goes round the places.
CORNERS = tuple(f"frame {corner}" for corner in range(4))


def canvas(
    name: str, places: Mapping[NodeId, Point], names: Sequence[str], margin: float = 0.0
) -> Network:
    builder, points = StreetsBuilder(name), np.array(list(places.values()), np.float64)
    for (node, point), text in zip(places.items(), names, strict=True):
        builder.add_node(node, point, name=text)
    margin = margin or 0.04 * float(np.ptp(points, axis=0).max()) or 1.0
    (left, bottom), (right, top) = points.min(axis=0) - margin, points.max(axis=0) + margin
    frame = (left, top), (right, top), (right, bottom), (left, bottom)
    for corner, (x, y) in enumerate(frame):
        builder.add_node(CORNERS[corner], (float(x), float(y)))
        builder.add_segment(Segment(CORNERS[corner], CORNERS[corner - 1]))
    return Network(builder.build(geographic=False))


def is_canvas(network: Network) -> bool:
    return network.edge_count == len(CORNERS) and set(network.node_ids[-4:]) == set(CORNERS)
