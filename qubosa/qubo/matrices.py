"""The matrix Q of each formulation: upper triangular, built in time linear in its entries."""

import numpy as np
from scipy import sparse

from qubosa.arrays import Floats
from qubosa.network.model import Network


def degree_constraints(network: Network, ends: list[int]) -> sparse.csr_array:
    """Return the rows d_v·x_v − Σ x_e whose squares are Eqs. 9, 11 and 14. Nodes come first."""
    nodes, edges = network.node_count, network.edge_count
    degrees = np.full(nodes, 2.0)
    degrees[ends] = 1.0
    rows = np.concatenate(
        [np.arange(nodes), np.column_stack([network.tails, network.heads]).ravel()]
    )
    starts = np.concatenate([np.arange(nodes), nodes + 2 * np.arange(edges + 1)])
    return _by_columns(np.concatenate([degrees, np.full(2 * edges, -1.0)]), rows, starts, nodes)


def flow_constraints(network: Network) -> sparse.csr_array:
    """Return the rows out_v − in_v over one bit an arc."""
    arcs = network.arcs
    count = len(arcs.heads)
    rows = np.column_stack([arcs.tails, arcs.heads]).ravel()
    starts = 2 * np.arange(count + 1)
    return _by_columns(np.tile([1.0, -1.0], count), rows, starts, network.node_count)


def assemble(constraints: sparse.csr_array, linear: Floats, penalty: float) -> sparse.csr_array:
    """Return Q with xᵀQx = λ·|constraints·x|² + linear·x, using x² = x."""
    square = constraints.T.tocsr() @ constraints
    size = len(linear)
    rows = np.repeat(np.arange(size, dtype=np.int32), np.diff(square.indptr))
    on_diagonal = square.indices == rows
    values = square.data * (2 * penalty)
    values[on_diagonal] = penalty * square.data[on_diagonal] + linear[rows[on_diagonal]]
    values[square.indices < rows] = 0
    matrix = sparse.csr_array((values, square.indices, square.indptr), shape=(size, size))
    matrix.eliminate_zeros()
    matrix.sort_indices()
    return matrix


def _by_columns(
    values: Floats, rows: np.ndarray, starts: np.ndarray, height: int
) -> sparse.csr_array:
    columns = (values, rows.astype(np.int32), starts.astype(np.int32))
    return sparse.csc_array(columns, shape=(height, len(starts) - 1)).tocsr()
