"""The text formats of Q, and how to tell them apart."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from reprlib import repr as brief

import numpy as np
from scipy import sparse

from qubosa.arrays import Floats
from qubosa.errors import SettingError
from qubosa.qubo.any_qubo import AnyQubo
from qubosa.qubo.matrix_files.entries import check_size, from_dense, from_entries, on_spins
from qubosa.qubo.matrix_files.rows import (
    Rows,
    Table,
    blocks_of,
    is_number,
    opening_lines,
    read_rows,
)

_OFFSET = re.compile(r"^[c%] offset (-?\d+\.?\d*(?:e[-+]?\d\d?)?)\s*$", re.MULTILINE)
_VARTYPE = re.compile(r"#[^\n#]*vartype *[:=] *(?:Vartype\.)?(BINARY|SPIN)", re.IGNORECASE)
_KINDS = re.compile(r"matrix (coordinate|array) (real|double|integer|pattern) (general|symmetric)")
_OPENING = 4096


def read_text(text: str, format: str | None) -> AnyQubo:
    """Read it in this format, or else in the likeliest, naming any other that it would fit."""
    if format:
        return TEXT_READERS[format](text)
    if _is_matrix_market(text):
        return _matrix_market(text)
    if _first_line(text, "cC#%")[1].lower().split()[:2] == ["p", "qubo"]:
        return _qbsolv(text)
    if vartype := _VARTYPE.search(text[:_OPENING]):
        return _coo(text, spins=vartype[1].upper() == "SPIN")
    table = Table(text)
    widths = [len(cells) for cells in table.opening]
    if not table.names and widths[:2] == [2, 3]:
        labels, places, values = _after_two_counts(text)
        if (places[0] == places[1]).any():
            return _unless(_biq_mac(labels, places, values), maxcut="it is a graph with loops")
        return _unless(_cut(labels, places, values), biqmac="it is a Q with no diagonal")
    if not table.names and widths[:2] == [1, 3] and _is_index(table.opening[0][0]):
        return _after_one_count(table)
    if widths[0] != 3 or table.has_row_names or table.half:
        return _dense(text)
    fits_coo = all(_is_index(cell) for cells in table.opening for cell in cells[:2])
    fits_dense = len(widths) == 3 or (len(widths) == 4 and table.is_numbered)
    if fits_dense and not fits_coo:
        return _dense(text)
    if fits_dense and table.separator:
        return _unless(_dense(text), coo="each line is a row, a column and a value")
    qubo = _unless(_coo(text), ising="its variables are spins (±1)")
    return _unless(qubo, dense="its lines are the rows of Q") if fits_dense else qubo


def _unless(qubo: AnyQubo, **others: str) -> AnyQubo:
    doubts = (f"If {case}, choose the format {name}." for name, case in others.items())
    return qubo._replace(notes=(*qubo.notes, *doubts))


def _qbsolv(text: str) -> AnyQubo:
    number, line = _first_line(text, "cC#")
    if len(words := line.lower().split()) != 6 or words[:2] != ["p", "qubo"]:
        raise SettingError("It lacks qbsolv's line 'p qubo 0 VARIABLES DIAGONALS COUPLERS'.")
    size, diagonals, couplers = _whole(words[3:], number)
    rows = _counted(blocks_of(text, "cC#"), size, diagonals + couplers, 3, number)
    qubo = from_entries("qbsolv's .qubo", range(size), *_entries(rows, size, first=0))
    return _with_noted_offset(qubo, text)


def _matrix_market(text: str, *, as_graph: bool = False) -> AnyQubo:
    banner = " ".join(text[:_OPENING].lstrip().partition("\n")[0].lower().split()[1:])
    if not (kind := _KINDS.fullmatch(banner)):
        raise SettingError(f"Q must be real, and general or symmetric, not {banner[:60]!r}.")
    is_dense, is_half = kind[1] == "array", kind[3] == "symmetric"
    number, line = _first_line(text)
    if len(words := line.split()) != (2 if is_dense else 3):
        wanted = "rows and columns" if is_dense else "rows, columns and entries"
        raise SettingError(f"Line {number:,} should give the numbers of {wanted}.")
    size, width, *count = _whole(words, number)
    if size != width:
        raise SettingError(f"Q must be square, not {size:,} by {width:,}.")
    if is_dense:
        cells = size * (size + 1) // 2 if is_half else size * size
        values = _counted(blocks_of(text), size, cells, 1, number).values[:, 0]
        places = np.array(np.triu_indices(size) if is_half else divmod(np.arange(cells), size))[
            ::-1
        ]
    else:
        rows = _counted(blocks_of(text), size, count[0], 2 if kind[2] == "pattern" else 3, number)
        places, values = _entries(rows, size, first=1)
    if is_half and (places[0] < places[1]).any() and (places[0] > places[1]).any():
        raise SettingError("It is marked symmetric, but has entries on both sides of the diagonal.")
    if as_graph:
        return _cut(range(size), places, values)
    reading = "Matrix Market's .mtx"
    if is_half:
        values, reading = _mirrored(places, values), f"{reading}, half of a symmetric Q"
    qubo = _with_noted_offset(from_entries(reading, range(size), places, values), text)
    return qubo if qubo.matrix.diagonal().any() else _unless(qubo, maxcut="it is a graph to cut")


def _biq_mac(labels: range, places: np.ndarray, values: Floats) -> AnyQubo:
    reading = "Biq Mac's sparse Q, in which an entry off the diagonal counts twice"
    return from_entries(reading, labels, np.sort(places, axis=0), _mirrored(places, values))


def _max_cut(text: str) -> AnyQubo:
    if _is_matrix_market(text):
        return _matrix_market(text, as_graph=True)
    return _cut(*_after_two_counts(text))


def _coo(text: str, *, spins: bool = False) -> AnyQubo:
    table = Table(text)
    rows = read_rows(table.blocks(), 3, table.names_line, table.separator)
    # The numbers are names, and often those of a chip's qubits.
    named, values = _entries(rows, 2**53, first=0)
    labels, places = np.unique(named, return_inverse=True)
    reading = f"lines of a row, a column and a value (COO), on {'spins' if spins else 'bits'}"
    qubo = from_entries(reading, labels.tolist(), places.reshape(2, -1), values)
    return on_spins(qubo) if spins else qubo


def _dense(text: str) -> AnyQubo:
    table = Table(text)
    row_names: list[str] = []

    def without_names(block: dict[int, str]) -> dict[int, str]:
        parts = {n: line.split(table.separator, 1) for n, line in block.items()}
        row_names.extend(part[0].strip() for n, part in parts.items() if n > table.names_line)
        return {n: part[-1] for n, part in parts.items()}

    blocks = map(without_names, table.blocks()) if table.has_row_names else table.blocks()
    size = len(table.opening[0]) - table.has_row_names
    if table.half == "lower":
        size = sum(number > table.names_line for block in table.blocks() for number in block)
    if table.half:
        blocks = table.with_zeros(blocks, size)
    if size <= 1 < len(table.opening):
        raise SettingError(
            "It has no format that qubosa knows. If it holds several problems, as the "
            "OR-Library's files do, save one alone, without the count in the first line."
        )
    check_size(size, size * size)
    values = read_rows(blocks, size, table.names_line, table.separator).values
    # pandas heads the columns with their numbers.
    reading = "the rows of Q"
    if table.half:
        reading += ", with 0 in its empty half, so that each entry counts once"
    elif table.is_numbered and len(values) == size + 1:
        values, reading = values[1:], f"{reading}, under a line of column numbers"
    elif table.is_numbered and size > 2:
        reading += ", of which the first is 0, 1, 2 and so on"
    if len(values) != size:
        raise SettingError(f"As rows of Q it is {len(values):,} by {size:,}, which is not square.")
    names = table.names[-size:]
    if names and (len(set(names)) != size or row_names not in ([], names)):
        raise SettingError("Its rows and columns must have the same names, in the same order.")
    commas = ", with commas as decimal marks" if table.has_decimal_commas else ""
    return from_dense(reading + commas, values)._replace(labels=names or range(size))


TEXT_READERS: dict[str, Callable[[str], AnyQubo]] = {
    "qbsolv": _qbsolv,
    "mtx": _matrix_market,
    "dense": _dense,
    "coo": _coo,
    "ising": partial(_coo, spins=True),
    "biqmac": lambda text: _biq_mac(*_after_two_counts(text)),
    "maxcut": _max_cut,
}


def _after_two_counts(text: str) -> tuple[range, np.ndarray, Floats]:
    table = Table(text)
    if table.names or len(table.opening[0]) != 2:
        raise SettingError("Its first line should give the numbers of variables and entries.")
    size, count = _whole(table.opening[0], table.first_line)
    rows = _counted(table.blocks(), size, count, 3, table.first_line, table.separator)
    first = int(rows.values[:, :2].all())
    return range(first, size + first), *_entries(rows, size, first)


def _after_one_count(table: Table) -> AnyQubo:
    (size,) = _whole(table.opening[0], table.first_line)
    check_size(size, 0)
    rows = read_rows(table.blocks(), 3, table.first_line, table.separator)
    first = int(rows.values[:, :2].all())
    reading = "the number of variables, then a row, a column and a value that counts once"
    return from_entries(reading, range(first, size + first), *_entries(rows, size, first))


def _cut(nodes: range, places: np.ndarray, weights: Floats) -> AnyQubo:
    """An edge is cut when x_i + x_j − 2·x_i·x_j is 1."""
    reading = "a graph to cut in two (max-cut), so each energy is a cut, and higher is better"
    graph = from_entries(reading, nodes, np.sort(places, axis=0), weights)
    degrees = sparse.diags_array(graph.matrix.sum(axis=0) + graph.matrix.sum(axis=1))
    return graph._replace(matrix=sparse.csr_array(degrees - 2 * graph.matrix), is_cut=True)


def _counted(
    blocks: Iterator[dict[int, str]],
    size: int,
    count: int,
    width: int,
    after: int,
    separator: str | None = None,
) -> Rows:
    """Hold the file to its header, since a file that was cut short looks like any other."""
    check_size(size, count)
    rows = read_rows(blocks, width, after, separator)
    if (found := len(rows.lines)) > count:
        extra = rows.lines[count]
        raise SettingError(f"Line {extra:,} is one entry more than the header's {count:,}.")
    if found < count:
        raise SettingError(f"Its header promises {count:,} entries, but it ends after {found:,}.")
    return rows


def _entries(rows: Rows, size: int, first: int) -> tuple[np.ndarray, Floats]:
    """Return the places, counted from 0, and the values. A line with no value stands for a 1."""
    places = rows.values[:, :2] - first
    if len(wrong := np.argwhere((places < 0) | (places >= size) | (places != np.floor(places)))):
        row, side = wrong[0]
        raise SettingError(
            f"Line {rows.lines[row]:,} names variable {rows.values[row, side]:.16g}, but the "
            f"variables are whole numbers that run from {first} to {size - 1 + first:,}."
        )
    return places.T.astype(np.int64), rows.values[:, 2:].prod(axis=1)


def _mirrored(places: np.ndarray, values: Floats) -> Floats:
    return np.where(places[0] == places[1], values, 2 * values)


def _with_noted_offset(qubo: AnyQubo, text: str) -> AnyQubo:
    offset = _OFFSET.search(text[:_OPENING])
    return qubo._replace(noted_offset=float(offset[1]) if offset else None)


def _is_matrix_market(text: str) -> bool:
    return text[:_OPENING].lstrip().lower().startswith("%%matrixmarket")


def _first_line(text: str, comment_marks: str = "#%") -> tuple[int, str]:
    return next(iter(opening_lines(text, 1, comment_marks).items()), (1, ""))


def _is_index(word: str) -> bool:
    return is_number(word) and float(word) >= 0 and float(word).is_integer()


def _whole(words: list[str], line: int) -> list[int]:
    if wrong := [word for word in words if not _is_index(word)]:
        raise SettingError(f"Line {line:,} has {brief(wrong[0])} where a whole number belongs.")
    return [int(float(word)) for word in words]
