"""A table that is a whole tour problem: the cost of each leg, or points on a plane."""

import math
import re
from collections.abc import Hashable, Sequence
from functools import partial
from itertools import islice
from os import PathLike
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph
from scipy.spatial.distance import cdist

from qubosa.arrays import Flags, Floats
from qubosa.checks import LARGEST_NUMBER
from qubosa.errors import EndsError, NetworkError, SettingError
from qubosa.network.builder import writable
from qubosa.network.geometry import haversine
from qubosa.network.readers.budget import within_budget
from qubosa.network.readers.columns import plain
from qubosa.network.readers.limits import TooLargeError
from qubosa.network.readers.numerals import is_numeral, listed, quoted
from qubosa.network.readers.parsing.content import (
    SQLITE_MARK,
    File,
    bundle_kind,
    label_of,
    read_stored,
)
from qubosa.network.readers.parsing.decoding import decode
from qubosa.network.readers.parsing.json_text import parse_json
from qubosa.network.readers.parsing.layers import choose_layer
from qubosa.network.readers.parsing.table import TOTALS, Row, read_table, without_footer
from qubosa.network.readers.parsing.workbook import is_workbook, sheet_texts
from qubosa.network.readers.stops.columns import Position, name_column, named_position
from qubosa.network.readers.stops.sheets import MOST_LINES, TOO_MANY, unpacked
from qubosa.network.readers.stops.square import is_word, mirrored, read_square
from qubosa.network.readers.stops.tsplib import is_tsplib, read_order, read_tsplib
from qubosa.network.stops import MOST_STOPS, Stop, check_count

MOST_BYTES = 120 * 2**20
ON_A_MAP = (
    "It holds no table of legs. If it lists places on a map, name an area and give it with "
    "--stops, or open it as a list of places in the app."
)
# What programs write for "no leg" when they must write a number.
_STAND_IN = re.compile(r"9{3,}|10{3,}|32767|65535|\d{10,}")


class Legs(NamedTuple):
    name: str
    # Infinite where there is no leg.
    table: Floats
    stops: list[Stop]
    # With none, the stops are drawn on a circle.
    points: Floats | None
    notes: list[str]


def read_legs(given: Any, layer: str | None = None) -> Legs:
    """Take a file, a square array, or a pandas table. Refuse one that plainly allows no tour."""
    if isinstance(given, str | PathLike) or hasattr(given, "read"):
        try:
            stored = read_stored(given)
            text, notes = _text(unpacked(stored, MOST_BYTES), stored, layer)
            return _checked(_from_text(label_of(given).stem.rsplit(".", 1)[0], text, notes))
        except (NetworkError, EndsError) as error:
            raise type(error)(
                writable(f"{label_of(given).file_name} gives no tour. {error}")
            ) from error
    return _checked(_from_array("Your table", given))


def read_tour_file(file: File) -> list[int]:
    try:
        return read_order(decode(unpacked(read_stored(file), 2**20), []))
    except NetworkError as error:
        raise NetworkError(f"{label_of(file).file_name} is no tour. {error}") from error


def _text(content: bytes, stored: bytes, layer: str | None) -> tuple[str, list[str]]:
    notes: list[str] = []
    if not is_workbook(content):
        if content.startswith(SQLITE_MARK) or bundle_kind(content):
            raise NetworkError(ON_A_MAP)
        return decode(content, notes), notes
    sheets = within_budget(partial(sheet_texts, content, MOST_LINES + 1), [stored])
    return sheets[choose_layer(list(sheets), layer, notes, "sheet")], notes


def _from_array(name: str, given: Any) -> Legs:
    try:
        check_count(len(given))
        table = np.array(given, np.float64)
    except (TypeError, ValueError, OverflowError):
        raise SettingError(
            "Give a network and its stops, a file, or a square array of costs."
        ) from None
    if table.ndim != 2 or table.shape[1] not in (2, len(table)):
        raise SettingError(
            "The table must be square, or have the two columns x and y. Its shape is "
            f"{table.shape}."
        )
    labels = list(given.index) if hasattr(given, "columns") else list(range(len(table)))
    if hasattr(given, "columns") and set(given.columns) == set(labels):
        table = np.array(given[labels], np.float64)
    stops = _stops([label if isinstance(label, str) else "" for label in labels], labels)
    if table.shape[1] == 2:
        if not (np.abs(table) <= LARGEST_NUMBER).all():
            raise SettingError("Each x and y must be a finite number.")
        return Legs(name, cdist(table, table), stops, table, [])
    notes: list[str] = []
    return Legs(name, mirrored(table, np.isnan(table), notes), stops, None, notes)


def _stops(names: Sequence[str], ids: Sequence[Hashable] | None = None) -> list[Stop]:
    """Names serve as ids where they tell all the stops apart."""
    ids = names if ids is None and all(names) else ids
    if ids is None or len(set(ids)) < len(names):
        ids = range(1, len(names) + 1)
    return [
        Stop(number, node, writable(name[:200]))
        for number, (node, name) in enumerate(zip(ids, names, strict=True), 1)
    ]


def _from_text(name: str, text: str, notes: list[str]) -> Legs:
    if is_tsplib(text):
        table, points, numbers = read_tsplib(text, notes)
        return Legs(name, table, [Stop(number, number) for number in numbers], points, notes)
    if re.match(r"\s*<[?!\w]", text) and text.rstrip().endswith(">"):
        raise NetworkError(ON_A_MAP)
    if text.lstrip()[:1] in ("[", "{"):
        return _from_json(name, text)
    lines = list(islice(re.finditer(r"(?m)^.*\S.*$", text), MOST_LINES + 1))
    if len(lines) > MOST_LINES or any(
        line[0].count(mark) > MOST_STOPS + 1
        for line in lines[:3]
        for mark in ",;\t"
        if mark != "," or ";" not in line[0]
    ):
        raise TooLargeError(TOO_MANY)
    written = read_table(text, lambda cells: bool(named_position(cells)), keep_comments=True)
    rows = _without_remarks(written.rows, notes)
    check_count(min(len(rows), MOST_STOPS))
    header, width = rows[0].cells, max(len(row.cells) for row in rows)
    position = named_position(header)
    if position and position.x != position.y and not _names_its_rows(rows):
        return _from_points(name, header, rows[1:], position, notes)
    labelled = any(is_word(row.cells[0]) for row in rows)
    if width > 3 or (width == len(rows) == 3 and not labelled) or _names_its_rows(rows):
        table, names = read_square(rows, notes, semicolons=written.semicolons)
        return Legs(name, table, _stops(names), None, notes)
    x = int(width == 3 and is_numeral(rows[-1].cells[-1]))
    position = Position(x + 1, x, degrees=False)
    header = header if position.read(header) is None else []
    rows = rows[bool(header) :]
    if x and len({row.cells[0] for row in rows}) < len(rows):
        raise NetworkError(
            "It seems to list one leg in each line. Give a square table of legs, or columns x and "
            "y. If it is a network of streets, add --stops or --random."
        )
    notes.append(f"Its columns {x + 1} and {x + 2} were read as x and y on a plane.")
    return _from_points(name, header, rows, position, notes)


def _from_json(name: str, text: str) -> Legs:
    """Take a list of rows, alone or as a routing service's answer holds it."""
    document, notes = parse_json(text), []
    if isinstance(document, list) and any(isinstance(row, dict) for row in document[:1]):
        raise NetworkError(ON_A_MAP)
    if isinstance(document, dict):
        tables = [
            key
            for key, value in document.items()
            if isinstance(value, list) and value and isinstance(value[0], list)
        ]
        if not tables:
            raise NetworkError(ON_A_MAP)
        key = "distances" if "distances" in tables else tables[0]
        document, notes = document[key], [f"The table {quoted(key)} was read."]
    legs = _from_array(name, document)
    return legs._replace(stops=_stops([""] * len(legs.stops)), notes=notes + legs.notes)


def _without_remarks(rows: list[Row], notes: list[str]) -> list[Row]:
    """Leave out comments, a title, and a count of the stops in a line of its own."""

    def is_remark(at: int, cells: list[str]) -> bool:
        if (
            cells[0].startswith(("#", "%", "//"))
            and not any(map(is_numeral, cells[1:][-2:]))
            and at < len(rows) - 1
        ):
            return len(cells) != len(rows[at + 1].cells) or len(cells) == 1
        lone = len(cells) == 1 and at + 1 < len(rows) and len(rows[at + 1].cells) > 1 and not at
        # The first row of a lower half is a lone name too.
        half = [len(row.cells) for row in rows[:4]] == [1, 2, 3, 4]
        return (
            lone
            and not half
            and (
                not is_numeral(cells[0])
                or (cells[0] == str(len(rows) - 1) and len(rows[1].cells) == len(rows[-1].cells))
            )
        )

    remarks = [row for at, row in enumerate(rows) if is_remark(at, row.cells)]
    if remarks:
        notes.append(
            "Lines that are no part of the table were left out: "
            f"{listed([' '.join(row.cells) for row in remarks], joint=', ')}."
        )
    return [row for row in rows if row not in remarks]


def _names_its_rows(rows: list[Row]) -> bool:
    return sorted(rows[0].cells[1 - len(rows) :]) == sorted(row.cells[0] for row in rows[1:])


def _from_points(
    name: str, header: list[str], rows: list[Row], position: Position, notes: list[str]
) -> Legs:
    if plain(rows[-1].cells[0]) in TOTALS:
        notes.append(f"The total on line {rows.pop().line:,} was left out.")
    rows = without_footer(rows, notes)
    check_count(len(rows))
    if "z" in map(str.lower, header):
        notes.append("The column z plays no part in the legs.")
    for row in rows:
        if position.read(row.cells) is None or len(row.cells) > (len(header) or len(rows[0].cells)):
            raise NetworkError(
                f"Line {row.line:,} should give one x and y, and is {quoted(', '.join(row.cells))}."
            )
    points, cells = (
        np.array([position.read(row.cells) for row in rows]),
        [row.cells for row in rows],
    )
    at = name_column(header, cells, position[:2])
    stops = _stops(["" if at is None else "".join(row[at : at + 1]) for row in cells])
    for number, row in enumerate(rows):
        others = enumerate(zip(header or ["column 1", "", "column 3"], row.cells, strict=False))
        stops[number] = stops[number]._replace(
            columns=tuple(pair for n, pair in others if n not in (at, *position[:2]))
        )
    if not position.degrees:
        if not named_position(header) and np.abs(points).max() <= 180 and (points % 1).all():
            notes.append("If they are degrees, this cost means nothing: call them lat and lon.")
        return Legs(name, cdist(points, points), stops, points, notes)
    notes.append(
        "Each leg is the straight way over the Earth, in metres. For streets, name an area and "
        "use --stops."
    )
    table = np.array([haversine(points, point) for point in points])
    return Legs(
        name,
        np.minimum(table, table.T),
        stops,
        points * (math.cos(math.radians(points[:, 1].mean())), 1),
        notes,
    )


def _checked(legs: Legs) -> Legs:
    table, stops, notes = np.where(np.isnan(legs.table), np.inf, legs.table), legs.stops, legs.notes
    np.fill_diagonal(table, 0)
    if ((table < 0) & (table != -1)).any():
        start, end = np.argwhere((table < 0) & (table != -1))[0]
        raise NetworkError(
            f"The leg from {_title(stops[start])} to {_title(stops[end])} costs "
            f"{table[start, end]:g}. No cost may be below zero."
        )
    if (table < 0).any():
        notes.append("A cost of −1 was read as no leg.")
        table[table < 0] = np.inf
    while legs.points is None and (huge := _stand_in(table)):
        notes.append(
            f"A cost of {huge:g} was read as no leg, since it is more than any whole tour without "
            "it."
        )
        table[table == huge] = np.inf
    if table[np.isfinite(table)].max() > LARGEST_NUMBER:
        raise NetworkError(f"A leg costs more than {LARGEST_NUMBER:g}, which is the limit.")
    if missing := int(np.isinf(table).sum()):
        legs_in_all = table.size - len(table)
        notes.append(f"Missing legs, which no valid tour drives: {missing:,} of {legs_in_all:,}.")
        _check_ways(np.isfinite(table) & ~np.eye(len(table), dtype=bool), stops)
    return legs._replace(table=table)


def _stand_in(table: Floats) -> float:
    largest = float(table[np.isfinite(table)].max())
    others = float(table[table < largest].max(initial=0))
    return (
        largest
        if 0 < len(table) * others < largest and _STAND_IN.fullmatch(f"{largest:.0f}")
        else 0.0
    )


def _title(stop: Stop) -> str:
    return quoted(stop.name) if stop.name else stop.title


def _check_ways(possible: Flags, stops: list[Stop]) -> None:
    faults = {
        "no leg leaves": ~possible.any(axis=1),
        "no leg leads to": ~possible.any(axis=0),
        "only one other stop is joined to": (possible | possible.T).sum(axis=1) < 2,
    }
    groups = csgraph.connected_components(sparse.csr_array(possible), connection="strong")[1]
    faults[f"no legs lead from {_title(stops[0])} there and back again to"] = groups != groups[0]
    for fault, flags in faults.items():
        if flags.any():
            raise EndsError(f"The table allows no tour: {fault} {_title(stops[flags.argmax()])}.")
