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
