"""TSPLIB's problems and tours, as its specification has them (Reinelt, 1991)."""

import re
from collections.abc import Callable, Sequence

import numpy as np
from scipy.spatial.distance import cdist

from qubosa.arrays import Floats
from qubosa.checks import LARGEST_NUMBER
from qubosa.errors import NetworkError
from qubosa.network.readers.numerals import is_numeral, quoted
from qubosa.network.stops import check_count

_KEYWORD = re.compile(r"(?m)^[ \t]*([A-Za-z][A-Za-z_]{2,30})[ \t]*(?::|$|(?<=SECTION))")
_MARK = re.compile(r"(?im)^[ \t]*(\w+_SECTION|(EDGE_WEIGHT_TYPE|DIMENSION)[ \t]*:)")
# Each half of a matrix: whether its figures come as the upper one's rows, and with the diagonal.
_HALVES = {
    f"{side}_{'DIAG_' * diagonal}{way}": ((side == "UPPER") == (way == "ROW"), diagonal)
    for side in ("UPPER", "LOWER")
    for way in ("ROW", "COL")
    for diagonal in (False, True)
}
_KNOWN_SECTIONS = {
    "NODE_COORD_SECTION",
    "EDGE_WEIGHT_SECTION",
    "DISPLAY_DATA_SECTION",
    "TOUR_SECTION",
}
# The specification's own π and radius of the Earth.
_PI, _RADIUS_KM = 3.141592, 6378.388


def is_tsplib(text: str) -> bool:
    return bool(_MARK.search(text[:20_000]))


def read_tsplib(text: str, notes: list[str]) -> tuple[Floats, Floats | None, list[int]]:
    """Return the table, the points to draw if there are any, and the stops' numbers."""
    parts = _parts(text)
    kind, measure = _word(parts, "TYPE"), _word(parts, "EDGE_WEIGHT_TYPE")
    if kind not in ("", "TSP", "ATSP"):
        raise NetworkError(
            f"Its TYPE is {quoted(kind)}, and only TSP and ATSP are problems that qubosa takes."
        )
    if others := sorted(
        name for name in parts.keys() - _KNOWN_SECTIONS if name.endswith("_SECTION")
    ):
        raise NetworkError(f"Its {others[0]} sets further rules, which qubosa cannot obey.")
    if (size := _word(parts, "DIMENSION")) and not (size.isdecimal() and len(size) < 18):
        raise NetworkError(f"Its DIMENSION is {quoted(size)}, which is not a whole number.")
    if count := int(size or 0):
        check_count(count)
    drawn = next(
        (
            name
            for name in ("NODE_COORD_SECTION", "DISPLAY_DATA_SECTION")
            if parts.get(name, "").strip()
        ),
        None,
    )
    numbers, points = _points(parts, drawn, count) if drawn else (list(range(1, count + 1)), None)
    if measure == "EXPLICIT" or (not measure and "EDGE_WEIGHT_SECTION" in parts):
        if points is not None:
            points, numbers = points[np.argsort(numbers)], sorted(numbers)
        return _matrix(parts, len(numbers)), points, numbers
    if points is None:
        raise NetworkError("It has no NODE_COORD_SECTION, or nothing in it.")
    if not measure:
        notes.append(
            "It names no EDGE_WEIGHT_TYPE, so its points were taken to lie on a plane, and no leg "
            "is rounded."
        )
    return _distances(points, measure), points[:, ::-1] if measure == "GEO" else points, numbers


def read_order(text: str) -> list[int]:
    parts = _parts(text)
    if "TOUR_SECTION" not in parts and is_tsplib(text):
        raise NetworkError("It has no TOUR_SECTION.")
    figures = _figures(parts.get("TOUR_SECTION", text), "The tour").tolist()
    order = figures[: figures.index(-1)] if -1 in figures else figures
    if any(figure != -1 for figure in figures[len(order) :]):
        raise NetworkError("It holds several tours. Keep only one.")
    if any(figure % 1 for figure in order):
        raise NetworkError("A tour must list whole numbers.")
    return list(map(int, order[:-1] if order[:1] == order[-1:] else order))


def write_order(name: str, numbers: Sequence[int], cost: float) -> str:
    head = [f"NAME : {name}.tour", f"COMMENT : Length {cost:.12g}, from qubosa", "TYPE : TOUR"]
    return "\n".join(
        [*head, f"DIMENSION : {len(numbers)}", "TOUR_SECTION", *map(str, numbers), "-1", "EOF", ""]
    )


def _parts(text: str) -> dict[str, str]:
    """Return what follows each keyword."""
    pieces, parts = _KEYWORD.split(text, 200), dict[str, str]()
    for name, content in zip(map(str.upper, pieces[1::2]), pieces[2::2], strict=True):
        if name == "EOF":
            break
        if name in parts and name != "COMMENT":
            raise NetworkError(f"It has {name} twice.")
        parts[name] = content.rstrip().removesuffix("EOF")
    return parts


def _word(parts: dict[str, str], name: str) -> str:
    return "".join(parts.get(name, "")[:200].split()[:1]).upper()


def _figures(text: str, what: str) -> Floats:
    lines = []
    for line in re.finditer(r"(?s).{1,200000}(?=\s|$)", text):
        words = line[0].split()
        try:
            lines.append(np.array(words, np.float64))
        except ValueError:
            wrong = next((word for word in words if not is_numeral(word) or "," in word), words[0])
            raise NetworkError(f"{what} holds {quoted(wrong)} where a number belongs.") from None
    return np.concatenate([np.empty(0), *lines])


def _points(parts: dict[str, str], section: str, count: int) -> tuple[list[int], Floats]:
    if not count:
        check_count(parts[section].count("\n") - 50, -50)
    figures = _figures(parts[section], f"Its {section}")
    first = parts[section].lstrip().partition("\n")[0].split()
    if len(first) == 4 or "3D" in _word(parts, "EDGE_WEIGHT_TYPE"):
        raise NetworkError("Its points have three coordinates, and qubosa takes only two.")
    if len(figures) % 3 or (count and len(figures) != 3 * count):
        due = f"{count:,} stops" if count else "each stop"
        raise NetworkError(
            f"Its {section} has {len(figures):,} figures, but needs three for {due}: a number, x "
            "and y."
        )
    rows = figures.reshape(-1, 3)
    check_count(len(rows))
    if (
        not (np.abs(rows) <= LARGEST_NUMBER).all()
        or (rows[:, 0] % 1).any()
        or len(set(rows[:, 0])) < len(rows)
    ):
        raise NetworkError(
            f"Its {section} must give each stop a whole number of its own, and a finite x and y."
        )
    return list(map(int, rows[:, 0])), rows[:, 1:]


def _matrix(parts: dict[str, str], count: int) -> Floats:
    layout = _word(parts, "EDGE_WEIGHT_FORMAT")
    if not count or layout not in ("FULL_MATRIX", *_HALVES):
        raise NetworkError(
            "A matrix needs a DIMENSION, and an EDGE_WEIGHT_FORMAT such as FULL_MATRIX or "
            "UPPER_ROW."
        )
    figures = _figures(parts.get("EDGE_WEIGHT_SECTION", ""), "Its EDGE_WEIGHT_SECTION")
    cells = np.ones((count, count), bool)
    if layout in _HALVES:
        upper, diagonal = _HALVES[layout]
        cells = np.triu(cells, 1 - diagonal) if upper else np.tril(cells, diagonal - 1)
    if len(figures) != cells.sum():
        raise NetworkError(
            f"{layout} for {count:,} stops needs {cells.sum():,} figures, and it has "
            f"{len(figures):,}."
        )
    table = np.zeros((count, count))
    table[cells] = figures
    return np.where(cells, table, table.T)


def _distances(points: Floats, measure: str) -> Floats:
    if measure == "GEO":
        # Each figure is degrees, then minutes as two decimals.
        latitude, longitude = (
            _PI * (np.trunc(points) + 5 * (points - np.trunc(points)) / 3) / 180
        ).T
        q1 = np.cos(longitude[:, None] - longitude)
        q2, q3 = np.cos(latitude[:, None] - latitude), np.cos(latitude[:, None] + latitude)
        return np.floor(
            _RADIUS_KM * np.arccos((0.5 * ((1 + q1) * q2 - (1 - q1) * q3)).clip(-1, 1)) + 1
        )
    rules: dict[str, Callable[[], Floats]] = {
        "": lambda: cdist(points, points),
        "EUC_2D": lambda: np.floor(cdist(points, points) + 0.5),
        "CEIL_2D": lambda: np.ceil(cdist(points, points)),
        "ATT": lambda: np.ceil(np.sqrt(cdist(points, points, "sqeuclidean") / 10)),
        "MAN_2D": lambda: np.floor(cdist(points, points, "cityblock") + 0.5),
        "MAX_2D": lambda: np.floor(cdist(points, points, "chebyshev") + 0.5),
    }
    if measure not in rules:
        raise NetworkError(
            f"Its EDGE_WEIGHT_TYPE is {quoted(measure)}. qubosa takes EXPLICIT, "
            f"GEO{', '.join(rules)}."
        )
    return rules[measure]()
