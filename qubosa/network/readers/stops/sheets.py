"""Any file of places as sheets: rows of cells, with their points where the format has them."""

import io
import math
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any, NamedTuple

from qubosa.errors import NetworkError
from qubosa.network.builder import Point
from qubosa.network.readers.edges import Edges
from qubosa.network.readers.limits import TooLargeError
from qubosa.network.readers.numerals import is_numeral, listed, quoted
from qubosa.network.readers.parsing import gis
from qubosa.network.readers.parsing.content import SQLITE_MARK, bundle_kind, unpack
from qubosa.network.readers.parsing.decoding import decode
from qubosa.network.readers.parsing.geojson import read_points
from qubosa.network.readers.parsing.json_text import parse_json
from qubosa.network.readers.parsing.kml import properties_of
from qubosa.network.readers.parsing.layers import choose_layer
from qubosa.network.readers.parsing.table import read_table
from qubosa.network.readers.parsing.workbook import is_workbook, sheet_texts
from qubosa.network.readers.parsing.xml_stream import elements, local_name, root_name
from qubosa.network.readers.positions import NO_LINE, Line
from qubosa.network.readers.records import records_of
from qubosa.network.readers.request import Request
from qubosa.network.readers.stops.columns import is_header, named_position
from qubosa.network.stops import MOST_STOPS

# Titles, comments and blank lines come on top of the stops.
MOST_LINES = 3 * MOST_STOPS
MOST_UNPACKED_BYTES, MOST_COLUMNS, DEEPEST = 30 * 2**20, 300, 3
TOO_MANY = f"A tour can have at most {MOST_STOPS:,} stops, and this file is far larger."


class Entry(NamedTuple):
    # Such as "on line 5".
    where: str
    cells: list[str]
    # Only from a format that has shapes.
    point: Point | None = None


class Sheet(NamedTuple):
    name: str
    entries: list[Entry]
    # Only from a format that has shapes. A table's header is among its entries.
    header: list[str] | None = None


def unpacked(stored: bytes, limit: int = MOST_UNPACKED_BYTES) -> bytes:
    try:
        return unpack(stored, limit)
    except TooLargeError:
        raise TooLargeError(TOO_MANY) from None


def read_sheets(content: bytes, layer: str | None) -> tuple[list[Sheet], list[str]]:
    """Return the sheets, and notes. Of a file with layers, all but one are only named."""
    notes: list[str] = []
    if is_workbook(content):
        texts = sheet_texts(content, MOST_LINES + 1)
        return [Sheet(name, _text_entries(text)) for name, text in texts.items()], notes
    if content.startswith(SQLITE_MARK) or bundle_kind(content):
        return _layers(content, layer, notes), notes
    if len(content) > MOST_UNPACKED_BYTES:
        raise TooLargeError(TOO_MANY)
    text = decode(content, notes)
    opening = text.lstrip("\x1e \t\n")[:1]
    if opening == "<" and not re.match(r".*,\s*[\d.]+\s*\n[^<]*$", text[:500]):
        return [_shaped("", _xml_points(text, notes), notes)], notes
    if opening == "{" or re.match(r"\s*\[\s*[\[{\]]", text):
        return [_json_sheet(parse_json(text), notes)], notes
    return [Sheet("", _text_entries(text))], notes


def _text_entries(text: str) -> list[Entry]:
    if next(islice(re.finditer(r"(?m)^.*\w", text), MOST_LINES, None), None):
        raise TooLargeError(TOO_MANY)
    table, entries = read_table(text, is_header, keep_comments=True), []
    for line, cells in table.rows:
        if len(cells) > MOST_COLUMNS and len(table.rows) > 1:
            raise TooLargeError(
                f"Line {line:,} has more than {MOST_COLUMNS} columns, which is the limit."
            )
        words = next(
            (at for at, cell in enumerate(cells) if at and "." in cell and is_numeral(cell)), 0
        )
        if table.delimiter == " " and words > 1:  # a name with spaces in it
            cells = [" ".join(cells[:words]), *cells[words:]]
        entries.append(Entry(f"on line {line:,}", cells))
    return entries


def _layers(content: bytes, layer: str | None, notes: list[str]) -> list[Sheet]:
    request = Request("stops", layer=layer, most_rows=MOST_LINES + 1)
    if content.startswith(SQLITE_MARK):
        found = gis.read_geopackage(content, request, gis.POINTS)
    else:
        found = gis.read_shapefile(zipfile.ZipFile(io.BytesIO(content)), request, gis.POINTS)
    if found.to_degrees is None:
        notes.append(
            "It names no coordinate system, so its points were read as longitude and latitude."
        )
    name = choose_layer(found.layers, layer, [])
    notes += [note for note in found.notes if not note.startswith("The layer")]
    return [
        _shaped(name, found, notes),
        *(Sheet(other, [], []) for other in found.layers if other != name),
    ]


def _shaped(name: str, found: Edges, notes: list[str]) -> Sheet:
    records, lines = found.records, found.lines or []
    if records.count > MOST_LINES or len(records.names) > MOST_COLUMNS:
        raise TooLargeError(TOO_MANY)
    if not any(map(any, lines)):
        raise NetworkError("It holds no points.")
    if others := sum(not parts for parts in lines):
        notes.append(f"Features that are not points were left out: {others:,}.")
    columns, entries = [records.texts(one) for one in records.names], []
    for row, parts in enumerate(lines):
        for part in parts:
            point = (found.to_degrees or list)(part)[0] if part else None
            entries.append(Entry(records.place(row), [column[row] for column in columns], point))
    return Sheet(name, entries, list(records.names))


def _xml_points(text: str, notes: list[str]) -> Edges:
    if (root := root_name(text)) not in ("kml", "gpx", "Document", "Folder"):
        raise NetworkError(f"It is XML of the kind {quoted(root)}, and neither KML nor GPX.")
    found: dict[str, list[tuple[dict[str, Any], list[Line]]]] = defaultdict(list)
    for kind, element, _ in elements(text, ("Placemark", "NetworkLink", "wpt", "rtept", "trk")):
        row = {local_name(part): part.text for part in element if not len(part) and part.text}
        if kind == "Placemark":
            row = {
                key: row[key] for key in row.keys() & ("description", "address")
            } | properties_of(element)
            texts = [one.findtext("{*}coordinates", "") for one in element.iterfind(".//{*}Point")]
            is_shape = any(local_name(one) in ("coordinates", "coord") for one in element.iter())
            parts = [_xml_point(one.split(",")) for one in texts] or [NO_LINE] * (not is_shape)
        else:
            parts = [_xml_point([element.get("lon", ""), element.get("lat", "")])]
        found[kind].append((row, parts))
        if len(found[kind]) > MOST_LINES:
            raise TooLargeError(TOO_MANY)
    kind = next((one for one in ("Placemark", "wpt", "rtept") if found[one]), "wpt")
    left_out = {
        "rtept": "points of a route",
        "trk": "tracks",
        "NetworkLink": "links to other files",
    }
    notes += [
        f"Its {what} were left out." for one, what in left_out.items() if one != kind and found[one]
    ]
    records = records_of([row for row, _ in found[kind]], lambda row: f"of point {row + 1:,}")
    return Edges("lines", records, lines=[parts for _, parts in found[kind]])


def _xml_point(numbers: list[str]) -> Line:
    with suppress(ValueError, IndexError):
        if math.isfinite((x := float(numbers[0])) + (y := float(numbers[1]))):
            return [(x, y)]
    return NO_LINE


def _json_sheet(document: Any, notes: list[str]) -> Sheet:
    first = document[0] if isinstance(document, list) and document else document
    if isinstance(first, dict) and (
        "features" in first or first.get("type") in ("Feature", "Point", "MultiPoint")
    ):
        return _shaped("", read_points(document), notes)
    if isinstance(document, dict):
        document = _json_columns(document) or _json_list(document, notes)
    if not isinstance(document, list) or len(document) > MOST_LINES:
        raise TooLargeError(TOO_MANY)
    rows = [dict(islice(_flat("", entry, 0), MOST_COLUMNS)) for entry in document]
    names = list(dict.fromkeys(name for row in rows for name in row))[:MOST_COLUMNS]
    entries = [
        Entry(f"of entry {number:,}", [row.get(name, "") for name in names])
        for number, row in enumerate(rows, 1)
    ]
    return Sheet(
        "",
        [Entry("", [name if name[:1].isalpha() else f"column {name}" for name in names]), *entries],
    )


def _json_columns(document: dict[str, Any]) -> list[Any]:
    """Turn a list for each column, as pandas writes them, into rows."""
    columns = [list(one.values()) if isinstance(one, dict) else one for one in document.values()]
    sizes = {len(one) if isinstance(one, list) else 0 for one in columns}
    if len(sizes) > 1 or not any(sizes) or not named_position(list(document)):
        return []
    return [dict(zip(document, row, strict=True)) for row in zip(*columns, strict=True)]


def _json_list(document: dict[str, Any], notes: list[str]) -> list[Any]:
    """Find the places: under their names, or as the longest list, after any that stand alone."""
    lists = {
        key: value
        for key, value in document.items()
        if isinstance(value, list) and value and isinstance(value[0], dict | list)
    }
    if not lists:
        return [{"name": key, "at": value} for key, value in document.items()]
    longest = max(lists, key=lambda key: len(lists[key]))
    first = lists[longest][0]
    alike = [
        key
        for key, value in document.items()
        if isinstance(value, dict)
        and isinstance(first, dict)
        and len(value.keys() & first.keys()) > 1
    ]
    others = [
        key
        for key, value in document.items()
        if isinstance(value, dict | list) and key not in (longest, *alike)
    ]
    if others:
        notes.append(f"The list {quoted(longest)} was read, not {listed(others)}.")
    return [*({"name": key} | document[key] for key in alike), *lists[longest]]


def _flat(name: str, value: Any, depth: int) -> Iterator[tuple[str, str]]:
    if isinstance(value, dict | list) and depth < DEEPEST:
        for key, part in value.items() if isinstance(value, dict) else enumerate(value, 1):
            yield from _flat(f"{name} {key}".strip(), part, depth + 1)
    elif not isinstance(value, dict | list):
        yield name, "" if value is None else str(value).strip()
