"""Nodes and ways from the JSON that an Overpass server writes."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from qubosa.errors import NetworkError
from qubosa.network.builder import Point
from qubosa.network.travel_modes import tidy_tags


class Way(NamedTuple):
    """An OpenStreetMap way: the ids of its nodes, in order, and its tags."""

    id: int
    nodes: Sequence[int]
    tags: Mapping[str, str]


def parse_overpass(document: Any) -> tuple[dict[int, Point], list[Way]]:
    """Return each node's (longitude, latitude), and the ways, from `out body` or `out geom`."""
    if not isinstance(document, dict) or not isinstance(document.get("elements"), list):
        raise NetworkError('This is not an Overpass reply: it has no list of "elements".')
    if document.get("remark"):
        remark = " ".join(str(document["remark"]).split())[:200].rstrip(".")
        raise NetworkError(
            f"The Overpass reply is incomplete, so streets would be missing. It says: {remark}."
        )
    nodes: dict[int, Point] = {}
    ways: dict[int, Way] = {}
    unnamed: dict[Point, int] = {}
    for position, element in enumerate(document["elements"], start=1):
        try:
            kind = element["type"].strip().lower()
            if kind == "node" and "lat" in element:
                nodes[int(element["id"])] = _point(element)
            elif kind == "way":
                way = _way(element, nodes, unnamed)
                # `out; >; out skel;` can list a way a second time, without its tags.
                if way.tags or way.id not in ways:
                    ways[way.id] = way
        except (KeyError, TypeError, ValueError, AttributeError, OverflowError) as error:
            raise NetworkError(
                f"Element {position:,} of the Overpass reply is damaged: "
                "a field is missing or wrong."
            ) from error
    return nodes, list(ways.values())


def _way(element: dict[str, Any], nodes: dict[int, Point], unnamed: dict[Point, int]) -> Way:
    """Read a way, and add the positions that it carries to `nodes`."""
    # A point outside the box of `out geom(box)` is null.
    points = [_point(entry) if entry else None for entry in element.get("geometry") or ()]
    if "nodes" in element:
        ids = [int(node) for node in element["nodes"]]
    else:
        # `out tags geom` gives no node ids, so ways meet where their points are equal.
        # No node has the id 0, which therefore marks a gap.
        ids = [unnamed.setdefault(point, -len(unnamed) - 1) if point else 0 for point in points]
    if points:
        nodes.update((node, point) for node, point in zip(ids, points, strict=True) if point)
    return Way(int(element["id"]), ids, tidy_tags(element.get("tags") or {}))


def _point(entry: dict[str, Any]) -> Point:
    return float(entry["lon"]), float(entry["lat"])
