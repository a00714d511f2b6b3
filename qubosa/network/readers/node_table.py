"""The table of positions that may go with an edge list, a matrix or a DIMACS file."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

from qubosa.errors import NetworkError
from qubosa.network.builder import StreetsBuilder, check_size
from qubosa.network.readers import columns
from qubosa.network.readers.assembly import Nodes, read_nodes, typed_ids
from qubosa.network.readers.columns import plain
from qubosa.network.readers.numerals import quoted
from qubosa.network.readers.records import Records
from qubosa.network.readers.table import find_header, read_table, records_under, without_footer
from qubosa.network.streets import NodeId

# pandas and spreadsheets give whole numbers a zero fraction.
_ZERO_FRACTION = re.compile(r"(-?\d+)[.,]0{1,2}")
_SCIENTIFIC = re.compile(r"(\d)[.,](\d{1,18})[eE]\+(\d\d)")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?])")
_NO_VALUE = ("nan", "na", "n/a", "null", "none", "inf", "infinity")


def is_node_header(cells: Sequence[str]) -> bool:
    names = set(map(plain, cells))
    pairs = (*columns.DEGREE_PAIRS, *columns.PLANE_PAIRS)
    return any(x in names and y in names for x, y in pairs) or (
        len(names) > 1
        and not names.isdisjoint(columns.NODE_IDS[:-1])
        and not names.isdisjoint(("cost", "pos", *columns.SHAPES))
    )


def id_column(records: Records, name: str) -> Sequence[str]:
    """Return a column of node ids, none of them missing or spoiled."""
    texts = records.column(name)
    numbered = 2 * sum(map(str.isdecimal, texts)) >= len(texts)
    for row, text in enumerate(texts):
        if text.isdecimal():
            continue
        if _SPREADSHEET_ERROR.fullmatch(text) or (numbered and text.lower() in _NO_VALUE):
            raise NetworkError(f"{records.describe(name, row)} is {text}. Name a node there.")
        if not text:
            raise NetworkError(
                f"{records.describe(name or 'id', row)} is empty. Name a node there."
            )
        if _SCIENTIFIC.fullmatch(text) and _bare(text) == text:
            raise NetworkError(
                f"{records.describe(name, row)} is {text}: a spreadsheet has cut the id's digits. "
                "Export it again with that column formatted as text."
            )
    return texts


def read_node_table(
    text: str | None, used: Iterable[str], builder: StreetsBuilder
) -> tuple[dict[str, NodeId], Nodes]:
    """Return the id for each way of writing one, here or in `used`, and the table's nodes."""
    used = dict.fromkeys(used)
    check_size(nodes=len(used))
    if text is None:
        return _ids(used), Nodes({})
    try:
        records = _records(text, builder.notes)
        written = id_column(records, _id_name(records, set(map(_bare, used))))
        ids = _ids([*written, *used])
        listed = [ids[node] for node in written]
        _check_repeats(listed, records)
        return ids, read_nodes(listed, records)
    except NetworkError as error:
        raise NetworkError(f"The fault is in the node table. {error}") from error


def _records(text: str, notes: list[str]) -> Records:
    table = read_table(text, is_node_header)
    start = find_header(table, is_node_header)
    if start is None:
        raise NetworkError("It needs a header such as id,lat,lon or id,x,y.")
    check_size(nodes=len(table.rows) - start - 1)
    rows = without_footer(table.rows[start + 1 :], notes)
    return records_under(table.rows[start].cells, rows, table)


def _id_name(records: Records, used: set[str]) -> str:
    """Choose the column that names the most of the edges' nodes: a table may have several ids."""
    known = [name for key in columns.NODE_IDS if (name := records.find([key])) is not None]
    matches = {
        name: len(used.intersection(map(_bare, records.column(name))))
        for name in (*known, records.names[0])
    }
    best = max(matches, key=matches.__getitem__)
    if used and not matches[best]:
        raise NetworkError(
            f"It lists none of the nodes that the edges name, such as {quoted(min(used))}."
        )
    return best


def _check_repeats(nodes: list[NodeId], records: Records) -> None:
    if len(set(nodes)) == len(nodes):
        return
    first_rows: dict[NodeId, int] = {}
    points = read_nodes(range(len(nodes)), records).points
    for row, node in enumerate(nodes):
        first = first_rows.setdefault(node, row)
        if points[first] != points[row]:
            raise NetworkError(
                f"Node {quoted(str(node))} has one position {records.place(first)} "
                f"and another {records.place(row)}. Remove one of them."
            )


def _ids(written: Iterable[str]) -> dict[str, NodeId]:
    bare = {text: _bare(text) for text in written}
    ids = typed_ids(bare.values())
    # Among ids such as 1.1 and 1.2, the text 1.0 is not the number 1.
    return {text: ids[key] if isinstance(ids[key], int) else text for text, key in bare.items()}


def _bare(text: str) -> str:
    """Undo the ways in which other programs spell a whole number, where no digit is lost."""
    if text.isdecimal():
        return text if text.isascii() else unicodedata.normalize("NFKC", text)
    if match := _SCIENTIFIC.fullmatch(text):
        digits, count = match[1] + match[2], int(match[3]) + 1
        return digits[:count] if len(digits.rstrip("0")) <= count <= len(digits) else text
    match = _ZERO_FRACTION.fullmatch(text)
    return match[1] if match else text
