"""GeoJSON lines, which join wherever they share a vertex."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import Any, NamedTuple

from qubosa.errors import NetworkError
from qubosa.network.builder import Point, Segment, StreetsBuilder, measure
from qubosa.network.crop import largest_piece
from qubosa.network.osm import tidy_tags, way_is_allowed
from qubosa.network.readers.assembly import typed_ids
from qubosa.network.readers.directions import BACKWARD, BOTH, FORWARD, stated_directions
from qubosa.network.readers.edge_values import (
    CostColumn,
    cost_column,
    edge_values,
    length_columns,
)
from qubosa.network.readers.limits import check_points
from qubosa.network.readers.positions import projection_from
from qubosa.network.readers.records import Records, records_of
from qubosa.network.streets import OSM_CREDIT, Dropped, NodeId, Streets

TYPES = ("FeatureCollection", "Feature", "GeometryCollection", "LineString", "MultiLineString")
# Vertices that agree to about a centimetre are one. Exports differ in their last digits.
_DECIMALS = 7


class Feature(NamedTuple):
    number: int
    lines: list[list[Point]]
    properties: dict[str, Any]


def read_geojson(document: dict[str, Any], *, name: str, weight: str, mode: str | None) -> Streets:
    """Read the largest connected piece. A `mode` leaves out lines whose OSM tags forbid it."""
    builder = StreetsBuilder(name)
    features = _features(document, builder)
    if mode is not None:
        features = _open_to(mode, features, builder)
    features, geographic = _placed(features, document.get("crs"), builder)
    records = records_of(
        [feature.properties for feature in features],
        lambda row: f"of feature {features[row].number:,}",
    )
    values = edge_values(records, _cost(records, weight, builder.notes), builder.notes)
    directions = _directions(records, mode)

    junctions = _junctions([line for feature in features for line in feature.lines])
    pieces = [
        (row, piece[::-1] if directions[row] == BACKWARD else piece)
        for row, feature in enumerate(features)
        for line in feature.lines
        for piece in _cut(line, junctions)
    ]
    ids = _own_ids(features, records, junctions) or {
        point: number for number, point in enumerate(junctions, start=1)
    }
    for point, node in ids.items():
        builder.add_node(node, point)
    for (row, piece), share in zip(pieces, _shares(pieces, geographic=geographic), strict=True):
        length, time = values.lengths[row], values.travel_times[row]
        builder.add_segment(
            Segment(
                ids[piece[0]],
                ids[piece[-1]],
                length=length and length * share,
                one_way=directions[row] != BOTH,
                name=values.names[row],
                bends=tuple(piece[1:-1]),
                highway=values.highways[row],
                speed_limit=values.speed_limits[row],
                travel_time=time and time * share,
            )
        )
    credit = OSM_CREDIT if any(values.highways) else ""
    whole = builder.build(geographic=geographic, unit=values.unit, credit=credit)
    return largest_piece(whole)


def _features(document: dict[str, Any], builder: StreetsBuilder) -> list[Feature]:
    entries = document.get("features") if document["type"] == "FeatureCollection" else [document]
    if not isinstance(entries, list):
        raise NetworkError('Its FeatureCollection has no list of "features".')
    features, point_count = [], 0
    for number, entry in enumerate(entries, start=1):
        try:
            geometry = entry.get("geometry", entry)
            lines = [line for line in _lines(geometry) if len(line) > 1]
            properties = entry.get("properties") or {}
            # osmtogeojson nests the tags.
            if isinstance(properties.get("tags"), dict):
                properties = properties | properties["tags"]
        except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError) as error:
            raise NetworkError(
                f"Feature {number:,} is damaged: its geometry or properties are missing or wrong."
            ) from error
        point_count += sum(map(len, lines))
        check_points(point_count)
        if lines:
            features.append(Feature(number, lines, properties))
    if not features:
        raise NetworkError("It has no LineString or MultiLineString, so it holds no streets.")
    others = len(entries) - len(features)
    builder.dropped.append(Dropped("other features", others, "they are not lines"))
    return features


def _lines(geometry: Any) -> Iterator[list[Point]]:
    waiting = [geometry]
    while waiting:
        part = waiting.pop()
        kind = None if part is None else part["type"]
        if kind == "GeometryCollection":
            waiting += reversed(part["geometries"])
        elif kind in ("LineString", "MultiLineString"):
            for line in [part["coordinates"]] if kind == "LineString" else part["coordinates"]:
                yield [_point(vertex) for vertex in line]


def _point(vertex: Any) -> Point:
    x, y = float(vertex[0]), float(vertex[1])
    if not (isinstance(vertex, list) and math.isfinite(x + y)):
        raise ValueError("not a position")
    return x, y


def _open_to(mode: str, features: list[Feature], builder: StreetsBuilder) -> list[Feature]:
    kept = [
        feature
        for feature in features
        if "highway" not in tidy_tags(feature.properties)
        or way_is_allowed(feature.properties, mode)
    ]
    if not kept:
        raise NetworkError(f"None of its lines is open to the travel mode {mode}. Try another.")
    why = f"they are closed to the travel mode {mode}"
    builder.dropped.append(Dropped("other ways", len(features) - len(kept), why))
    return kept


def _placed(
    features: list[Feature], crs: Any, builder: StreetsBuilder
) -> tuple[list[Feature], bool]:
    """Return the features with rounded points, in degrees if they can be, and whether they are."""
    to_degrees = projection_from(_crs_name(crs))

    def tidy(line: Sequence[Point]) -> list[Point]:
        line = to_degrees(line) if to_degrees else line
        rounded = ((round(x, _DECIMALS), round(y, _DECIMALS)) for x, y in line)
        return [point for point, _ in groupby(rounded)]

    features = [feature._replace(lines=list(map(tidy, feature.lines))) for feature in features]
    points = (point for feature in features for line in feature.lines for point in line)
    if all(abs(x) <= 360 and abs(y) <= 180 for x, y in points):
        return features, True
    if to_degrees:
        raise NetworkError("Its coordinates do not fit the coordinate system that its crs names.")
    builder.notes.append(
        "The coordinates are not degrees and the file names no coordinate system, "
        "so the network is drawn as a plain graph."
    )
    return features, False


def _crs_name(crs: Any) -> Any:
    if isinstance(crs, dict) and isinstance(details := crs.get("properties"), dict):
        return details.get("name") or details.get("code") or crs
    return crs


def _cost(records: Records, weight: str, notes: list[str]) -> CostColumn | None:
    """Only a length counts by default: in GeoJSON, `weight` is often the width of the pen."""
    if weight != "length":
        return cost_column(records, weight, notes, placed=True)
    for column in length_columns(records)[:1]:
        # OpenStreetMap tags a few bridges and tunnels with a length that is not the way's own.
        if not any(value in (None, "") for value in records.column(column.name)):
            return column
        notes.append(f"Only some lines have a {column.name!r}, so all were measured instead.")
    return None


def _directions(records: Records, mode: str | None) -> list[int]:
    if mode == "walk":
        return [BOTH] * records.count
    stated = stated_directions(records) or [BOTH] * records.count
    return [
        FORWARD
        if direction == BOTH and str(junction).strip().lower() == "roundabout"
        else direction
        for direction, junction in zip(stated, records.values(["junction"]), strict=True)
    ]


def _junctions(lines: list[list[Point]]) -> dict[Point, None]:
    """Return, in order, the ends of lines and the vertices where lines meet or part."""
    visits = Counter(point for line in lines for point in line)
    ends = {line[at] for line in lines for at in (0, -1)}
    neighbours: dict[Point, set[Point]] = defaultdict(set)
    for line in lines:
        for before, point, after in zip(line, line[1:], line[2:], strict=False):
            if visits[point] > 1:
                neighbours[point].update((before, after))
    # A street that is drawn once in each direction shares every bend with its twin.
    forks = {point for point, around in neighbours.items() if len(around) != 2}
    return {point: None for point in visits if point in ends or point in forks}


def _cut(line: list[Point], junctions: dict[Point, None]) -> Iterator[list[Point]]:
    for start, stop in pairwise(at for at, point in enumerate(line) if point in junctions):
        yield line[start : stop + 1]


def _own_ids(
    features: list[Feature], records: Records, junctions: dict[Point, None]
) -> dict[Point, NodeId] | None:
    """Return the ids in an export of a graph's edges, if they name each junction once."""
    names = records.find_pair((("u", "v"), ("source", "target")))
    if names is None:
        return None
    labels = {
        (point, str(feature.properties.get(name)))
        for feature in features
        for name, point in zip(names, (feature.lines[0][0], feature.lines[-1][-1]), strict=True)
    }
    texts = dict(labels)
    ids = typed_ids(texts.values())
    if not len(labels) == len(texts) == len(ids) == len(junctions):
        return None
    return {point: ids[texts[point]] for point in junctions}


def _shares(pieces: list[tuple[int, list[Point]]], *, geographic: bool) -> list[float]:
    """Return each piece's share of its feature's length."""
    if not pieces:
        return []
    lengths = measure((piece for _, piece in pieces), geographic=geographic).tolist()
    totals: dict[int, float] = defaultdict(float)
    for (row, _), length in zip(pieces, lengths, strict=True):
        totals[row] += length
    return [
        length / totals[row] if totals[row] else 1.0
        for (row, _), length in zip(pieces, lengths, strict=True)
    ]
