"""An adjacency matrix, with or without labels: the paper's own input."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from qubosa.errors import NetworkError
from qubosa.network.builder import StreetsBuilder, check_size
from qubosa.network.readers.assembly import Nodes, assemble
from qubosa.network.readers.directions import implied_directions
from qubosa.network.readers.node_table import read_node_table
from qubosa.network.readers.numerals import is_numeral, quoted
from qubosa.network.readers.records import Records
from qubosa.network.readers.table import Row, Table
from qubosa.network.streets import Streets

_NO_EDGE = re.compile(r"(-?0*([.,]0*)?(e[-+]?\d+)?|\+?inf(inity)?|[∞–—x]|n/?a)", re.IGNORECASE)


class Matrix(NamedTuple):
    """Rows of costs, with the node of each row and each column."""

    rows: list[Row]
    row_labels: Sequence[str]
    column_labels: Sequence[str]


def labelled_matrix(rows: list[Row]) -> Matrix | None:
    """Recognise the same labels along the top and down the side, with or without a corner."""
    if len(rows) < 3:
        return None
    side = [row.cells[0] for row in rows[1:]]
    top = rows[0].cells[-len(side) :]
    corner = rows[0].cells[: -len(side)]
    spellings = {label.casefold(): label for label in side}
    if set(top) != set(side):
        top = [spellings.get(label.casefold(), label) for label in top]
    if len(corner) > 1 or not len(top) == len(set(side)) == len(side) or not all(side):
        return None
    matrix = Matrix([Row(row.line, row.cells[1:]) for row in rows[1:]], side, top)
    if set(top) != set(side):
        _check_labels_agree(matrix)
        return None
    return None if _labels_are_costs(matrix, corner) else matrix


def _check_labels_agree(matrix: Matrix) -> None:
    """Refuse a matrix with a mistyped label. Labels that mostly differ are no matrix's."""
    top = set(matrix.column_labels)
    strays = [at for at, label in enumerate(matrix.row_labels) if label not in top]
    if strays and 2 * len(strays) < len(top) and not any(map(is_numeral, top)):
        raise NetworkError(
            f"The row on line {matrix.rows[strays[0]].line:,} is labelled "
            f"{quoted(matrix.row_labels[strays[0]])}, but no column is. "
            "Give rows and columns the same labels."
        )


def _labels_are_costs(matrix: Matrix, corner: list[str]) -> bool:
    """The first row and column of a symmetric matrix agree, just as labels do."""
    labels = matrix.row_labels
    if not corner or not all(map(_is_entry, labels)):
        return False
    if is_numeral(corner[0]) or not all(map(str.isdecimal, labels)):
        return True
    diagonal = {"".join(row.cells[at : at + 1]) for at, row in enumerate(matrix.rows)}
    counting = all(label == str(at + (labels[0] != "0")) for at, label in enumerate(labels))
    return diagonal == {corner[0]} and not (counting and corner == [""])


def _is_entry(cell: str) -> bool:
    return bool(_NO_EDGE.fullmatch(cell)) or is_numeral(cell)


def square_matrix(rows: list[Row]) -> Matrix | None:
    """Recognise a square of costs with no labels, or with labels on one side only."""
    if len(rows) < 2:
        return None
    size, width = len(rows), max(len(row.cells) for row in rows)
    if width == size:
        labels = [str(number) for number in range(1, size + 1)]
    elif width == size - 1 == len(rows[0].cells):
        labels, rows = rows[0].cells, rows[1:]
    elif width == size + 1:
        labels = [row.cells[0] for row in rows]
        rows = [Row(row.line, row.cells[1:]) for row in rows]
    else:
        return None
    diagonal = ["".join(row.cells[at : at + 1]) for at, row in enumerate(rows)]
    # An edge list with as many rows as columns is square too, but has ids on its diagonal.
    is_matrix = all(map(_NO_EDGE.fullmatch, diagonal)) or (
        width == size > 3 and all(map(_is_entry, diagonal))
    )
    distinct = len(set(labels) - {""}) == len(labels)
    return Matrix(rows, labels, labels) if is_matrix and distinct else None


def read_matrix(
    matrix: Matrix, table: Table, builder: StreetsBuilder, *, node_text: str | None, directed: bool
) -> Streets:
    """Read row i, column j as the cost from i to j. Zero, a blank or infinity is no edge."""
    size = len(matrix.rows)
    entries = []
    for tail, row in enumerate(matrix.rows):
        if len(row.cells) > size:
            raise NetworkError(
                f"Line {row.line:,} has {len(row.cells):,} costs, but there are {size:,} rows: "
                f"{quoted(row.cells[size])} is left over."
            )
        entries += [
            (tail, head, cell)
            for head, cell in enumerate(row.cells)
            if cell != "0" and not _NO_EDGE.fullmatch(cell)
        ]
        check_size(edges=len(entries))

    def place(entry: int) -> str:
        tail, head, _ = entries[entry]
        return f"on line {matrix.rows[tail].line:,} in column {quoted(matrix.column_labels[head])}"

    ids, nodes = read_node_table(node_text, matrix.row_labels, builder)
    in_order = {ids[label]: None for label in matrix.row_labels}
    ends = [(ids[matrix.row_labels[i]], ids[matrix.column_labels[j]]) for i, j, _ in entries]
    costs = [cell for _, _, cell in entries]
    return assemble(
        builder,
        Nodes({**in_order, **nodes.points}, nodes.costs, nodes.geographic),
        ends,
        Records(len(costs), ["cost"], lambda _: costs, place, table.semicolons),
        implied_directions(ends, builder.notes, directed=directed),
        weight="length",
    )
