"""qubosa's own form of a network: versioned JSON, for bundled areas, the cache and saved runs."""

import gzip
import json
import zlib
from typing import Any

from qubosa.errors import NetworkError
from qubosa.network.builder import Segment, StreetsBuilder
from qubosa.network.streets import Dropped, NodeId, Streets

FORMAT = "qubosa-network"
VERSION = 1
SUFFIX = ".qubosa.gz"


def to_document(streets: Streets) -> dict[str, Any]:
    """Return plain lists and numbers from which `from_document` builds the same streets."""
    coordinates, times = streets.coordinates, streets.travel_times
    return {
        "format": FORMAT,
        "version": VERSION,
        "name": streets.name,
        "unit": streets.unit,
        "credit": streets.credit,
        "geographic": streets.geographic,
        "dropped": [list(entry) for entry in streets.dropped],
        "notes": list(streets.notes),
        "nodes": {
            "id": [_plain_id(node) for node in streets.node_ids],
            "point": None if coordinates is None else coordinates.tolist(),
            "cost": streets.node_costs.tolist(),
        },
        "segments": {
            "tail": streets.tails.tolist(),
            "head": streets.heads.tolist(),
            "length": streets.lengths.tolist(),
            "one_way": streets.one_way.tolist(),
            "name": list(streets.street_names),
            "bends": [streets.bends_of(segment).tolist() for segment in range(len(streets.tails))],
            "highway": list(streets.highways),
            "speed_limit": list(streets.speed_limits),
            "travel_time": None if times is None else times.tolist(),
        },
    }


def from_document(document: Any) -> Streets:
    """Check and rebuild what `to_document` wrote."""
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise NetworkError("This is not a network saved by qubosa.")
    if document.get("version") != VERSION:
        raise NetworkError(
            f"This network is in format version {document.get('version')}, and this qubosa reads "
            f"version {VERSION}. Update qubosa to open it."
        )
    try:
        return _rebuild(document)
    except (KeyError, IndexError, TypeError, ValueError, OverflowError) as error:
        raise NetworkError("The saved network is damaged: a field is missing or wrong.") from error


def to_bytes(streets: Streets) -> bytes:
    """Return the content of a `.qubosa.gz` file. The same streets give the same bytes."""
    text = json.dumps(to_document(streets), separators=(",", ":"))
    return gzip.compress(text.encode(), mtime=0)


def from_bytes(content: bytes) -> Streets:
    """Read a `.qubosa.gz` file that qubosa itself stored: its size is not checked."""
    try:
        document = json.loads(gzip.decompress(content))
    except (OSError, EOFError, ValueError, zlib.error) as error:
        raise NetworkError("The saved network is damaged: it cannot be unpacked.") from error
    return from_document(document)


def _rebuild(document: dict[str, Any]) -> Streets:
    nodes, segments = document["nodes"], document["segments"]
    builder = StreetsBuilder(str(document["name"]))
    builder.dropped += [Dropped(str(a), int(b), str(c)) for a, b, c in document["dropped"]]
    builder.notes += map(str, document["notes"])
    ids = [_hashable_id(node) for node in nodes["id"]]
    points = nodes["point"] or [None] * len(ids)
    for node, point, cost in zip(ids, points, nodes["cost"], strict=True):
        builder.add_node(node, point and (point[0], point[1]), cost)
    columns = ("tail", "head", "length", "one_way", "name", "bends", "highway", "speed_limit")
    times = segments["travel_time"] or [None] * len(segments["tail"])
    for tail, head, length, one_way, name, bends, highway, limit, time in zip(
        *(segments[column] for column in columns), times, strict=True
    ):
        shape = tuple((x, y) for x, y in bends)
        builder.add_segment(
            Segment(
                ids[tail],
                ids[head],
                length,
                one_way,
                str(name),
                shape,
                str(highway),
                str(limit),
                time,
            ),
            join_twins=False,
        )
    return builder.build(
        geographic=bool(document["geographic"]),
        unit=str(document["unit"]),
        credit=str(document["credit"]),
    )


def _plain_id(node: NodeId) -> Any:
    if isinstance(node, tuple):
        return [_plain_id(part) for part in node]
    if hasattr(node, "item"):  # a numpy scalar
        node = node.item()
    return node if isinstance(node, int | float | str) else str(node)


def _hashable_id(node: Any) -> NodeId:
    return tuple(map(_hashable_id, node)) if isinstance(node, list) else node
