"""The matrix Q of each formulation: upper triangular, built in time linear in its entries."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from qubosa.arrays import Floats, Ints
from qubosa.compiled import kernel
from qubosa.network.model import Network


class Rows(NamedTuple):
    """A sparse table. Row r has the entries from starts[r] up to starts[r + 1], in order."""

    starts: Ints
    indexes: Ints
    values: Floats


def degree_constraints(network: Network, ends: list[int]) -> sparse.csc_array:
    """Return the rows d_v·x_v − Σ x_e whose squares are Eqs. 9, 11 and 14. Nodes come first."""
    nodes, edges = network.node_count, network.edge_count
    degrees = np.full(nodes, 2.0)
    degrees[ends] = 1.0
    rows = np.concatenate(
        [np.arange(nodes, dtype=np.int32), np.column_stack([network.tails, network.heads]).ravel()]
    )
    starts = np.concatenate([np.arange(nodes), nodes + 2 * np.arange(edges + 1)])
    return _by_columns(np.concatenate([degrees, np.full(2 * edges, -1.0)]), rows, starts, nodes)


def flow_constraints(network: Network) -> sparse.csc_array:
    """Return the rows out_v − in_v over one bit an arc."""
    arcs = network.arcs
    count = len(arcs.heads)
    rows = np.column_stack([arcs.tails, arcs.heads]).ravel()
    starts = 2 * np.arange(count + 1)
    return _by_columns(np.tile([1.0, -1.0], count), rows, starts, network.node_count)


def entry_limit(constraints: sparse.csc_array) -> int:
    """Return the most entries that Q can have: a pair for any two variables in one constraint."""
    sizes = np.bincount(constraints.indices)
    return int((sizes * (sizes + 1)).sum()) // 2


def assemble(constraints: sparse.csc_array, linear: Floats, penalty: float) -> sparse.csr_array:
    """Return Q with xᵀQx = λ·|constraints·x|² + linear·x, using x² = x."""
    size, room = len(linear), entry_limit(constraints)
    matrix = Rows(np.zeros(size + 1, np.int32), np.empty(room, np.int32), np.empty(room))
    _square(_rows(constraints.tocsr()), _rows(constraints), linear, penalty, matrix)
    count = matrix.starts[-1]
    parts = (matrix.values[:count], matrix.indexes[:count], matrix.starts)
    return sparse.csr_array(parts, shape=(size, size))


@kernel
def _square(constraints: Rows, uses: Rows, linear: Floats, penalty: float, matrix: Rows) -> None:
    """Write the upper triangle row by row, in half the memory of a full sparse product."""
    # Each constraint's first variable whose row is still to be written.
    pending = constraints.starts[:-1].copy()
    count = 0
    for variable in range(len(linear)):
        # A variable is in one constraint or two. Their sorted terms are merged.
        first, last = uses.starts[variable], uses.starts[variable + 1] - 1
        one, other = uses.indexes[first], uses.indexes[last]
        left, left_end = pending[one], constraints.starts[one + 1]
        right, right_end = pending[other], constraints.starts[other + 1] if last > first else 0
        pending[one], pending[other] = left + 1, right + 1
        while left < left_end or right < right_end:
            left_column = constraints.indexes[left] if left < left_end else len(linear)
            right_column = constraints.indexes[right] if right < right_end else len(linear)
            column, product = min(left_column, right_column), 0.0
            if left_column == column:
                product += uses.values[first] * constraints.values[left]
                left += 1
            if right_column == column:
                product += uses.values[last] * constraints.values[right]
                right += 1
            value = penalty * product
            value += linear[variable] if column == variable else value
            if value != 0:
                matrix.indexes[count], matrix.values[count] = column, value
                count += 1
        matrix.starts[variable + 1] = count


def _rows(table: sparse.csr_array | sparse.csc_array) -> Rows:
    return Rows(table.indptr, table.indices, table.data)


def _by_columns(
    values: Floats, rows: np.ndarray, starts: np.ndarray, height: int
) -> sparse.csc_array:
    columns = (values, rows.astype(np.int32, copy=False), starts.astype(np.int32))
    return sparse.csc_array(columns, shape=(height, len(starts) - 1))
