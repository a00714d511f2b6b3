"""A QUBO in the shape that single flips need."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse

from qubosa.arrays import Bits, Floats, Ints
from qubosa.compiled import inlined, kernel
from qubosa.qubo.model import Model


class Couplings(NamedTuple):
    """Switching x_i on changes the energy by its field: linear[i] + Σ weights·x over row i."""

    linear: Floats
    starts: Ints
    neighbours: Ints
    weights: Floats


class FieldRanges(NamedTuple):
    """Each variable's field over all states: its mean, standard deviation and largest size."""

    means: Floats
    spreads: Floats
    largest: Floats


_kept: WeakKeyDictionary[Model, Couplings] = WeakKeyDictionary()


def couplings_of(matrix: sparse.csr_array) -> Couplings:
    """Split any square Q, triangular or not, into its diagonal and its symmetric rest."""
    pairs = matrix + matrix.T
    rows = np.repeat(np.arange(pairs.shape[0]), np.diff(pairs.indptr))
    pairs.data[pairs.indices == rows] = 0
    pairs.eliminate_zeros()
    starts, neighbours = pairs.indptr.astype(np.int32), pairs.indices.astype(np.int32)
    return Couplings(matrix.diagonal(), starts, neighbours, pairs.data)


def model_couplings(model: Model) -> Couplings:
    """Return those of a model's Q, which all restarts of a run share."""
    if model not in _kept:
        _kept[model] = couplings_of(model.matrix)
    return _kept[model]


def field_ranges(couplings: Couplings) -> FieldRanges:
    size, halves = len(couplings.linear), couplings.weights / 2
    rows = np.repeat(np.arange(size), np.diff(couplings.starts))
    means = couplings.linear + np.bincount(rows, halves, size)
    largest: Floats = np.abs(means) + np.bincount(rows, np.abs(halves), size)
    return FieldRanges(means, np.sqrt(np.bincount(rows, halves**2, size)), largest)


@kernel
def fields_at(couplings: Couplings, bits: Bits) -> Floats:
    """Return each variable's field in this state."""
    fields = np.empty(len(bits))
    for variable in range(len(bits)):
        fields[variable] = _pull(couplings, bits, variable) + couplings.linear[variable]
    return fields


@kernel
def energies_of(couplings: Couplings, states: Bits) -> Floats:
    """Return x·Q·x for each row."""
    energies = np.zeros(len(states))
    for read, bits in enumerate(states):
        for variable in range(len(bits)):
            if bits[variable]:
                energies[read] += _pull(couplings, bits, variable) / 2 + couplings.linear[variable]
    return energies


@inlined
def entries_of(couplings: Couplings, variable: int) -> range:
    # Unsigned indexes spare numba its check for negative ones.
    return range(np.uint64(couplings.starts[variable]), np.uint64(couplings.starts[variable + 1]))


@inlined
def _pull(couplings: Couplings, bits: Bits, variable: int) -> float:
    total = 0.0
    for entry in entries_of(couplings, variable):
        total += couplings.weights[entry] * bits[np.uint32(couplings.neighbours[entry])]
    return total
