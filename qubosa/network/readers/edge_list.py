"""A CSV file: an edge list, or else an adjacency matrix."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from qubosa.errors import NetworkError
from qubosa.network.builder import Point, StreetsBuilder, check_size
from qubosa.network.readers import columns
from qubosa.network.readers.assembly import Ends, Nodes, assemble
from qubosa.network.readers.columns import end_columns
from qubosa.network.readers.directions import implied_directions, stated_directions
from qubosa.network.readers.matrix import labelled_matrix, read_matrix, square_matrix
from qubosa.network.readers.node_table import id_column, is_node_header, read_node_table
from qubosa.network.readers.numerals import is_numeral, quoted
from qubosa.network.readers.positions import line_of, points_in
from qubosa.network.readers.records import Records
from qubosa.network.readers.table import (
    Row,
    Table,
    find_header,
    read_table,
    records_under,
    without_footer,
    without_margins,
)
from qubosa.network.streets import NodeId, Streets

_FRACTION = re.compile(r"-?\d+[.,]0*[1-9]\d*")


def read_csv(
    text: str, *, name: str, node_text: str | None, weight: str, directed: bool
) -> Streets:
    """Read one edge a row, unless the table is a matrix."""
    builder = StreetsBuilder(name)
    table = read_table(text, _is_edge_header)
    check_size(edges=len(table.rows) - 1)
    margin_notes: list[str] = []
    body = without_margins(table.rows, margin_notes)
    # A matrix may well have nodes named u and v.
    matrix = labelled_matrix(body)
    start = None if matrix else find_header(table, _is_edge_header)
    if start is not None:
        header = table.rows[start].cells
        rows = without_footer(table.rows[start + 1 :], builder.notes)
        records, names = records_under(header, rows, table), end_columns(header)
    elif matrix := matrix or square_matrix(body):
        if weight != "length":
            raise NetworkError(f"A matrix has no attribute named {weight!r} to use as its cost.")
        builder.notes += margin_notes
        return read_matrix(matrix, table, builder, node_text=node_text, directed=directed)
    else:
        builder.notes += margin_notes
        records, names = _by_position(body, table, builder.notes), None

    tail_name, head_name = names or records.names[:2]
    tails, heads = id_column(records, tail_name), id_column(records, head_name)
    written = (text for pair in zip(tails, heads, strict=True) for text in pair)
    ids, nodes = read_node_table(node_text, written, builder)
    ends = [(ids[tail], ids[head]) for tail, head in zip(tails, heads, strict=True)]
    words = [text for text in ids if not is_numeral(text)]
    if words and 2 * len(words) < len(ids):
        builder.notes.append(f"Ids are text, because {quoted(words[0])} is not a number.")
    edges = replace(records, names=[n for n in records.names if n not in (tail_name, head_name)])
    if node_text is None:
        nodes = _nodes_on_rows(edges, ends, builder.notes)
    directions = stated_directions(edges) or implied_directions(
        ends, builder.notes, directed=directed
    )
    return assemble(builder, nodes, ends, edges, directions, weight=weight)


def _is_edge_header(cells: Sequence[str]) -> bool:
    return not any(map(is_numeral, cells[:3])) and end_columns(cells) is not None


def _by_position(rows: list[Row], table: Table, notes: list[str]) -> Records:
    """Read a table with no known header as from, to and cost, if nothing else would fit."""
    if not rows:
        raise NetworkError("It holds no table, and is not GraphML, OSM, GeoJSON or DIMACS.")
    first = rows[0]
    if is_node_header(first.cells):
        raise NetworkError(
            "It is a table of nodes. Load the edge list, and give this file as its node table."
        )
    width = len(first.cells)
    # A header has words where the next row has numbers.
    has_header = len(rows) > 1 and (
        not any(map(is_numeral, first.cells)) and is_numeral(rows[1].cells[-1])
    )
    data = rows[has_header:]
    ids = [cell for row in data for cell in row.cells[:2]]
    fits = (
        width in (2, 3)
        and all(len(row.cells) <= width for row in data[:2])
        and not any(map(_FRACTION.fullmatch, ids))
        and (is_numeral(data[0].cells[-1]) or (width == 2 and len(set(ids)) < len(ids)))
    )
    if not fits:
        raise NetworkError(
            f"Line {first.line:,} ({quoted(table.delimiter.join(first.cells))}) does not name an "
            "edge's two nodes, and the table is not a square matrix. Start an edge list with "
            "a header such as from,to,length."
        )
    header = ["from", "to", "cost"][:width]
    opening = (
        f"The header on line {first.line:,} is not known" if has_header else "There is no header"
    )
    notes.append(f"{opening}, so the columns were read as {', '.join(header)}.")
    if has_header and width == 3 and columns.quantity_columns(first.cells[2:], columns.LENGTH):
        header[2] = first.cells[2]
    return records_under(header, data, table)


def _nodes_on_rows(edges: Records, ends: Ends, notes: list[str]) -> Nodes:
    """Take positions from columns such as from_lat or x1, or from the ends of each shape."""
    points: Iterable[tuple[Point | None, Point | None]]
    degrees = _end_point_columns(edges, columns.DEGREE_PAIRS)
    if names := degrees or _end_point_columns(edges, columns.PLANE_PAIRS):
        points = zip(points_in(edges, names[0]), points_in(edges, names[1]), strict=True)
    elif shape_name := edges.find(columns.SHAPES):
        lines = map(line_of, edges.column(shape_name))
        points = ((line[0], line[-1]) if line else (None, None) for line in lines)
    else:
        return Nodes({})
    placed: dict[NodeId, Point | None] = {}
    for row, (pair, pair_points) in enumerate(zip(ends, points, strict=True)):
        for node, point in zip(pair, pair_points, strict=True):
            known = placed[node] = placed.get(node) or point
            if known and point and math.dist(known, point) > 1e-5:
                notes.append(
                    f"Node {node} has a second position {edges.place(row)}, so the rows' "
                    "positions are not used. Give a node table instead."
                )
                return Nodes({})
    return Nodes(placed, geographic=True if degrees else None)


def _end_point_columns(
    edges: Records, axes: Iterable[tuple[str, str]]
) -> tuple[tuple[str, str], tuple[str, str]] | None:
    for x, y in axes:
        for ends in (*columns.END_PAIRS, ("1", "2")):
            tail, head = (edges.find_pair([(e + x, e + y), (x + e, y + e)]) for e in ends)
            if tail and head:
                return tail, head
    return None
