"""GeoPackages and shapefiles, through pyogrio.

GDAL chooses a driver by looking at a file, and some drivers open the paths or URLs that a file
names. So it only ever gets a copy in memory that can be nothing but one of these two formats.
The copy has no coordinate system, because that can name files too.
"""

import re
import struct
import warnings
import zipfile
from contextlib import closing
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from qubosa.errors import NetworkError
from qubosa.network.builder import check_size
from qubosa.network.readers.edges import Edges
from qubosa.network.readers.limits import check_points
from qubosa.network.readers.numerals import quoted
from qubosa.network.readers.parsing.content import (
    SHAPEFILE_MARK,
    SHAPEFILE_PARTS,
    members_of,
    opening_of,
    read_members,
    zipped,
)
from qubosa.network.readers.parsing.decoding import code_page, is_mostly_utf8
from qubosa.network.readers.parsing.layers import choose_layer
from qubosa.network.readers.positions import NO_LINE, Line, projection_from
from qubosa.network.readers.records import records_from
from qubosa.network.readers.request import Request

if TYPE_CHECKING:
    import sqlite3

_GEOPACKAGE_ID = int.from_bytes(b"GPKG")
_PLAIN_TABLE = re.compile(r"CREATE (TABLE|(UNIQUE )?INDEX) ")
# A local system, or ArcInfo's old list of keywords, places nothing on the Earth for PROJ.
_SYSTEM = re.compile(r"\s*(?!LOCAL_CS|ENGCRS)(EPSG:|\+|\w+\s*\[)", re.IGNORECASE)
# The byte of a .dbf that names its code page. Most programs write one of these whatever it is.
_LANGUAGE, _NO_LANGUAGE = 29, (b"\0", b"\x57")


class Shapes(NamedTuple):
    """The kind of layer that is looked for."""

    name: str
    dimensions: int
    # Its types in a GeoPackage and in a shapefile, with or without heights and measures.
    pattern: str
    codes: tuple[int, ...]
    # In 16-bit words, under which a shapefile's record holds none. A line of two points has 40.
    shortest: int


LINES = Shapes("lines", 1, "LINE|CURVE$", (3, 13, 23), 32)
POINTS = Shapes("points", 0, "POINT", (1, 8, 11, 18, 21, 28), 10)


def read_geopackage(content: bytes, request: Request, wanted: Shapes = LINES) -> Edges:
    import sqlite3

    notes: list[str] = []
    try:
        with closing(sqlite3.connect(":memory:")) as database:
            # Bytes 18 and 19 may ask for a journal on disk, which a copy in memory cannot have.
            database.deserialize(content[:18] + b"\1\1" + content[20:])
            tables = _keep_plain_tables(database)
            if "gpkg_geometry_columns" not in tables:
                raise NetworkError(
                    f"It is a SQLite database, but not a GeoPackage of {wanted.name}."
                )
            database.execute(f"PRAGMA application_id = {_GEOPACKAGE_ID}")
            query = "SELECT table_name, upper(geometry_type_name), column_name, srs_id"
            rows = database.execute(f"{query} FROM gpkg_geometry_columns")
            about = {name: (str(kind), *rest) for name, kind, *rest in rows if name in tables}
            layers = [name for name in about if re.search(wanted.pattern, about[name][0])]
            layers = layers or [name for name in about if about[name][0].startswith("GEOM")]
            if not layers and wanted is POINTS:
                raise NetworkError("It has no layer of points.")
            layer = choose_layer(layers, request.layer, notes)
            _, column, system = about[layer]
            query = f"SELECT count(*) FROM {_sql_name(layer)} WHERE {_sql_name(column)} IS NULL"
            (blanks,) = database.execute(query).fetchone()
            crs = _take_out_system(database, system)
            content = database.serialize()
    except (sqlite3.Error, UnicodeError) as error:
        raise NetworkError("The GeoPackage is damaged or cut short.") from error
    edges = _read_layer(content, "GeoPackage", crs, blanks, request, wanted, layer=layer)
    return replace(edges, layers=layers, notes=notes)


def read_shapefile(archive: zipfile.ZipFile, request: Request, wanted: Shapes = LINES) -> Edges:
    members = {member.filename.lower(): member for member in members_of(archive)}
    stems = {}
    for name, member in members.items():
        if name.endswith(".shp") and _holds(wanted, opening_of(archive, member, 36)):
            stems[member.filename[:-4]] = name[:-4]
    if not stems:
        raise NetworkError(f"It holds no shapefile of {wanted.name}.")
    notes: list[str] = []
    stem = stems[choose_layer(list(stems), request.layer, notes)]
    present = [suffix for suffix in SHAPEFILE_PARTS if stem + suffix in members]
    contents = read_members(archive, [members[stem + suffix] for suffix in present])
    parts = dict(zip(present, contents, strict=True))
    if ".shx" not in parts:
        raise NetworkError(
            "A shapefile is several files, and its .shx is missing. Keep the .shp, .shx, .dbf and "
            ".prj together, in one folder or one zip archive."
        )
    if ".dbf" not in parts:
        notes.append("The shapefile's .dbf is missing, so it has no names, lengths or directions.")
    blanks = int(np.count_nonzero(_record_sizes(parts) < wanted.shortest))
    crs = parts.pop(".prj", b"").decode("utf-8-sig", "replace").strip("\0 \r\n")
    encoding = _settle_encoding(parts, notes) if ".dbf" in parts else None
    copy = zipped({f"lines{suffix}": content for suffix, content in parts.items()})
    edges = _read_layer(copy, "shapefile", crs, blanks, request, wanted, encoding=encoding)
    return replace(edges, layers=list(stems), notes=notes)


def _keep_plain_tables(database: "sqlite3.Connection") -> set[str]:
    """Remove views, triggers and virtual tables, which could run for ever or open other files."""
    database.execute("PRAGMA writable_schema = ON")
    entries = database.execute("SELECT rowid, name, sql FROM sqlite_master").fetchall()
    others = {row for row, _, sql in entries if sql and not _PLAIN_TABLE.match(str(sql))}
    database.executemany("DELETE FROM sqlite_master WHERE rowid = ?", [(row,) for row in others])
    database.commit()
    database.execute("PRAGMA writable_schema = RESET")
    return {name for row, name, _ in entries if row not in others}


def _take_out_system(database: "sqlite3.Connection", number: object) -> str:
    """Return a layer's coordinate system, and leave none in the database."""
    found = database.execute("SELECT * FROM gpkg_spatial_ref_sys WHERE srs_id = ?", [number])
    row = dict(
        zip((name.lower() for name, *_ in found.description), found.fetchone() or (), strict=False)
    )
    database.execute("DELETE FROM gpkg_spatial_ref_sys")
    database.commit()
    code = row.get("organization_coordsys_id")
    # Programs number their own systems from 100,000, some in EPSG's name.
    if str(row.get("organization")).upper() == "EPSG" and code in range(1024, 32768):
        return f"EPSG:{code}"
    texts = (str(row.get(name) or "") for name in ("definition", "definition_12_063"))
    return next((text for text in texts if text not in ("", "undefined")), "")


def _sql_name(name: object) -> str:
    return "`" + str(name).replace("`", "``") + "`"


def _record_sizes(parts: dict[str, bytes]) -> np.ndarray:
    """Return the size of each shape, if every part is as long as it says. GDAL reads on anyway."""
    index = parts[".shx"]
    records = np.frombuffer(index[100 : len(index) - (len(index) - 100) % 8], ">u4").reshape(-1, 2)
    needed = {
        ".shx": max(100, 2 * int.from_bytes(index[24:28])),
        ".shp": 2 * int(records.sum(axis=1).max(initial=0)) + 8,
    }
    if ".dbf" in parts:
        count, start, size = struct.unpack_from("<IHH", parts[".dbf"].ljust(12), 4)
        needed[".dbf"] = start + size * max(count, len(records))
    for suffix, size in needed.items():
        if len(parts[suffix]) < size:
            raise NetworkError(f"The shapefile's {suffix} is cut short, so streets are missing.")
    return records[:, 1]


def _settle_encoding(parts: dict[str, bytes], notes: list[str]) -> str | None:
    """Return the encoding of the .dbf, or None where GDAL can take the one that is stated."""
    table = parts[".dbf"]
    start = int.from_bytes(table[8:10], "little")
    names = [table[at : at + 11] for at in range(32, start - 31, 32)]
    text = re.sub(rb"[ \0]{2,}", b"\n", b"\n".join([*names, table[start:]]))
    stated = parts.get(".cpg", b"").decode("latin-1").strip()
    says_utf8 = bool(re.search("(?i)utf|65001", stated))
    if text.isascii() or is_mostly_utf8(text):
        if stated and not (says_utf8 or text.isascii()):
            notes.append(f"The .cpg says {quoted(stated)}, but the names are UTF-8.")
        # A column's width may cut a letter in two.
        rows = table[start:].decode(errors="surrogateescape").encode(errors="replace")
        parts[".dbf"] = table[:start] + rows
        return "UTF-8"
    if not says_utf8 and (stated or table[_LANGUAGE : _LANGUAGE + 1] not in _NO_LANGUAGE):
        return None
    return code_page(b"\n".join(cell for cell in text.split(b"\n") if not cell.isascii()), notes)


def _holds(wanted: Shapes, header: bytes) -> bool:
    return (
        header.startswith(SHAPEFILE_MARK) and int.from_bytes(header[32:], "little") in wanted.codes
    )


def _read_layer(
    content: bytes,
    kind: str,
    crs: str,
    blanks: int,
    request: Request,
    wanted: Shapes,
    **options: Any,
) -> Edges:
    """`blanks` counts the features that have no shape. GDAL gives a damaged one none either."""
    import pyogrio
    import shapely

    try:
        with warnings.catch_warnings():
            # GDAL remarks on the copy's name, and on the heights that are left out.
            warnings.simplefilter("ignore")
            about = pyogrio.read_info(content, force_feature_count=True, **options)
            check_size(edges=about["features"])
            options |= {"max_features": request.most_rows, "datetime_as_string": True}
            about, _, geometry, fields = pyogrio.raw.read(content, force_2d=True, **options)
        shapes = shapely.from_wkb(geometry, on_invalid="ignore")
    except (RuntimeError, ValueError, LookupError, TypeError) as error:
        raise NetworkError(f"The {kind} is damaged or cut short.") from error
    if (lost := sum(shape is None for shape in geometry) - blanks) > 0:
        raise NetworkError(f"The {kind} is damaged: {lost:,} of its shapes cannot be read.")
    check_points(int(shapely.get_num_coordinates(shapes).sum()))
    table = {str(name): _plain_values(v) for name, v in zip(about["fields"], fields, strict=True)}
    return Edges(
        "lines",
        records_from(table, len(shapes), lambda row: f"of feature {row + 1:,}"),
        lines=_lines(shapes, wanted),
        to_degrees=projection_from(crs if _SYSTEM.match(crs) else None),
    )


def _plain_values(field: Any) -> list[Any]:
    """A column of numbers marks a blank as NaN."""
    return [None if isinstance(v, float) and v != v else v for v in field.tolist()]


def _lines(shapes: Any, wanted: Shapes) -> list[list[Line]]:
    import shapely

    parts, rows = shapely.get_parts(shapes, return_index=True)
    while (shapely.get_type_id(parts) > shapely.GeometryType.POLYGON).any():
        parts, within = shapely.get_parts(parts, return_index=True)
        rows = rows[within]
    kept = shapely.get_dimensions(parts) == wanted.dimensions
    points = shapely.get_coordinates(parts[kept])
    if not np.isfinite(points).all():
        raise NetworkError("One of its coordinates is not a number.")
    pairs = list(map(tuple, points.tolist()))
    lines: list[list[Line]] = [
        [NO_LINE] if gone else [] for gone in shapely.get_num_coordinates(shapes) == 0
    ]
    start = 0
    for row, size in zip(
        rows[kept], shapely.get_num_coordinates(parts[kept]).tolist(), strict=True
    ):
        lines[row].append(pairs[start : start + size])
        start += size
    return lines
