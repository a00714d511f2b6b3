"""A QUBO of the user's own, from whichever form it comes in."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from numbers import Real
from reprlib import repr as brief
from typing import Any, NamedTuple, cast

import numpy as np
from scipy import sparse

from qubosa.checks import LARGEST_NUMBER
from qubosa.errors import SettingError
from qubosa.qubo.model import Model

MAX_MATRIX_SIZE = 10**8
_ISING = "For an Ising model's h and J, pass dimod.BQM.from_ising(h, J)."


class AnyQubo(NamedTuple):
    """Energy = x·Q·x + offset, on bits. With `spins`, the user knows each x as 2x − 1."""

    matrix: sparse.csr_array
    labels: Sequence[Hashable]
    offset: float = 0.0
    spins: bool = False
    notes: tuple[str, ...] = ()
    # The energy is the weight of a cut, and so is to be maximised.
    is_cut: bool = False
    # qbsolv's and Matrix Market's formats have no offset. This is the one in qubosa's comment.
    noted_offset: float | None = None


def read_qubo(given: Any) -> AnyQubo:
    """Take a matrix, a dict or a model, or say what is wrong with it."""
    if isinstance(given, AnyQubo):
        return given
    if isinstance(given, Model):
        return _from_matrix(given.matrix)._replace(offset=given.offset)
    if hasattr(given, "to_numpy_vectors"):
        return _from_dimod(given)
    if type(given).__module__.startswith("dimod"):
        return _from_dimod(_as_binary_model(given))
    # One of SciPy's sparse formats is a dict too.
    if isinstance(given, Mapping) and not sparse.issparse(given):
        return _from_dict(given)
    return _from_matrix(given)


def _from_matrix(matrix: Any) -> AnyQubo:
    try:
        # SciPy would read a tuple of rows as a shape or as coordinates.
        values = matrix if sparse.issparse(matrix) else np.asarray(matrix)
    except ValueError as error:
        raise SettingError("Q must be square; its rows differ in length.") from error
    if values.dtype.kind not in "biuf":
        raise SettingError(
            "Q must be a square array of real numbers, a {(i, j): value} dict, a dimod model, "
            f"or the path of a file. {_ISING}"
        )
    if values.ndim == 1:
        raise SettingError(f"Q must be square, not one row. {_ISING}")
    if values.ndim != 2 or values.shape[0] != values.shape[1] or not values.shape[0]:
        raise SettingError(f"Q must be square and not empty; its shape is {values.shape}.")
    if (size := values.shape[0]) > MAX_MATRIX_SIZE:
        raise SettingError(f"Q has {size:,} variables; the limit is {MAX_MATRIX_SIZE:,}.")
    square = sparse.csr_array(values.astype(np.float64, copy=False))
    if not np.all(np.abs(square.data) <= LARGEST_NUMBER):
        raise SettingError(f"Q holds NaN, or an entry beyond ±{LARGEST_NUMBER:g}.")
    return AnyQubo(square, range(size))


def _from_dict(entries: Mapping[Any, Any]) -> AnyQubo:
    """The key (), a product of no bits, holds the constant."""
    for pair, value in entries.items():
        if not (isinstance(pair, tuple) and len(pair) in (0, 2)):
            raise SettingError(
                f"Each key of Q must be a pair of labels, not {brief(pair)}. {_ISING}"
            )
        if not (isinstance(value, Real) and abs(cast(float, value)) <= LARGEST_NUMBER):
            raise SettingError(
                f"Q[{brief(pair)}] must be a real number within ±{LARGEST_NUMBER:g}, "
                f"not {brief(value)}."
            )
    entries = dict(entries)
    offset = float(entries.pop((), 0))
    labels = in_order(label for pair in entries for label in pair)
    numbers = {label: number for number, label in enumerate(labels)}
    rows, columns = ([numbers[pair[side]] for pair in entries] for side in (0, 1))
    values = np.array(list(entries.values()), np.float64)
    return _labelled(labels, rows, columns, values)._replace(offset=offset)


def _as_binary_model(model: Any) -> Any:
    """Some sums of dimod.Binary give a QuadraticModel, though all its variables are bits."""
    import dimod

    if isinstance(model, dimod.sym.Comparison):
        raise SettingError("It is a comparison. Write the rule a == b as the formula (a - b) ** 2.")
    if isinstance(model, dimod.QuadraticModel):
        kinds = {model.vartype(variable) for variable in model.variables}
        if kinds in ({dimod.BINARY}, {dimod.SPIN}):
            return dimod.BQM(model.linear, model.quadratic, model.offset, kinds.pop())
        if kinds:
            raise SettingError("Its variables must be all dimod.Binary, or all dimod.Spin.")
    raise SettingError(f"Q must be a BinaryQuadraticModel, not a {type(model).__name__}.")


def _from_dimod(model: Any) -> AnyQubo:
    if not hasattr(model, "change_vartype"):
        raise SettingError(f"Q must be a BinaryQuadraticModel, not a {type(model).__name__}.")
    labels = in_order(model.variables)
    # A float32 model would be rounded on its way from spins to bits.
    on_bits = type(model)(model, dtype=np.float64).change_vartype("BINARY")
    linear, (rows, columns, values), offset = on_bits.to_numpy_vectors(labels)
    if not abs(offset) <= LARGEST_NUMBER:
        raise SettingError("Q holds NaN or infinity.")
    diagonal = np.arange(len(labels))
    entries = (np.append(rows, diagonal), np.append(columns, diagonal), np.append(values, linear))
    qubo = _labelled(labels, *entries)
    return qubo._replace(offset=float(offset), spins=model.vartype.name == "SPIN")


def _labelled(labels: list[Hashable], rows: Any, columns: Any, values: Any) -> AnyQubo:
    if not labels:
        raise SettingError("Q has no variables.")
    matrix = sparse.coo_array((values, (rows, columns)), shape=(len(labels), len(labels)))
    return _from_matrix(matrix)._replace(labels=labels)


def in_order(labels: Iterable[Any]) -> list[Hashable]:
    """Sort where labels can be, so that column i is variable i. Else keep them as they came."""
    distinct = list(dict.fromkeys(labels))
    try:
        return sorted(distinct)
    except TypeError:
        return distinct
