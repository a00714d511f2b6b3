"""Which of a table's columns hold the positions and the names: by header, or else by value."""

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from itertools import permutations
from typing import NamedTuple, cast

from qubosa.checks import LARGEST_NUMBER
from qubosa.network.builder import Point
from qubosa.network.model import Network
from qubosa.network.readers import columns
from qubosa.network.readers.columns import plain
from qubosa.network.readers.numerals import is_numeral
from qubosa.network.readers.positions import lines_of

NODE_COLUMNS = ("node", "nodeid", "osmid", "stop", "stops", "stopid", "id", "name")
NAME_COLUMNS = (
    "name",
    "stopname",
    "title",
    "label",
    "nombre",
    "nom",
    "nimi",
    "namn",
    "naam",
    "nome",
)
# Columns are tried on this many rows. A point this many degrees from the map still counts as on it.
SAMPLE, MARGIN = 200, 0.02
_NUMBER = r"\d{1,3}(?:[.,]\d+)?"
_DEGREES = re.compile(
    rf"([NSEW])?\s*([-+]?)({_NUMBER})(?:(?:\s*[°ºd:]\s*|\s+)(?:({_NUMBER})(?:(?:\s*['′’m:]\s*|\s+)"  # noqa: RUF001
    rf"(?:({_NUMBER})\s*(?:[\"″”]|''|′′)?)?)?)?)?\s*([NSEW])?"  # noqa: RUF001
)
_UNIT = re.compile(r"\s*[(\[][^()\[\]]{1,12}[)\]]$|(?<=^[XYxy])[ _-]?(?i:coord\w*|k?m)$")
_PAIR = re.compile(r"(?<![\d.])([-+]?\d{1,3}\.\d+)\s*[,;/\s]\s*([-+]?\d{1,3}\.\d+)")
_PARTINGS = (
    r"(?<=[NS])[,;\s]+(?=[EW]?\s*\d)",
    r"[,;\s]+(?=[EW]\s*\d)",
    r"\s*;\s*",
    r",\s+",
    r"\s+",
)

Cells = Sequence[str]


class Position(NamedTuple):
    """The columns of y and x. If they are one, `y_first` gives their order in its cell."""

    y: int
    x: int
    y_first: bool = True
    # A plane's figures have no limits, and no minutes.
    degrees: bool = True

    def read(self, cells: Cells) -> Point | None:
        if max(self.y, self.x) >= len(cells):
            return None
        if self.y == self.x:
            return _point_in(cells[self.y][:300], self.y_first)
        x, y = map(_degrees if self.degrees else number_in, (cells[self.x], cells[self.y]))
        return None if x is None or y is None else (x, y)


def is_header(cells: Cells) -> bool:
    return bool(named_position(cells)) or not set(map(plain, cells)).isdisjoint(NODE_COLUMNS)


def column_named(header: Cells, spellings: Iterable[str]) -> int | None:
    names = list(map(plain, header))
    return next((names.index(one) for one in spellings if one in names), None)


def named_position(header: Cells) -> Position | None:
    header = [_UNIT.sub("", name) for name in header]
    for pairs in (columns.DEGREE_PAIRS, columns.PLANE_PAIRS):
        for pair in pairs:
            x, y = (column_named(header, [name]) for name in pair)
            if x is not None and y is not None:
                return Position(y, x, degrees=pairs is columns.DEGREE_PAIRS)
    shape = column_named(header, ("pos", *columns.SHAPES))
    return None if shape is None else Position(shape, shape, y_first=False)


def guessed_position(network: Network, header: Cells, rows: Sequence[Cells]) -> Position | None:
    """Return the columns that put the most rows on the map; or else any that look like degrees."""
    rows = rows[:SAMPLE]
    width, half = max(map(len, rows), default=0), len(rows) / 2

    def count(position: Position, test: Callable[[Point], object]) -> int:
        return sum(bool(point and test(point)) for point in map(position.read, rows))

    def fractional(at: int) -> bool:
        return sum(bool(at < len(row) and (_degrees(row[at]) or 0) % 1) for row in rows) >= half

    tried = [Position(at, at, first) for at in range(width) for first in (True, False)]
    tried += (
        Position(y, x) for y, x in permutations(list(filter(fractional, range(width)))[:20], 2)
    )
    low, high = network.positions.min(axis=0) - MARGIN, network.positions.max(axis=0) + MARGIN
    on_map = {
        one: count(
            one,
            lambda at: low[1] <= at[1] <= high[1] and (at[0] - low[0]) % 360 <= high[0] - low[0],
        )
        for one in tried
    }
    if any(on_map.values()):
        return max(on_map, key=on_map.__getitem__)
    if named_position(header):
        return None
    likely = [one for one in tried if count(one, lambda at: abs(at[1]) <= 90) >= max(half, 1)]
    names = [plain(name) for name in header] + [""] * width
    return max(
        likely, key=lambda one: ("lat" in names[one.y], one.x - one.y in (0, 1)), default=None
    )


def name_column(header: Cells, rows: Sequence[Cells], taken: Collection[int]) -> int | None:
    """Return the column that is called so, or else the first whose words tell most rows apart."""
    names = ["" if at in taken else plain(name) for at, name in enumerate(header)]
    known = column_named(names, NAME_COLUMNS)
    if known is not None:
        return known

    def variety(at: int) -> tuple[bool, bool]:
        words = {row[at] for row in rows if at < len(row) and row[at] and not is_numeral(row[at])}
        return bool(words) and "name" in "".join(names[at : at + 1]), 2 * len(words) > len(rows)

    free = [at for at in range(max(map(len, rows), default=0)) if at not in taken]
    return max((at for at in free if any(variety(at))), key=variety, default=None)


def number_in(text: str) -> float | None:
    with suppress(ValueError):
        if abs(number := float(text.replace("−", "-").replace(",", "."))) <= LARGEST_NUMBER:
            return number
    return None


def _degrees(text: str) -> float | None:
    """Read 60.17, 60,17, 60°10'11"N or S 33 55.2."""
    if (number := number_in(text[:60])) is not None and "E" not in text:
        return number if abs(number) <= 360 else None
    if not (found := _DEGREES.fullmatch(text[:60].strip().replace("−", "-"))):
        return number
    before, sign, *parts, after = found.groups()
    whole, minutes, seconds = (float((part or "0").replace(",", ".")) for part in parts)
    if max(minutes, seconds) > 60 or (parts[1] and whole % 1):
        return None
    return (whole + minutes / 60 + seconds / 3600) * (
        -1 if sign == "-" or (before or after) in ("S", "W") else 1
    )


def _point_in(text: str, y_first: bool) -> Point | None:
    if lines := lines_of(text):
        return lines[0][0] if len(lines[0]) == 1 else None
    found = _PAIR.search(text)
    readings: list[Sequence[str]] = [found.groups()] if found else []
    readings += (re.split(parting, text.strip("()[] ")) for parting in _PARTINGS)
    for parts in readings:
        if len(parts) == 2 and None not in (pair := tuple(map(_degrees, parts))):
            return cast(Point, pair[::-1] if y_first else pair)
    return None
