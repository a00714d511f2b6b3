"""A cost and its rules on one list of bits, from whichever forms they come in."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from os import PathLike
from typing import Any

import numpy as np
from scipy import sparse

from qubosa.arrays import Bits, Floats
from qubosa.checks import require_type
from qubosa.errors import SettingError
from qubosa.formatting import format_count, format_number
from qubosa.network.model import Network
from qubosa.qubo.any_qubo import AnyQubo, in_order, read_qubo
from qubosa.qubo.matrix_files import read_matrix_file
from qubosa.qubo.own.places import Places, place_bits

MOST_BITS = 500_000
# The share of a formula's size below which a sum is only rounding error.
ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class Formula:
    """x·Q·x + offset, with an upper triangular Q."""

    matrix: sparse.csr_array
    offset: float

    def at(self, bits: Bits) -> float:
        x = bits.astype(np.float64)
        return float((x * (self.matrix @ x)).sum()) + self.offset

    def flip_changes(self, bits: Bits) -> Floats:
        """Return what flipping each bit alone would add."""
        return (1 - 2 * bits) * (self.matrix.diagonal() + self._both_ways @ bits)

    @cached_property
    def pairs(self) -> sparse.coo_array:
        return sparse.triu(self.matrix, k=1, format="coo")

    @cached_property
    def _both_ways(self) -> sparse.csr_array:
        return sparse.csr_array(self.pairs + self.pairs.T)

    @cached_property
    def magnitude(self) -> float:
        """A size that no value of the formula can pass."""
        return float(np.abs(self.matrix.data).sum()) + abs(self.offset)

    @cached_property
    def whole_step(self) -> float:
        """The number of which every value is a multiple, if all terms are whole; else 0."""
        terms = np.append(self.matrix.data, self.offset)
        if self.magnitude >= 2**53 or (terms != terms.round()).any():
            return 0.0
        return float(np.gcd.reduce(terms.astype(np.int64)))

    @property
    def rounding(self) -> float:
        return 0.0 if self.whole_step else ROUNDING * self.magnitude


@dataclass(frozen=True, eq=False)
class Formulas:
    """All of an own QUBO but λ. Both formulas are in the user's own signs."""

    cost: Formula
    # All zero where there are none.
    rules: Formula
    labels: Sequence[Hashable]
    places: Places
    # -1 where the cost is to be maximised.
    sign: int = 1
    # Whether the user knows each bit x as the spin 2x − 1.
    spins: bool = False
    notes: tuple[str, ...] = ()

    @property
    def has_rules(self) -> bool:
        return bool(self.rules.magnitude)

    def rules_at(self, bits: Bits) -> float:
        """Return the value of the rules. One below zero would reward a broken rule."""
        value = self.rules.at(bits)
        if value < -self.rules.rounding:
            raise SettingError(
                f"The rules go below zero: they are {format_number(value, 6)} in a state with "
                f"{format_count(int(bits.sum()), 'bit')} on. They must be 0 where they hold and "
                "above 0 elsewhere. Square each equation, and keep its constant term."
            )
        return value if value > self.rules.rounding else 0.0


def read_formulas(
    cost: Any,
    rules: Any = None,
    network: Network | None = None,
    *,
    maximise: bool = False,
    format: str | None = None,
) -> Formulas:
    """Put a cost and its rules on the same bits, or say why they do not fit together."""
    require_type("maximise", maximise, (bool, np.bool_), "True or False")
    require_type("The network", network, (Network, type(None)), "a network from load_network()")
    if isinstance(rules, Network):
        raise SettingError("The second argument is the rules. Pass the map as network=.")
    if format is not None and not (isinstance(cost, str | PathLike) or hasattr(cost, "read")):
        raise SettingError("Only a file has a format. Leave it out.")
    first, second = _read("cost", cost, format), _read("rules", 0 if rules is None else rules)
    if second.is_cut:
        raise SettingError("The rules were read as a graph to cut, which can only be a cost.")
    notes = [*first.notes, *(f"Rules: {note}" for note in second.notes)]
    second = _numbered_alike(first, second, notes)
    labels = _shared_labels(first, second)
    if first.labels and second.labels and first.spins != second.spins:
        notes.append("Only one of the two formulas is on spins. A spin at +1 is a bit that is on.")
    places = place_bits(labels, network, notes)
    sign = -1 if maximise or first.is_cut else 1
    spins = (first if first.labels else second).spins
    return Formulas(
        _on_labels(first, labels),
        _on_labels(second, labels),
        labels,
        places,
        sign,
        spins,
        (*notes,),
    )


def _read(part: str, given: Any, format: str | None = None) -> AnyQubo:
    try:
        if isinstance(given, str | PathLike) or hasattr(given, "read"):
            given = read_matrix_file(given, format)
        elif isinstance(given, list | tuple) and any(hasattr(one, "offset") for one in given):
            raise SettingError("Add its formulas up first, with dimod.quicksum().")
        qubo = _constant(given) or read_qubo(given)
    except SettingError as error:
        raise SettingError(f"The {part} cannot be used. {error}") from None
    _check_size(len(qubo.labels))
    if not qubo.noted_offset:
        return qubo
    note = f"The offset in its comment, {format_number(qubo.noted_offset, 6)}, is counted."
    return qubo._replace(offset=qubo.offset + qubo.noted_offset, notes=(*qubo.notes, note))


def _constant(given: Any) -> AnyQubo | None:
    """Take a plain number, or a sum of no terms, as a formula with no bits."""
    if hasattr(given, "offset") and getattr(given, "num_variables", None) == 0:
        given = given.offset
    if isinstance(given, bool) or not isinstance(given, Real):
        return None
    offset = read_qubo({(0, 0): 0, (): given}).offset
    return AnyQubo(sparse.csr_array((0, 0)), [], offset)


def _check_size(size: int) -> None:
    if size > MOST_BITS:
        raise SettingError(
            f"The QUBO has {size:,} bits, and the limit for a problem is {MOST_BITS:,}. "
            "anneal_matrix takes more."
        )


def _numbered_alike(cost: AnyQubo, rules: AnyQubo, notes: list[str]) -> AnyQubo:
    """Two matrices have no names for their bits, so their rows must match."""
    if not (isinstance(cost.labels, range) and isinstance(rules.labels, range)):
        return rules
    if len(cost.labels) != len(rules.labels):
        raise SettingError(
            f"The cost is a matrix of {format_count(len(cost.labels), 'bit')}, and the rules are "
            f"one of {len(rules.labels):,}. Two matrices must have the same size."
        )
    if cost.labels != rules.labels:
        notes.append(
            f"The cost counts its bits from {cost.labels[0]} and the rules from "
            f"{rules.labels[0]}. They were matched in order."
        )
    return rules._replace(labels=cost.labels)


def _shared_labels(cost: AnyQubo, rules: AnyQubo) -> Sequence[Hashable]:
    if not (cost.labels or rules.labels):
        raise SettingError("The QUBO has no bits: its formulas are only numbers.")
    if not cost.labels or not rules.labels or cost.labels == rules.labels:
        return cost.labels or rules.labels
    labels = in_order([*cost.labels, *rules.labels])
    if len(labels) == len(cost.labels) + len(rules.labels):
        raise SettingError(
            "The cost and the rules share no bit: the cost has labels such as "
            f"{cost.labels[0]!r:.60}, and the rules such as {rules.labels[0]!r:.60}."
        )
    _check_size(len(labels))
    return labels


def _on_labels(qubo: AnyQubo, labels: Sequence[Hashable]) -> Formula:
    numbers = {label: number for number, label in enumerate(labels)}
    moved, entries = np.array([numbers[one] for one in qubo.labels], np.int32), qubo.matrix.tocoo()
    return formula_of(
        moved[entries.row], moved[entries.col], entries.data, len(labels), qubo.offset
    )


def formula_of(rows: Any, columns: Any, values: Floats, size: int, offset: float) -> Formula:
    """Fold entries from both halves of Q into its upper half."""
    places = np.minimum(rows, columns), np.maximum(rows, columns)
    matrix = sparse.csr_array((values, places), shape=(size, size), dtype=np.float64)
    matrix.eliminate_zeros()
    return Formula(matrix, float(offset))
