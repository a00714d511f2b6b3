"""Rows of cells from CSV text, whatever its delimiter and whatever stands around the table."""

import csv
import re
import sys
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from qubosa.errors import NetworkError
from qubosa.network.builder import check_size
from qubosa.network.readers.columns import plain
from qubosa.network.readers.numerals import is_numeral, quoted
from qubosa.network.readers.records import Records

# In order of trust: a comma may be a decimal mark, and a space may be part of a name.
_DELIMITERS = "\t;|, "
_HEADER_ROWS = 50
_EXCEL_HINT = re.compile(r'\s*"?sep=(.)"?[;,\t ]*\n', re.IGNORECASE)
_SPACED_WITH_DECIMAL_COMMA = re.compile(r"[^\s,]+( +[^\s,]+)+ +\d+,\d+")
_COMMENT_MARKS = ("#", "%", "//")
TOTALS = ("total", "totals", "sum", "grandtotal")

HeaderTest = Callable[[Sequence[str]], bool]


class Row(NamedTuple):
    """Trimmed cells, without the empty ones at the end."""

    line: int
    cells: list[str]


class Table(NamedTuple):
    rows: list[Row]
    delimiter: str

    @property
    def semicolons(self) -> bool:
        return self.delimiter == ";"


def read_table(text: str, is_header: HeaderTest, *, keep_comments: bool = False) -> Table:
    """Return the rows that are not empty or comments. `is_header` helps to tell the delimiter."""
    # Counting lines refuses a huge table before it is split. Empty ones count for half at most.
    check_size(edges=text.count("\n") - text.count("\n\n") - _HEADER_ROWS)
    # macOS spells an accented letter in two parts, and a label must equal itself.
    text = unicodedata.normalize("NFC", text)
    if hint := _EXCEL_HINT.match(text):
        delimiter, text = hint[1], "\n" * hint[0].count("\n") + text[hint.end() :]
    else:
        delimiter = _delimiter(text, is_header)
    if delimiter == " ":
        text = text.replace("\t", " ")
    rows: list[Row] = []
    comment = None
    for row in _rows(text, delimiter):
        if not keep_comments and _is_comment(row.cells, delimiter):
            comment = row
            continue
        # numpy and SNAP write the header as the last comment before the data.
        if comment and not rows and not is_header(row.cells):
            names = comment.cells[1:] if comment.cells[0] in _COMMENT_MARKS else comment.cells
            if len(names) == len(row.cells) and is_header(names):
                rows.append(Row(comment.line, names))
        rows.append(row)
    return Table(rows, delimiter)


def find_header(table: Table, is_header: HeaderTest) -> int | None:
    """Return the position of the header among the first rows, below any title."""
    for position, row in enumerate(table.rows[:_HEADER_ROWS]):
        below = table.rows[position + 1 : position + 2]
        # Where spaces part columns, a title such as "Distances from A to B" has columns too.
        is_title = table.delimiter == " " and below and len(below[0].cells) != len(row.cells)
        if is_header(row.cells) and not is_title:
            return position
    return None


def without_margins(rows: list[Row], notes: list[str]) -> list[Row]:
    """Drop lone lines of text above the table, notes and totals below it, and empty columns."""
    start = next((at for at, row in enumerate(rows) if not _is_remark(row)), len(rows))
    rows = without_footer(rows[start:], notes)
    margin = min((next(at for at, cell in enumerate(r.cells) if cell) for r in rows), default=0)
    return [Row(row.line, row.cells[margin:]) for row in rows] if margin else rows


def without_footer(rows: list[Row], notes: list[str]) -> list[Row]:
    end = len(rows)
    while end and (_is_remark(rows[end - 1]) or _is_total(rows[end - 1], rows[end - 2])):
        end -= 1
    if end < len(rows):
        opening = quoted(next(filter(None, rows[end].cells)))
        notes.append(f"The text from line {rows[end].line:,} on ({opening}) was left out.")
    return rows[:end]


def records_under(header: Sequence[str], rows: list[Row], table: Table) -> Records:
    """Name the cells of each row. A header that is repeated between pasted parts is skipped."""
    rows = [row for row in rows if row.cells != header]
    for row in rows:
        if len(row.cells) > len(header):
            raise NetworkError(
                f"Line {row.line:,} has {len(row.cells):,} cells, but there are {len(header):,} "
                f"columns: {quoted(row.cells[len(header)])} is left over. Name every column, and "
                f"put quotes around a value that holds {table.delimiter!r}."
            )
    positions: dict[str, list[int]] = {}
    for position, name in enumerate(header):
        positions.setdefault(name, []).append(position)

    def column(name: str) -> list[str]:
        at, *others = positions[name]
        if others and name:
            raise NetworkError(f"Two columns are named {quoted(name)}. Rename or remove one.")
        return [row.cells[at] if at < len(row.cells) else "" for row in rows]

    return Records(
        len(rows),
        list(positions),
        column,
        lambda at: f"on line {rows[at].line:,}",
        lambda name: "".join(rows[0].cells[positions[name][0] :][:1]),
        table.semicolons,
    )


def _rows(text: str, delimiter: str) -> list[Row]:
    try:
        return list(_strict_rows(text, delimiter))
    except NetworkError:
        # A program that never quotes leaves a name such as "Old"_Mill as it is.
        mark = re.escape(delimiter)
        cell = re.compile(f'(?<![^{mark}\\n])"[^"{mark}\\n]+" *[^"{mark}\\s][^{mark}\\n]*')
        text = cell.sub(lambda found: '"' + found[0].replace('"', '""') + '"', text)
        return list(_strict_rows(text, delimiter))


def _strict_rows(text: str, delimiter: str) -> Iterator[Row]:
    if delimiter in '"\n':
        raise NetworkError(f"Its first line names {delimiter!r} as the delimiter, which cannot be.")
    # A strict reader reports a quote that is never closed, but also a space after a closed one.
    padding = re.compile(f'" +(?={re.escape(delimiter)}|$)')
    lines = (found[0] for found in re.finditer(r".*\n|.+", text))
    unpadded = (padding.sub('"', line) if '" ' in line else line for line in lines)
    reader = csv.reader(unpadded, delimiter=delimiter, skipinitialspace=True, strict=True)
    line = 1
    try:
        for written in reader:
            # A matrix repeats one cell millions of times.
            cells = list(map(sys.intern, map(str.strip, written)))
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield Row(line, cells)
            line = reader.line_num + 1
    except csv.Error as error:
        raise NetworkError(
            f"Line {line:,} has a quote that is not closed where its cell ends, "
            "or a cell of more than 128 KB."
        ) from error


def _delimiter(text: str, is_header: HeaderTest) -> str:
    written = (line.strip(" ") for line in text[: 2**20].split("\n"))
    lines = list(islice(filter(None, written), 4 * _HEADER_ROWS))
    for delimiter in _DELIMITERS:
        for line in lines[:_HEADER_ROWS]:
            cells = [cell.strip(' "') for cell in line[:10_000].split(delimiter)]
            # In a title such as "Distances from A to B", spaces part words, not columns.
            if is_header(cells) and (delimiter != " " or _spaces_part_columns(lines)):
                return delimiter
    if _spaces_part_columns(lines):
        return " "
    counts = _lines_with_each_delimiter(lines)
    return next(mark for mark, count in counts.items() if count >= 0.6 * max(counts.values()))


def _lines_with_each_delimiter(lines: list[str]) -> dict[str, int]:
    bare = [re.sub('"[^"]*"', "", line) for line in lines if not line.startswith(_COMMENT_MARKS)]
    return {mark: sum(mark in line for line in bare) for mark in _DELIMITERS.strip(" ")}


def _spaces_part_columns(lines: list[str]) -> bool:
    lines = [line[:10_000] for line in lines if not line.startswith(_COMMENT_MARKS)]
    others = [line for line in lines if not _SPACED_WITH_DECIMAL_COMMA.fullmatch(line)]
    most = max(_lines_with_each_delimiter(others).values())
    return most == 0 or 3 * most < sum(" " in line for line in lines)


def _is_comment(cells: list[str], delimiter: str) -> bool:
    """A cell such as #12 is an id, and a lone # heads a column of row numbers."""
    if not cells[0].startswith(_COMMENT_MARKS):
        return False
    return len(cells) == 1 or delimiter == " " or " " in cells[0]


def _is_remark(row: Row) -> bool:
    written = [cell for cell in row.cells if cell]
    return len(written) == 1 and not is_numeral(written[0])


def _is_total(row: Row, above: Row) -> bool:
    is_no_edge = not all(row.cells[:2]) or is_numeral(above.cells[0])
    return plain(row.cells[0]) in TOTALS and is_no_edge
