"""Q from squared constraints: upper triangular, built in time linear in its entries."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from qubosa.arrays import Floats, Ints
from qubosa.compiled import kernel
from qubosa.errors import SettingError

# A node of degree d puts about d²/2 entries into Q.
MAX_MATRIX_ENTRIES = 100_000_000


class Rows(NamedTuple):
    """A sparse table. Row r has the entries from starts[r] up to starts[r + 1], in order."""

    starts: Ints
    indexes: Ints
    values: Floats


def assemble(constraints: sparse.csc_array, linear: Floats, penalty: float) -> sparse.csr_array:
    """Return Q with xᵀQx = λ·|constraints·x|² + linear·x, using x² = x."""
    by_row = constraints.tocsr()
    if not by_row.has_canonical_format:
        by_row.sum_duplicates()
        constraints = by_row.tocsc()
    size, terms = len(linear), np.diff(by_row.indptr).astype(np.int64)
    room = size + int((terms * (terms - 1)).sum()) // 2
    if room > MAX_MATRIX_ENTRIES:
        raise SettingError(
            f"This network is so dense that Q would hold {room:,} entries; the limit is "
            f"{MAX_MATRIX_ENTRIES:,}. The route and multiplier methods do not need Q itself."
        )
    matrix = Rows(np.zeros(size + 1, np.int32), np.empty(room, np.int32), np.empty(room))
    _square(_rows(by_row), _rows(constraints), linear, penalty, matrix)
    count = matrix.starts[-1]
    parts = (matrix.values[:count], matrix.indexes[:count], matrix.starts)
    return sparse.csr_array(parts, shape=(size, size))


@kernel
def _square(constraints: Rows, uses: Rows, linear: Floats, penalty: float, matrix: Rows) -> None:
    """Write the upper triangle row by row, in half the memory of a full sparse product."""
    # Each constraint's first variable whose row is still to be written, and how far this row is.
    pending, cursors = constraints.starts[:-1].copy(), constraints.starts[:-1].copy()
    size, count = len(linear), 0
    for variable in range(size):
        first, end = uses.starts[variable], uses.starts[variable + 1]
        for use in range(first, end):
            cursors[uses.indexes[use]] = pending[uses.indexes[use]]
            pending[uses.indexes[use]] += 1
        # The sorted terms of all the constraints that hold this variable are merged.
        column = variable
        while column < size:
            product, next_column = 0.0, size
            for use in range(first, end):
                row = uses.indexes[use]
                term, last = cursors[row], constraints.starts[row + 1]
                if term < last and constraints.indexes[term] == column:
                    product += uses.values[use] * constraints.values[term]
                    term = cursors[row] = term + 1
                if term < last:
                    next_column = min(next_column, constraints.indexes[term])
            value = penalty * product
            value += linear[variable] if column == variable else value
            if value != 0:
                matrix.indexes[count], matrix.values[count] = column, value
                count += 1
            column = next_column
        matrix.starts[variable + 1] = count


def _rows(table: sparse.csr_array | sparse.csc_array) -> Rows:
    return Rows(table.indptr, table.indices, table.data)


def by_columns(
    values: Floats, rows: np.ndarray, starts: np.ndarray, height: int
) -> sparse.csc_array:
    columns = (values, rows.astype(np.int32, copy=False), starts.astype(np.int32))
    return sparse.csc_array(columns, shape=(height, len(starts) - 1))
