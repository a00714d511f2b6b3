"""Single flips on any QUBO, a sweep at a time, for comparison with other samplers."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from qubosa.anneal.couplings import Couplings, couplings_of
from qubosa.anneal.randomness import MAX_SEED
from qubosa.arrays import Bits, Floats
from qubosa.checks import LARGEST_NUMBER, positive_number, whole_number
from qubosa.compiled import inlined, kernel
from qubosa.errors import SettingError

MAX_SWEEPS = 10**7
MAX_STORED_BITS = 2 * 10**9
# Each sweep reads its random numbers from a window that starts at one of this many places.
WINDOWS = 4096


@dataclass(frozen=True, eq=False)
class Samples:
    """The lowest state of each read, its x·Q·x, and the temperatures that were used."""

    states: Bits
    energies: Floats
    t0: float
    t_min: float


def anneal_matrix(
    matrix: Any,
    sweeps: int = 1000,
    reads: int = 10,
    seed: int = 0,
    *,
    t0: float | None = None,
    t_min: float | None = None,
) -> Samples:
    """Minimise x·Q·x over bits, for a square Q that is dense or sparse, triangular or not.

    Each of `reads` independent runs starts from random bits and offers every variable a flip in
    each of `sweeps` sweeps, cooling geometrically from `t0` to `t_min`. The last sweep is at T = 0.
    """
    square = _checked_matrix(matrix)
    size = square.shape[0]
    sweeps = whole_number("sweeps", sweeps, least=1, most=MAX_SWEEPS)
    reads = whole_number("reads", reads, least=1, most=MAX_STORED_BITS // size)
    random = np.random.default_rng(whole_number("The seed", seed, least=0, most=MAX_SEED))
    couplings = couplings_of(square)
    hot, cold = _temperatures_used(couplings, t0, t_min)
    temperatures = np.append(np.geomspace(hot, cold, sweeps - 1), 0.0)

    states = random.integers(0, 2, (reads, size), np.int8)
    signs, fields = np.empty((2, size))
    for state in states:
        # u < exp(−ΔE/T) is ΔE < −T·ln u, so one table of −ln u serves every temperature.
        allowances = random.standard_exponential(size + WINDOWS)
        windows = random.integers(0, WINDOWS, sweeps)
        _sweep(couplings, temperatures, allowances, windows, state, signs, fields)
    energies = np.array([state @ (square @ state) for state in states])
    return Samples(states, energies, hot, cold)


def _checked_matrix(matrix: Any) -> sparse.csr_array:
    try:
        # SciPy would read a tuple of rows as a shape or as coordinates.
        values = matrix if sparse.issparse(matrix) else np.asarray(matrix)
    except ValueError as error:
        raise SettingError("Q must be square; its rows differ in length.") from error
    if values.dtype.kind not in "biuf":
        raise SettingError("Q must be a square array of real numbers, dense or sparse.")
    if values.ndim != 2 or values.shape[0] != values.shape[1] or not values.shape[0]:
        raise SettingError(f"Q must be square and not empty; its shape is {values.shape}.")
    square = sparse.csr_array(values.astype(np.float64, copy=False))
    if not np.all(np.abs(square.data) <= LARGEST_NUMBER):
        raise SettingError(f"Q holds NaN, or an entry beyond ±{LARGEST_NUMBER:g}.")
    return square


def _temperatures_used(
    couplings: Couplings, t0: float | None, t_min: float | None
) -> tuple[float, float]:
    """Keep what was chosen by hand, and fit the rest to it."""
    hot, cold = _temperature_range(couplings)
    if t_min is not None:
        cold = positive_number("T_min", t_min)
    hot = max(hot, cold) if t0 is None else positive_number("T0", t0)
    if t_min is not None and cold > hot:
        raise SettingError(f"T_min ({cold:g}) must not be above T0 ({hot:g}).")
    return hot, min(cold, hot)


def _temperature_range(couplings: Couplings) -> tuple[float, float]:
    """Start where the strongly coupled variables still move, and end where the weak ones stop."""
    size = len(couplings.linear)
    rows = np.repeat(np.arange(size), np.diff(couplings.starts))
    spreads = np.sqrt(np.bincount(rows, couplings.weights**2, size)) / 2
    sizes = np.abs(np.concatenate([couplings.linear, couplings.weights]))
    if not sizes.any():
        return 1.0, 1.0
    cold = float(np.quantile(sizes[sizes > 0], 0.05)) / 100
    return max(float(spreads.max()) * 0.35, cold), cold


@kernel
def _sweep(
    couplings: Couplings,
    temperatures: Floats,
    allowances: Floats,
    windows: np.ndarray,
    state: Bits,
    signs: Floats,
    fields: Floats,
) -> None:
    """Anneal from `state`, and leave in it the lowest state that ended a sweep."""
    size = len(state)
    for variable in range(size):
        signs[variable], fields[variable] = 1.0, couplings.linear[variable]
    for variable in range(size):
        if state[variable]:
            _flip(couplings, signs, fields, variable)
    energy = lowest = 0.0
    for sweep in range(len(temperatures)):
        temperature, window = temperatures[sweep], allowances[windows[sweep] :]
        for variable in range(size):
            change = signs[variable] * fields[variable]
            if change < temperature * window[variable]:
                energy += change
                _flip(couplings, signs, fields, variable)
        if energy < lowest:
            lowest = energy
            for variable in range(size):
                state[variable] = signs[variable] < 0


@inlined
def _flip(couplings: Couplings, signs: Floats, fields: Floats, variable: int) -> None:
    sign = signs[variable]
    signs[variable] = -sign
    # Unsigned indexes spare numba its check for negative ones.
    for entry in range(
        np.uint64(couplings.starts[variable]), np.uint64(couplings.starts[variable + 1])
    ):
        fields[np.uint32(couplings.neighbours[entry])] += sign * couplings.weights[entry]
