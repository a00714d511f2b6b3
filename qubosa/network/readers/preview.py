"""The first rows of a file, for choosing its columns."""

from collections.abc import Sequence
from typing import NamedTuple

from qubosa.errors import NetworkError
from qubosa.network.readers.columns import end_columns
from qubosa.network.readers.content import File, read_content
from qubosa.network.readers.decoding import decode
from qubosa.network.readers.edge_list import read_csv
from qubosa.network.readers.edges import Edges
from qubosa.network.readers.formats import parse
from qubosa.network.readers.named_ends import shape_column
from qubosa.network.readers.osm_pbf import is_pbf
from qubosa.network.readers.request import Request

ROWS = 4
MOST_COLUMNS = 100
# A preview must not take as long as the load. A larger table is judged by its opening.
LARGEST_BYTES = 8 * 2**20
_OPENING_BYTES = 2**18


class Preview(NamedTuple):
    names: Sequence[str]
    rows: Sequence[Sequence[str]]
    layers: Sequence[str]
    # Whether columns can name an edge's nodes, which would be taken, and whether some must be.
    takes_ends: bool
    end_names: tuple[str, str] | None
    needs_ends: bool


def preview_file(file: File, layer: str | None = None) -> Preview | None:
    """Return None for a file that has no columns or is too large to look into."""
    content, request = read_content(file), Request("", layer=layer)
    if is_pbf(content):
        return None
    is_small = len(content) <= LARGEST_BYTES
    edges = parse(content, request, []) if is_small else _opening_of_table(content, request)
    if not isinstance(edges, Edges):
        return None
    records = edges.records
    rows = [row for row, parts in enumerate(edges.lines) if parts] or range(records.count)
    names = [name for name in records.names[:MOST_COLUMNS] if name]
    first = records.only(rows[:ROWS])
    takes_ends = edges.ends is None
    ends = (
        (edges.end_names or end_columns(names, weak=edges.kind == "lines")) if takes_ends else None
    )
    needs_ends = (
        takes_ends and not ends and edges.kind == "table" and not (rows and shape_column(records))
    )
    table = list(zip(*map(first.texts, names), strict=True))
    return Preview(names, table, edges.layers, takes_ends, ends, needs_ends)


def _opening_of_table(content: bytes, request: Request) -> Edges | None:
    try:
        text = decode(content[:_OPENING_BYTES], []).rpartition("\n")[0]
        is_table = text.count("\n") > 50 and text.lstrip()[0] not in "<[{*"
        edges = read_csv(text, request) if is_table else None
    except NetworkError:
        return None
    return edges if edges and 1 < len(edges.records.names) <= MOST_COLUMNS else None
