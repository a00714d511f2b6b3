"""Published QUBO instances in Biq Mac's sparse form, with their known minima."""

from pathlib import Path

import numpy as np
from scipy import sparse

KNOWN_MINIMA = {"bqp50-1": -2098, "bqp250-1": -45607, "gka1a": -3414}


def read_instance(path: Path) -> sparse.csr_array:
    """Return an upper triangular Q. The file lists half of a symmetric one, numbered from 1."""
    size = int(path.read_text().split()[0])
    rows, columns, values = np.loadtxt(path, dtype=np.int64, skiprows=1).T
    values = np.where(rows == columns, values, 2 * values).astype(np.float64)
    return sparse.csr_array((values, (rows - 1, columns - 1)), shape=(size, size))


def read_max_cut(path: Path) -> sparse.csr_array:
    """Return the Q whose energy is minus the weight of the cut, for a graph of the Gset."""
    size = int(path.read_text().split()[0])
    tails, heads, weights = np.loadtxt(path, dtype=np.int64, skiprows=1).T
    edges = sparse.csr_array((weights * 1.0, (tails - 1, heads - 1)), shape=(size, size))
    return sparse.csr_array(2 * edges - sparse.diags_array((edges + edges.T).sum(axis=1)))
