"""Tells a file's format from its content, and hands it to that format's reader."""

import re
from dataclasses import replace
from typing import Any, NamedTuple

from qubosa.errors import NetworkError
from qubosa.network import storage
from qubosa.network.builder import Point, writable
from qubosa.network.osm import Way, parse_overpass, streets_from_osm, way_is_allowed
from qubosa.network.readers import geojson
from qubosa.network.readers.content import File, label_of, read_content
from qubosa.network.readers.decoding import decode
from qubosa.network.readers.dimacs import is_dimacs, read_dimacs
from qubosa.network.readers.edge_list import read_csv
from qubosa.network.readers.graphml import read_graphml
from qubosa.network.readers.json_text import parse_json
from qubosa.network.readers.limits import check_points
from qubosa.network.readers.numerals import quoted
from qubosa.network.readers.osm_pbf import is_pbf, parse_pbf
from qubosa.network.readers.osm_xml import parse_osm_xml
from qubosa.network.readers.xml_stream import root_name
from qubosa.network.streets import Streets

_XML = re.compile(r"\s*<[?!\w]")
_JSON = re.compile(r"[\s\x1e]*(\{|\[\s*([\[\]{\"\d]|$))")
_NOMINATIM = (
    "It is a reply to a place search (Nominatim): it outlines a place, but holds no streets. "
    "Download the place's streets instead."
)


class Request(NamedTuple):
    """What the caller asked for. `weight` is "length", or the name of an edge attribute."""

    name: str
    weight: str
    directed: bool
    mode: str | None
    has_node_table: bool


def read_file(
    file: File, *, nodes: File | None, weight: str, directed: bool, mode: str | None
) -> Streets:
    """Read a file of any format. Every fault is a NetworkError that starts with its name."""
    label = label_of(file)
    notes: list[str] = []
    node_text = None if nodes is None else _node_text(nodes, notes)
    request = Request(label.stem, weight, directed, mode, nodes is not None)
    try:
        content = read_content(file)
        if is_pbf(content):
            _check_options(request, "An OSM file", attributes=False)
            return _from_osm(*parse_pbf(content), request)
        text = decode(content, notes)
        del content
        streets = _from_text(text, node_text, request)
    except NetworkError as error:
        raise NetworkError(writable(f"{label.file_name} cannot be loaded. {error}")) from error
    return replace(streets, notes=tuple(dict.fromkeys((*notes, *streets.notes))))


def _node_text(nodes: File, notes: list[str]) -> str:
    try:
        return decode(read_content(nodes), notes)
    except NetworkError as error:
        raise NetworkError(f"{label_of(nodes).file_name} cannot be loaded. {error}") from error


def _from_text(text: str, node_text: str | None, request: Request) -> Streets:
    if _XML.match(text):
        return _from_xml(text, request)
    if _JSON.match(text):
        return _from_json(parse_json(text), request)
    if text.startswith("version https://git-lfs"):
        raise NetworkError("It is a Git LFS pointer. Download the file that it stands for.")
    if is_dimacs(text):
        _check_options(request._replace(has_node_table=False), "A DIMACS file", attributes=False)
        return read_dimacs(text, name=request.name, node_text=node_text)
    return read_csv(
        text,
        name=request.name,
        node_text=node_text,
        weight=request.weight,
        directed=request.directed,
    )


def _from_xml(text: str, request: Request) -> Streets:
    if re.search(r"<!doctype html|<html", text[:1000], re.IGNORECASE):
        raise NetworkError("It is a web page. Download the file itself, not the page about it.")
    root = root_name(text)
    if root == "graphml":
        _check_options(request, "GraphML", attributes=True)
        return read_graphml(text, name=request.name, weight=request.weight)
    if root == "osm":
        _check_options(request, "An OSM file", attributes=False)
        return _from_osm(*parse_osm_xml(text), request)
    if root == "searchresults":
        raise NetworkError(_NOMINATIM)
    raise NetworkError(f"It is XML of the kind {quoted(root)}, not GraphML or OSM XML.")


def _from_json(document: Any, request: Request) -> Streets:
    first = document[0] if isinstance(document, list) and document else document
    if isinstance(first, dict) and "place_id" in first:
        raise NetworkError(_NOMINATIM)
    if isinstance(document, list) and isinstance(first, dict) and first.get("type") == "Feature":
        document = {"type": "FeatureCollection", "features": document}
    if isinstance(document, dict):
        if document.get("format") == storage.FORMAT:
            _check_options(request, "A saved network", attributes=False)
            return storage.from_document(document)
        if document.get("format") == "qubosa-run":
            raise NetworkError("It is a saved run. Open it on the Route page, or with open_run().")
        if "elements" in document:
            _check_options(request, "An Overpass reply", attributes=False)
            return _from_osm(*parse_overpass(document), request)
        if document.get("type") in geojson.TYPES:
            _check_options(request, "GeoJSON", attributes=True)
            return geojson.read_geojson(
                document, name=request.name, weight=request.weight, mode=request.mode
            )
    raise NetworkError("It is JSON, but not GeoJSON lines, an Overpass reply or a saved network.")


def _from_osm(nodes: dict[int, Point], ways: list[Way], request: Request) -> Streets:
    check_points(sum(len(way.nodes) for way in ways))
    if request.mode or any(way_is_allowed(way.tags, "drive") for way in ways):
        return streets_from_osm(nodes, ways, name=request.name, mode=request.mode or "drive")
    streets = streets_from_osm(nodes, ways, name=request.name, mode="all")
    note = "No street in the file is open to cars, so all its streets and paths were kept."
    return replace(streets, notes=(*streets.notes, note))


def _check_options(request: Request, kind: str, *, attributes: bool) -> None:
    if request.has_node_table:
        raise NetworkError(f"{kind} holds its own nodes, so it takes no node table.")
    if request.weight != "length" and not attributes:
        raise NetworkError(
            f"{kind} has no attribute {request.weight!r}: the cost is length or travel_time."
        )
