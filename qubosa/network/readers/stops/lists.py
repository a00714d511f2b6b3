"""A tour's stops from a list of places. No row is left out without a word."""

import math
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from qubosa.errors import ElsewhereError, EndsError, NetworkError, UnusableStopsError
from qubosa.formatting import format_count, format_number
from qubosa.network.builder import Point, writable
from qubosa.network.geometry import haversine
from qubosa.network.model import Network, check_network
from qubosa.network.readers.budget import within_budget
from qubosa.network.readers.columns import plain
from qubosa.network.readers.ids import SPREADSHEET_ERROR, bare
from qubosa.network.readers.numerals import is_numeral, listed, quoted
from qubosa.network.readers.parsing.content import File, label_of, read_stored
from qubosa.network.readers.parsing.layers import choose_layer
from qubosa.network.readers.parsing.table import TOTALS
from qubosa.network.readers.positions import could_be_degrees
from qubosa.network.readers.stops.columns import (
    NODE_COLUMNS,
    Position,
    column_named,
    guessed_position,
    is_header,
    name_column,
    named_position,
)
from qubosa.network.readers.stops.sheets import Entry, Sheet, read_sheets, unpacked
from qubosa.network.snapping import FAR_SNAP_M, distances_from, is_place, locate, nearest_node
from qubosa.network.stops import (
    FEWEST_STOPS,
    Stop,
    Stops,
    check_count,
    check_stops,
    describe_faults,
    unreachable,
)
from qubosa.network.streets import NodeId

HEADER_ROWS, LONGEST_NAME, MOST_NOTES = 50, 200, 8
NO_POSITIONS = (
    "It has no positions, and qubosa does not look up addresses. It needs a header with the "
    "columns lat and lon, or with node ids in the column node. A geocoder, such as QGIS's or "
    "Nominatim, can add positions to addresses. In most web maps, a right click on a place shows "
    "its position."
)


class Row(NamedTuple):
    where: str
    # A point, the text that names a node, or None.
    place: Point | str | None
    name: str
    columns: tuple[tuple[str, str], ...]

    @property
    def title(self) -> str:
        return f"{quoted(self.name) if self.name else 'the stop'} {self.where}"


def read_stops(
    network: Network, file: File, *, layer: str | None = None, skip_unusable: bool = False
) -> Stops:
    """Read the stops of a tour from a file, and move each point to its nearest node.

    Parameters
    ----------
    network
        A network from `load_network`.
    file
        A path or an open binary file. It holds a table (CSV, a workbook or JSON) with positions or
        with node ids; or points as GeoJSON, KML, GPX, a shapefile or a GeoPackage.
    layer
        The sheet or layer to read, if there are several.
    skip_unusable
        Whether to go on without the stops that have no position, lie far from any street, or are
        cut off. Otherwise they are refused, all in one message.

    Returns
    -------
    Stops
        Its `ids` and `names` are those of the stops, in the file's order. Its `notes` say what had
        to be assumed. Give all of it to `tour_problem` or `solve_tour`, so that the names stay.

    Examples
    --------
    >>> import io
    >>> qubosa.read_stops(qubosa.synthetic_network(8, 3), io.BytesIO(b"node\\n1\\n4\\n8")).ids
    [1, 4, 8]
    """
    check_network(network, "read_stops")
    try:
        stored = read_stored(file)
        sheets, notes = within_budget(partial(read_sheets, unpacked(stored), layer), [stored])
        rows, layers = _chosen_rows(network, sheets, layer, notes)
        check_count(len(rows))
        return Stops.of(
            _usable(network, rows, notes, skip_unusable), list(map(writable, notes)), layers
        )
    except (NetworkError, EndsError) as error:
        error.args = (writable(f"{label_of(file).file_name} gives no stops for a tour. {error}"),)
        raise


def _chosen_rows(
    network: Network, sheets: list[Sheet], layer: str | None, notes: list[str]
) -> tuple[list[Row], list[str]]:
    if layer is not None:
        wanted = choose_layer([sheet.name for sheet in sheets], layer, [], "sheet or layer")
        sheets = sorted(sheets, key=lambda sheet: sheet.name != wanted)
    failures = []
    for sheet in sheets[:1] if layer else sheets:
        found: list[str] = []
        try:
            rows = _rows(network, sheet, found)
        except NetworkError as error:
            failures.append(error)
            continue
        others = [other.name for other in sheets if other is not sheet]
        if others and layer is None:
            notes.append(
                f"Only {quoted(sheet.name)} was read, not {listed(others, 12)}. Choose another "
                "with --sheet NAME, with layer= in Python, or under Stops in the app."
            )
        notes += found
        return rows, [sheet.name, *others]
    raise failures[0]


def _rows(network: Network, sheet: Sheet, notes: list[str]) -> list[Row]:
    if sheet.header is not None:
        _require_map(network, degrees=True)
        return _named(sheet.header, sheet.entries, (), [one.point for one in sheet.entries], notes)
    entries = sheet.entries
    opening = entries[:HEADER_ROWS]
    headers = [one for one in opening if named_position(one.cells)] or [
        one for one in opening if is_header(one.cells)
    ]
    header = headers[0].cells if headers else []
    position, cells = named_position(header), [one.cells for one in entries]
    if (
        position
        and len(entries) > 1
        and not any(map(position.read, cells))
        and column_named(header, NODE_COLUMNS[:3]) is not None
    ):
        position = None
    if position and not position.degrees and network.geographic:
        # Some people call the latitude x.
        by_value = guessed_position(network, header, cells)
        if by_value and by_value[:2] == (position.x, position.y):
            notes.append(_describe(position := by_value, header))
    if position:
        _check_axes(network, position, cells, notes)
    elif network.geographic and column_named(header, NODE_COLUMNS[:2]) is None:
        position = guessed_position(network, header or next(iter(cells), []), cells)
    if position is None:
        return _node_rows(network, header, entries, notes)
    first = next((at for at, one in enumerate(cells) if position.read(one)), len(cells))
    # A header in words that are not known is the last full row above the first position.
    if not (guessed := not named_position(header)) or header in cells[:first]:
        start = cells.index(header)
    else:
        full = [
            at
            for at in range(first)
            if len(cells[at]) > max(position.x, position.y) and not any(map(is_numeral, cells[at]))
        ]
        start, header = (full[-1], cells[full[-1]]) if full else (-1, [])
    if guessed:
        notes.append(_describe(position, header))
    kept = _without_margins(entries, header, start, position.read, notes)
    return _named(
        header, kept, (position.x, position.y), [position.read(one.cells) for one in kept], notes
    )


def _check_axes(
    network: Network, position: Position, cells: list[list[str]], notes: list[str]
) -> None:
    stated = position.degrees and position.x != position.y
    if network.geographic and not stated:
        if not could_be_degrees(filter(None, map(position.read, cells))):
            raise NetworkError("Its x and y are not degrees. Give the columns lat and lon.")
        notes.append("Positions were read as longitude (x) and then latitude (y).")
    _require_map(network, degrees=stated)


def _require_map(network: Network, *, degrees: bool) -> None:
    if network.streets.coordinates is None or (degrees and not network.geographic):
        raise NetworkError(f"{network.name} is not on a map, so list node ids in the column node.")


def _title(header: Sequence[str], at: int) -> str:
    return header[at] if at < len(header) and header[at] else f"column {at + 1}"


def _describe(position: Position, header: Sequence[str]) -> str:
    y, x = (quoted(_title(header, at)) for at in position[:2])
    if position.y != position.x:
        return f"By their values, {y} was read as the latitude and {x} as the longitude."
    order = "latitude and then longitude" if position.y_first else "longitude and then latitude"
    return f"By its values, {y} was read as {order}."


def _without_margins(
    entries: list[Entry],
    header: list[str],
    start: int,
    read: Callable[[list[str]], object],
    notes: list[str],
) -> list[Entry]:
    """Leave out headers, titles, comments and footers. Anything that has a position stays."""
    last = max((at for at, one in enumerate(entries) if read(one.cells)), default=len(entries))
    kept, left_out = list[Entry](), []
    for at, entry in enumerate(entries):
        words = [cell for cell in entry.cells if cell]
        if entry.cells == header or not words:
            continue
        remark = words[0].startswith(("#", "//", "%")) and not SPREADSHEET_ERROR.match(words[0])
        footer = at > last and (len(words) == 1 or plain(words[0]) in TOTALS)
        title = not header and not kept and len(words) == 1
        if read(entry.cells) or not (
            at < start or title or footer or (remark and (len(words) == 1 or " " in words[0]))
        ):
            kept.append(entry)
        elif at > start or len(words) > 1 or re.search(r"\d[.,]\d", words[0]):
            left_out.append(f"{quoted(words[0])} {entry.where}")
    if left_out:
        more = f" and {len(left_out) - MOST_NOTES:,} more" * (len(left_out) > MOST_NOTES)
        notes.append(
            f"Text with no position was left out: {', '.join(left_out[:MOST_NOTES])}{more}."
        )
    return kept


def _node_rows(
    network: Network, header: list[str], entries: list[Entry], notes: list[str]
) -> list[Row]:
    if not header and len(entries) == 1:
        entries = [Entry(entries[0].where, [cell]) for cell in entries[0].cells]
    column = column_named(header, NODE_COLUMNS)
    if column is None and any(
        len(one.cells) > 1 for one in entries if not one.cells[0].startswith("#")
    ):
        raise NetworkError(NO_POSITIONS)
    at = column or 0

    def node(cells: list[str]) -> bool:
        with suppress(EndsError, IndexError):
            return cells != header and locate(network, bare(cells[at])) is not None
        return False

    check_count(len(entries) - HEADER_ROWS, 0 - HEADER_ROWS)
    start = [one.cells for one in entries].index(header) if header else -1
    kept = _without_margins(
        entries,
        header,
        start,
        lambda cells: node(cells) or (len(header) < 2 and cells[0][:1].isalnum()),
        notes,
    )
    if (
        kept
        and not any(node(one.cells) for one in kept)
        and column_named(header, NODE_COLUMNS[:3]) is None
    ):
        raise NetworkError(NO_POSITIONS)
    if len(header) > 1:
        notes.append(f"With no lat and lon, the column {quoted(header[at])} was read as nodes.")
    return _named(
        header, kept, (at,), ["".join(one.cells[at : at + 1]) or None for one in kept], []
    )


def _named(
    header: Sequence[str],
    entries: list[Entry],
    taken: tuple[int, ...],
    places: Sequence[Any],
    notes: list[str],
) -> list[Row]:
    at = name_column(header, [one.cells for one in entries], taken)
    if at is not None and "name" not in plain(_title(header, at)):
        notes.append(f"The stops' names were taken from {quoted(_title(header, at))}.")
    rows = []
    for (where, cells, _), place in zip(entries, places, strict=True):
        others = (
            (_title(header, n), cell)
            for n, cell in enumerate(cells)
            if cell and n not in (*taken, at)
        )
        name = "".join(cells[at : at + 1]) if at is not None else ""
        rows.append(
            Row(
                where,
                place,
                writable(name[:LONGEST_NAME]),
                tuple((writable(a), writable(b)) for a, b in others),
            )
        )
    return rows


def _usable(network: Network, rows: list[Row], notes: list[str], skip: bool) -> list[Stop]:
    stops, faults, moved = [], {}, list[str]()
    for number, row in enumerate(rows, 1):
        try:
            stops.append(Stop(number, _node(network, row, moved), row.name, row.columns))
        except EndsError as error:
            faults[number] = str(error)
    if not stops:
        _refuse_elsewhere(network, [row.place for row in rows if isinstance(row.place, tuple)])
    for stop, why in unreachable(network, stops):
        faults[stop.number] = f"{_opening(rows[stop.number - 1].title)} {why}"
    stops = [stop for stop in stops if stop.number not in faults]
    told = describe_faults([faults[number] for number in sorted(faults)])
    if faults and len({stop.node for stop in stops}) < FEWEST_STOPS:
        raise EndsError(told)
    if faults and not skip:
        raise UnusableStopsError(
            f"{told} To go on without {'them' if len(faults) > 1 else 'it'}, use --skip-unusable, "
            "or skip_unusable=True in Python."
        )
    if faults:
        notes.append(f"{format_count(len(faults), 'stop')} of {len(rows):,} left out. {told}")
    notes += (
        moved
        if len(moved) <= MOST_NOTES
        else [*moved[:MOST_NOTES], f"{len(moved) - MOST_NOTES:,} more stops were moved like these."]
    )
    check_stops(network, stops)
    return stops


def _opening(title: str) -> str:
    return title[0].upper() + title[1:]


def _node(network: Network, row: Row, notes: list[str]) -> NodeId:
    if row.place is None:
        raise EndsError(f"There is no position for {row.title}.")
    if isinstance(row.place, str):
        try:
            node = locate(network, bare(row.place))
        except EndsError:
            raise EndsError(
                f"{_opening(row.title)} says {quoted(row.place)}, which is no node or street here."
            ) from None
        if str(node) != bare(row.place):
            notes.append(f"For {row.title}, {quoted(row.place)} was taken as node {node}.")
        return node
    x, y = row.place
    if not is_place(y, x):
        raise EndsError(f"There is no position for {row.title}.")
    metres = distances_from(network, y, x).min()
    try:
        node = nearest_node(network, y, x)
    except EndsError as error:
        why = f"is {format_number(metres / 1000, 2)} km from the nearest node"
        if "swapped" in str(error):
            why = "may have latitude and longitude swapped"
        raise EndsError(f"{_opening(row.title)} {why}.") from None
    if network.geographic and metres >= FAR_SNAP_M:
        notes.append(f"The nearest node to {row.title} is {metres:,.0f} m away.")
    return node


def _refuse_elsewhere(network: Network, places: list[Point]) -> None:
    if not places or not network.geographic:
        return
    longitude, latitude = np.median(places, axis=0).tolist()
    with suppress(EndsError):
        nearest_node(network, longitude, latitude)
        raise NetworkError("Its points lie outside the area. Are latitude and longitude swapped?")
    if abs(latitude) > 90 or abs(longitude) > 360:
        raise NetworkError("Its positions are not degrees. Give the columns lat and lon.")
    radius = 100 * math.ceil(
        haversine(np.array(places), np.array([longitude, latitude])).max() / 100 + 3
    )
    away = format_number(distances_from(network, latitude, longitude).min() / 1000, 2)
    error = ElsewhereError(
        f"They all lie outside {network.name}, {away} km away, around latitude {latitude:.4f} and "
        f"longitude {longitude:.4f}. Download that area with: qubosa fetch --centre "
        f"{latitude:.4f},{longitude:.4f} --radius {radius}"
    )
    error.centre, error.radius = (round(latitude, 4), round(longitude, 4)), radius
    raise error
