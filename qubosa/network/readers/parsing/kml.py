"""The lines of a KML file, from all its folders.

GDAL cannot be held to its KML driver, and text can pass for formats that open other paths.
"""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any
from xml.etree.ElementTree import Element

from qubosa.errors import NetworkError
from qubosa.network.readers.edges import Edges, Nodes
from qubosa.network.readers.parsing.xml_stream import elements, local_name
from qubosa.network.readers.positions import NO_LINE, Line
from qubosa.network.readers.records import records_of


def read_kml(text: str) -> Edges:
    rows: list[dict[str, Any]] = []
    lines: list[list[Line]] = []
    notes: list[str] = []
    for kind, placemark, _ in elements(text, ("Placemark", "NetworkLink")):
        if kind == "NetworkLink":
            notes.append("It links to another file, which was not opened. Streets may be missing.")
            continue
        try:
            lines.append(list(_lines(placemark, notes)))
        except (IndexError, ValueError):
            raise NetworkError(f"Placemark {len(rows) + 1:,} has a damaged coordinate.") from None
        rows.append(properties_of(placemark) if lines[-1] else {})
    records = records_of(rows, lambda row: f"of placemark {row + 1:,}")
    return Edges("lines", records, Nodes({}, geographic=True), lines=lines, notes=notes)


def _lines(placemark: Element, notes: list[str]) -> Iterator[Line]:
    kinds = {local_name(part) for part in placemark.iter()}
    if kinds.isdisjoint(("LineString", "LinearRing", "Track", "Point", "Polygon", "Model")):
        yield NO_LINE
    for part in placemark.iter():
        kind = local_name(part)
        if kind == "Track":
            yield _line((point.text or "").split() for point in part.iterfind("{*}coord"))
        elif kind == "LineString" or (kind == "LinearRing" and "Polygon" not in kinds):
            yield _written_line(part.findtext("{*}coordinates", ""), notes)


def _written_line(text: str, notes: list[str]) -> Line:
    """Spaces should part the points and commas their numbers, but some programs mix them up."""
    words = re.sub(r" ?, ?", ",", " ".join(text.split())).strip(",").split()
    points = [word.split(",") for word in words]
    if all(len(point) <= 3 for point in points):
        return _line(points)
    numbers = [number for point in points for number in point]
    # With no full stop at all, the commas may be decimal marks.
    sizes = [size for size in (3, 2) if len(numbers) % size == 0 and "." in text]
    readings = (_line(zip(numbers[::size], numbers[1::size], strict=True)) for size in sizes)
    notes.append("Some lines have commas between their points, where KML asks for spaces.")
    # The wrong reading takes heights for places, and leaps across the globe.
    return min(readings, key=lambda line: sum(map(math.dist, line, line[1:])))


def _line(points: Iterable[Sequence[str]]) -> Line:
    line = [(float(point[0]), float(point[1])) for point in points]
    if not math.isfinite(sum(x + y for x, y in line)):
        raise ValueError("not a position")
    return line


def properties_of(placemark: Element) -> dict[str, Any]:
    found = {"name": name} if (name := placemark.findtext("{*}name")) else {}
    for part in placemark.iter():
        if local_name(part) in ("Data", "SimpleData"):
            found[part.get("name", "")] = part.findtext("{*}value", part.text or "").strip()
    return found
