"""Files that are known but not read, each with what to do instead."""

import re

from qubosa.errors import NetworkError
from qubosa.network.readers.numerals import quoted

_BY_GIS = "Open it in QGIS, or use ogr2ogr, and save its lines as GeoJSON or a GeoPackage."
NOMINATIM = (
    "It is a reply to a place search (Nominatim): it outlines a place, but holds no streets. "
    "Download the place's streets instead."
)
_XML_ROOTS = {
    "searchresults": NOMINATIM,
    "net": "It is a SUMO network. Convert it to GeoJSON with SUMO's tools/net/net2geojson.py.",
    "edges": "It is a SUMO edge file. Convert it to CSV with SUMO's tools/xml/xml2csv.py.",
    "network": "It is a MATSim network. Convert its links to a CSV table with the columns "
    "from,to,length, for example with the Python package matsim-tools.",
    "OpenDRIVE": "It is an OpenDRIVE map. Convert it with SUMO's netconvert and net2geojson.py.",
    "FeatureCollection": f"It is Geography Markup Language, not the GML of graphs. {_BY_GIS}",
    "gpx": f"It is XML of the kind 'gpx', a record of trips (GPX). {_BY_GIS}",
}
_BINARY_MARKS = {
    b"PAR1": "It is a Parquet file. Save it as CSV, or its lines as a GeoPackage.",
    b"fgb\x03": f"It is a FlatGeobuf file. {_BY_GIS}",
}
_TEXT_OPENINGS = {
    r'\A\s*(```|//|/\*).*\n\s*\{\s*"': "It is JSON below a comment or a fence. Remove that line.",
    r"\Aversion https://git-lfs": "It is a Git LFS pointer. Download the file that it stands for.",
    r"(?m)^[ \t]*(EDGE_WEIGHT_TYPE[ \t]*:|NODE_COORD_SECTION|EDGE_WEIGHT_SECTION)": (
        "It is a TSPLIB file, which describes a tour problem. Open it with `qubosa tour FILE`, or "
        "under Stops on the Tour page."
    ),
    r'(?m)^[ \t]*(strict )?(di)?graph( [\w"]+)?\s*\{': (
        "It is a Graphviz DOT file. Convert it to GML with Graphviz's gv2gml."
    ),
}


def refuse_binary(content: bytes) -> None:
    for mark, message in _BINARY_MARKS.items():
        if content.startswith(mark):
            raise NetworkError(message)


def refuse_text(text: str) -> None:
    for pattern, message in _TEXT_OPENINGS.items():
        if re.search(pattern, text[:1000]):
            raise NetworkError(message)


def xml_refusal(root: str) -> NetworkError:
    unknown = f"It is XML of the kind {quoted(root)}, not GraphML, GEXF, KML or OSM XML."
    return NetworkError(_XML_ROOTS.get(root, unknown))


def json_refusal(document: object) -> NetworkError:
    message = "It is JSON, but not GeoJSON lines, a graph, an Overpass reply or a saved network."
    if isinstance(document, dict):
        if document.get("format") == "qubosa-run":
            message = "It is a saved run. Open it on the Route page, or with open_run()."
        elif document.get("type") == "Topology":
            message = f"It is TopoJSON, not GeoJSON lines. {_BY_GIS}"
        elif "geometryType" in document:
            message = f"It is Esri JSON, not GeoJSON lines. {_BY_GIS}"
    return NetworkError(message)
