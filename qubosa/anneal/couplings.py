"""A QUBO in the shape that single flips need."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from qubosa.arrays import Bits, Floats, Ints


class Couplings(NamedTuple):
    """Switching x_i on changes the energy by its field: linear[i] + Σ weights·x over row i."""

    linear: Floats
    starts: Ints
    neighbours: Ints
    weights: Floats


def couplings_of(matrix: sparse.csr_array) -> Couplings:
    """Split any square Q, triangular or not, into its diagonal and its symmetric rest."""
    linear = matrix.diagonal()
    pairs = sparse.csr_array(matrix + matrix.T - sparse.diags_array(2 * linear))
    pairs.eliminate_zeros()
    starts, neighbours = pairs.indptr.astype(np.int32), pairs.indices.astype(np.int32)
    return Couplings(linear, starts, neighbours, pairs.data)


def fields_at(couplings: Couplings, bits: Bits) -> Floats:
    """Return each variable's field in this state."""
    size = len(bits)
    rows = (couplings.weights, couplings.neighbours, couplings.starts)
    return sparse.csr_array(rows, shape=(size, size)) @ bits + couplings.linear
