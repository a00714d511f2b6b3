"""The files of a folder as areas, judged by their names so that listing them stays cheap."""

import re
from pathlib import Path

from qubosa.network.area import Area
from qubosa.network.readers import SUPPORTED_SUFFIXES

_PACKED = (".gz", ".bz2", ".zip")
_TABLES = (".csv", ".tsv", ".txt", ".tntp", ".xlsx", ".edgelist")
_NODE_WORDS = re.compile(r"(nodes?|vertices|vertex|coordinates|coords)(list|table)?")
_EDGE_WORDS = re.compile(r"(edges?|arcs|links?|net|roads|streets|adjacency|matrix)(list|table)?")
_NOTES = re.compile(r"(readme|licen[cs]e|notes|credits|requirements)\.txt", re.IGNORECASE)


def areas_in_folder(folder: Path) -> list[Area]:
    """List the network files, each edge list with the node table that shares its name."""
    try:
        files = sorted(path for path in folder.iterdir() if _is_data(path))
    except OSError:
        return []
    tables = {_family(path): path for path in files if _is_node_table(path)}
    pairs = {
        path: tables.get(_family(path))
        for path in files
        if _suffix(path) in (*_TABLES, ".gr") and not _is_node_table(path)
    }
    paired = set(pairs.values())
    return [
        Area(path.name, path.name, path, nodes=pairs.get(path), origin="folder")
        for path in files
        if path not in paired and _suffix(path) != ".co"
    ]


def _is_data(path: Path) -> bool:
    # Editors and spreadsheets leave hidden files and locks beside the file that is open.
    if path.name.startswith((".", "~$")) or _NOTES.fullmatch(path.name):
        return False
    try:
        return (
            path.name.lower().endswith((*SUPPORTED_SUFFIXES, ".co"))
            and path.is_file()
            and not _is_geocoder_reply(path)
        )
    except OSError:
        return False


def _is_geocoder_reply(path: Path) -> bool:
    """osmnx keeps these among the Overpass replies in its cache folder."""
    if path.suffix.lower() != ".json":
        return False
    with path.open("rb") as file:
        return b'"place_id"' in file.read(200)


def _unpacked_name(path: Path) -> Path:
    name = Path(path.name.lower())
    return Path(name.stem) if name.suffix in _PACKED else name


def _suffix(path: Path) -> str:
    return _unpacked_name(path).suffix


def _words(path: Path) -> list[str]:
    return re.findall(r"[^\W_]+", _unpacked_name(path).stem)


def _is_node_table(path: Path) -> bool:
    named_so = any(map(_NODE_WORDS.fullmatch, _words(path)))
    return _suffix(path) == ".co" or (_suffix(path) in _TABLES and named_so)


def _family(path: Path) -> tuple[str, ...]:
    """Return what `town_edges.csv`, `town.csv` and `Town nodes.csv` have in common."""
    return tuple(
        word
        for word in _words(path)
        if not (_NODE_WORDS.fullmatch(word) or _EDGE_WORDS.fullmatch(word))
    )
