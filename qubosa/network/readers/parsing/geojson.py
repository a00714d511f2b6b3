"""GeoJSON lines and their properties."""

import math
import re
from collections.abc import Iterator
from typing import Any

from qubosa.errors import NetworkError
from qubosa.network.builder import Point
from qubosa.network.readers.edges import Edges, Nodes
from qubosa.network.readers.positions import NO_LINE, Line, projection_from
from qubosa.network.readers.records import records_of

TYPES = ("FeatureCollection", "Feature", "GeometryCollection", "LineString", "MultiLineString")

_NODE = r"(?:np\.\w+\()?'?(?P<{}>[^,()']+)'?\)?"
_TUPLE_ID = re.compile(rf"[(\[]{_NODE.format('u')}, ?{_NODE.format('v')}(, ?[\w.()]+)?[)\]]")


def read_geojson(document: dict[str, Any]) -> Edges:
    entries = document.get("features") if document["type"] == "FeatureCollection" else [document]
    if not isinstance(entries, list):
        raise NetworkError('Its FeatureCollection has no list of "features".')
    rows, lines = [], []
    for number, entry in enumerate(entries, start=1):
        try:
            lines.append(list(_lines(entry.get("geometry", entry))))
            properties = entry.get("properties") or {}
            # osmtogeojson nests the tags.
            if isinstance(properties.get("tags"), dict):
                properties = properties | properties["tags"]
            # osmnx's edges.to_json() has an edge's nodes only in the feature's id.
            if ends := _TUPLE_ID.fullmatch(str(entry.get("id"))):
                properties = {"u": ends["u"], "v": ends["v"]} | properties
        except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError) as error:
            raise NetworkError(
                f"Feature {number:,} is damaged: its geometry or properties are missing or wrong."
            ) from error
        # The points of a file that also holds its nodes have other columns than its lines.
        rows.append(properties if lines[-1] else {})
    return Edges(
        "lines",
        records_of(rows, lambda row: f"of feature {row + 1:,}"),
        Nodes({}, geographic=True),
        lines=lines,
        to_degrees=projection_from(_crs_name(document.get("crs"))),
    )


def read_points(document: Any) -> Edges:
    """Return each feature's points, as lines of one point, with its properties."""
    rows, lines = [], list[list[Line]]()
    try:
        whole = document if isinstance(document, dict) else {"features": document}
        for entry in whole.get("features", [whole]):
            shape = entry.get("geometry", entry) or {"type": None}
            found = [shape["coordinates"]] if shape["type"] == "Point" else []
            found = shape["coordinates"] if shape["type"] == "MultiPoint" else found
            lines.append([[_point(one)] for one in found] if shape["type"] else [NO_LINE])
            rows.append(dict(entry.get("properties") or {}))
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError) as error:
        raise NetworkError("It is not GeoJSON, or one of its features is damaged.") from error
    records = records_of(rows, lambda row: f"of feature {row + 1:,}")
    return Edges(
        "lines", records, lines=lines, to_degrees=projection_from(_crs_name(whole.get("crs")))
    )


def _lines(geometry: Any) -> Iterator[Line]:
    waiting = [geometry]
    while waiting:
        part = waiting.pop()
        kind = "" if part is None else part["type"].lower()
        if kind == "geometrycollection":
            waiting += reversed(part["geometries"])
        elif kind in ("linestring", "multilinestring"):
            for line in (
                [part["coordinates"]] if kind == "linestring" else part["coordinates"] or [[]]
            ):
                yield [_point(vertex) for vertex in line]
        elif not kind.endswith(("point", "polygon")):
            yield NO_LINE


def _point(vertex: Any) -> Point:
    x, y = float(vertex[0]), float(vertex[1])
    if not (isinstance(vertex, list) and math.isfinite(x + y)):
        raise ValueError("not a position")
    return x, y


def _crs_name(crs: Any) -> Any:
    if isinstance(crs, dict) and isinstance(details := crs.get("properties"), dict):
        return details.get("name") or details.get("code") or crs
    return crs
