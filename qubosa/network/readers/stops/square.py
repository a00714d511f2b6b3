"""A square table of legs from rows of cells, whole or half, with or without names."""

from contextlib import suppress
from itertools import chain
from typing import Any

import numpy as np

from qubosa.arrays import Flags, Floats
from qubosa.errors import NetworkError
from qubosa.network.readers.columns import plain
from qubosa.network.readers.numerals import is_numeral, quoted, read_numbers
from qubosa.network.readers.parsing.table import TOTALS, Row
from qubosa.network.stops import FEWEST_STOPS, check_count

NO_LEG = {"", "-", "--", "–", "—", "x", "∞", "none", "null", "na", "n/a", "#n/a", "nil"}


def is_word(cell: str) -> bool:
    return not is_numeral(cell) and cell.lower().lstrip("+") not in (
        *NO_LEG,
        "inf",
        "infinity",
        "nan",
    )


def read_square(rows: list[Row], notes: list[str], *, semicolons: bool) -> tuple[Floats, list[str]]:
    """Return the table, with NaN where a cell gives no leg, and the stops' names."""
    rows = _without_totals(rows, notes)
    by_rows, by_columns = _margins([row.cells for row in rows], notes)
    first, rows = rows[0].cells, rows[by_columns:]
    check_count(count := len(rows))
    lengths = [len(row.cells) - by_rows for row in rows]
    if not count - 1 <= max(lengths) <= count or (by_columns and len(first) - count not in (0, 1)):
        raise NetworkError(
            f"It has {count:,} rows and {max(*lengths, len(first) - 1):,} columns of figures, so "
            "it is not a square table of legs, and it has no columns x and y."
        )
    # An upper half may be written from the left edge.
    shifted = lengths == list(range(count, 0, -1))
    table, blank = np.full((count, count), np.nan), np.ones((count, count), bool)
    for at, figures in enumerate(_figures(rows, by_rows, semicolons)):
        columns = slice(at * shifted, at * shifted + len(figures))
        table[at, columns] = figures
        blank[at, columns] = [not cell for cell in rows[at].cells[by_rows:]]
    is_half = shifted or lengths == list(range(1, count + 1))
    if (
        is_half
        and not (by_rows or by_columns)
        and np.isfinite(table.diagonal()).all()
        and table.diagonal().all()
    ):
        notes.append(
            "Its half has no zeros on the diagonal, so the diagonal was taken as left out."
        )
        margin = ((0, 1), (1, 0)) if shifted else ((1, 0), (0, 1))
        table, blank = np.pad(table, margin), np.pad(blank, margin, constant_values=True)
    _check_diagonal(table)
    heads = first[-count:] if by_columns else []
    names = [row.cells[0] for row in rows] if by_rows else heads or [""] * len(table)
    if heads and (order := _order_of_columns(heads, names, notes)):
        table, blank = table[:, order], blank[:, order]
    names = (
        heads
        if heads and all(map(is_numeral, names)) and not all(map(is_numeral, heads))
        else names
    )
    return mirrored(table, blank, notes), names


def _without_totals(rows: list[Row], notes: list[str]) -> list[Row]:
    if plain(rows[-1].cells[0]) in TOTALS:
        notes.append(f"The total on line {rows[-1].line:,} was left out.")
        rows = rows[:-1]
    if plain(rows[0].cells[-1]) in TOTALS:
        notes.append("Its last column, a total, was left out.")
        width = max(len(row.cells) for row in rows) - 1
        rows = [Row(row.line, row.cells[: width if at else -1]) for at, row in enumerate(rows)]
    return rows


def _check_diagonal(table: Floats) -> None:
    """A diagonal is small, or mostly one figure that means no leg. Otherwise this is no table."""
    own, legs = table.diagonal(), table[~np.eye(len(table), dtype=bool)]
    own, legs = own[np.isfinite(own)], legs[np.isfinite(legs)]
    if len(own) and len(legs) and own.max() > max(np.median(own), np.median(legs)):
        raise NetworkError(
            f"As a table of legs, it would cost {own.max():g} to go from a stop to itself. If it "
            "lists points, call their columns x and y. If it holds legs, put 0 on its diagonal."
        )


def _margins(cells: list[list[str]], notes: list[str]) -> tuple[bool, bool]:
    """Whether the first column names the rows, and whether the first row names the columns."""
    (corner, *top), below = cells[0], cells[1:]
    side, width = [row[0] for row in below], max(map(len, below))
    by_rows, by_columns = (2 * sum(map(is_word, one)) > len(one) for one in (side, top))
    # Names that are numbers look like the first row and column of a table that is the same both
    # ways. But a table's own corner is on its diagonal.
    diagonal = {"".join(row[at : at + 1]) for at, row in enumerate(below, 1)}
    if not is_numeral(corner) and corner not in diagonal and sorted(top) == sorted(side):
        return True, True
    counting = [str(number) for number in range(1, len(cells))]
    on_a_line = all(row[at - 1 : at] == ["1"] for at, row in enumerate(below, 1))
    if len(cells) > FEWEST_STOPS and top == side == counting and not on_a_line:
        notes.append(
            "Its first row and column count from 1, so they were read as the stops' numbers. If "
            "they are legs, add a row of names."
        )
        return True, True
    # Otherwise they show as a row or a column too many.
    by_columns |= len(below) == width - by_rows and len(cells[0]) == width
    by_columns |= len(cells[0]) == len(below) == width - 1
    return by_rows or width > len(cells) - by_columns, by_columns


def _order_of_columns(heads: list[str], names: list[str], notes: list[str]) -> list[int] | None:
    """Return each row's column, if the columns stand in another order."""
    heads, folded = ([one.casefold() for one in each] for each in (heads, names))
    if heads == folded:
        return None
    if sorted(heads) == sorted(set(folded)):
        return [heads.index(one) for one in folded]
    if any(name != head and name in heads for name, head in zip(folded, heads, strict=True)):
        odd = min(set(heads) ^ set(folded), default=heads[0])
        raise NetworkError(f"Its rows and columns must name the same stops. See {quoted(odd)}.")
    notes.append("Its rows and columns have different names, so they were matched in order.")
    return None


def _figures(rows: list[Row], by_rows: bool, semicolons: bool) -> list[Any]:
    """Read all rows together, since one row alone may not show what a comma or a point means."""
    texts = [
        ["nan" if cell.lower() in NO_LEG else cell for cell in r.cells[by_rows:]] for r in rows
    ]
    with suppress(ValueError):
        if not semicolons:
            return [np.array(cells, np.float64) for cells in texts]
    starts = np.cumsum([0, *map(len, texts)])

    def describe(at: int) -> str:
        row = int(starts.searchsorted(at, "right")) - 1
        return f"Figure {at - starts[row] + 1:,} on line {rows[row].line:,}"

    numbers = read_numbers(list(chain(*texts)), describe, semicolons=semicolons)
    return np.split(np.array(numbers, np.float64), starts[1:-1])


def mirrored(table: Floats, blank: Flags, notes: list[str]) -> Floats:
    lower = np.tri(len(table), k=-1, dtype=bool)
    for half in (lower, lower.T):
        if blank[half].all():
            notes.append(
                "Half of the table is empty, so each leg costs the same in both directions."
            )
            return np.where(half, table.T, table)
        if not table[half].any() and table.T[half].all():
            notes.append(
                "Half of the table is 0, so those legs are free. To mirror the other half, leave "
                "it empty."
            )
    return table
