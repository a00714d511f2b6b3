"""An own QUBO at one λ, and what its states mean."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple, Self

import numpy as np
from scipy import sparse

from qubosa.arrays import Bits, Flags, Ints
from qubosa.errors import SettingError
from qubosa.network.model import Network
from qubosa.qubo.decoding import Reading
from qubosa.qubo.model import Model
from qubosa.qubo.own.formulas import Formulas
from qubosa.qubo.own.places import NOWHERE

OWN = "qubo"


@dataclass(frozen=True, eq=False, repr=False)
class OwnQubo(Model):
    """Its energy is cost + λ·rules. A cost to be maximised is negated, since runs go downhill."""

    kind = OWN
    formulas: Formulas
    # λ; zero where there are no rules.
    penalty: float
    formulation: str = OWN

    def __repr__(self) -> str:
        return f"<OwnQubo: {self.size:,} bits>"

    @property
    def network(self) -> Network:  # type: ignore[override]
        return self.formulas.places.network

    @property
    def unit(self) -> str:
        return ""

    @property
    def sign(self) -> int:
        return self.formulas.sign

    @property
    def labels(self) -> list[Hashable]:
        return list(self.formulas.labels)

    @property
    def size(self) -> int:
        return len(self.formulas.labels)

    @property
    def offset(self) -> float:
        return self.sign * self.formulas.cost.offset + self.penalty * self.formulas.rules.offset

    @cached_property
    def matrix(self) -> sparse.csr_array:
        cost, rules = self.formulas.cost, self.formulas.rules
        return sparse.csr_array(self.sign * cost.matrix + self.penalty * rules.matrix)

    @cached_property
    def typical_cost(self) -> float:
        sizes = np.abs(
            (self.formulas.cost.matrix if self.formulas.cost.matrix.nnz else self.matrix).data
        )
        return float(np.median(sizes)) if sizes.any() else 1.0

    @property
    def entry_count(self) -> int:
        return self.formulas.cost.matrix.nnz + self.formulas.rules.matrix.nnz

    def rewritten(self, formulation: str, penalty: float | None) -> Self:
        if penalty is not None and not self.formulas.has_rules:
            raise SettingError("This QUBO has no rules, and so no penalty λ. Leave it out.")
        return super().rewritten(formulation, penalty)

    def facts(self) -> tuple[str, dict[str, str]]:
        return "user's own", {"sign": "negated, so that it is minimised" * (self.sign < 0)}

    def variable_name(self, variable: int) -> str:
        return str(self.formulas.labels[variable])

    def decode(self, state: Any) -> "OwnState":
        """Read bits in order, or a mapping from each label (or each bit's number) to its value."""
        formulas = self.formulas
        if isinstance(state, Mapping) and all(label in state for label in formulas.labels):
            state = [state[label] for label in formulas.labels]
            state = [0 if formulas.spins and value == -1 else value for value in state]
        bits = self._as_bits(state)
        cost, rules = formulas.cost.at(bits), formulas.rules_at(bits)
        kind: Literal["valid", "broken"] = "broken" if rules else "valid"
        return OwnState(self, kind, self.sign * cost + 0.0, self.penalty * rules, rules, bits)


class Marked(NamedTuple):
    """Numbers of nodes and edges."""

    nodes: Ints
    edges: Ints


@dataclass(frozen=True, eq=False, repr=False)
class OwnState(Reading):
    model: OwnQubo
    kind: Literal["valid", "broken"]
    # The two parts of the energy that is minimised.
    length_energy: float
    penalty_energy: float
    # The value of the rules.
    rules: float
    bits: Bits

    def __repr__(self) -> str:
        return f"<OwnState: {self.kind}, energy {self.model.sign * self.energy:g}>"

    @property
    def cost(self) -> float:
        """In the user's sign. A state that is not valid has the worst cost that there is."""
        return self.model.sign * super().cost + 0.0

    @property
    def on(self) -> list[Hashable]:
        labels = self.model.formulas.labels
        return [labels[bit] for bit in np.flatnonzero(self.bits).tolist()]

    @property
    def nodes(self) -> list[Hashable]:
        return [self.model.network.node_ids[node] for node in self.lit.nodes]

    @property
    def values(self) -> dict[Hashable, int]:
        formulas = self.model.formulas
        values = 2 * self.bits - 1 if formulas.spins else self.bits
        return dict(zip(formulas.labels, values.tolist(), strict=True))

    @cached_property
    def blamed(self) -> Flags:
        """The bits in broken rules: flipping any one of them would lower the rules."""
        rules = self.model.formulas.rules
        return (rules.flip_changes(self.bits) < -rules.rounding) & (not self.valid)

    @cached_property
    def _blamed_pairs(self) -> Flags:
        """For each product in the rules, whether it is a broken rule on two bits."""
        pairs, bits = self.model.formulas.rules.pairs, self.bits
        # x·y and (1 − x)(1 − y) break on equal bits, and x(1 − y) on unequal ones.
        breaks = (bits[pairs.row] == bits[pairs.col]) == (pairs.data > 0)
        return breaks & self.blamed[pairs.row] & self.blamed[pairs.col]

    @property
    def broken_count(self) -> tuple[int, bool]:
        """How many rules are broken, and whether that is exact or only an upper limit.

        A sum does not tell where one rule ends. But the count is exact if rules on two bits
        explain all of it, and whole terms give a limit. It is 0 if there is neither.
        """
        rules = self.model.formulas.rules
        weights = np.abs(rules.pairs.data[self._blamed_pairs])
        if abs(weights.sum() - self.rules) <= rules.rounding:
            return len(weights), True
        most = round(self.rules / rules.whole_step) if rules.whole_step else 0
        return most, most == 1

    @property
    def lit(self) -> Marked:
        return self._marked(self.bits == 1)

    @property
    def broken(self) -> Marked:
        """Where rules are broken: the street between two blamed nodes, or else each blamed bit."""
        places, pairs = self.model.formulas.places, self.model.formulas.rules.pairs
        bits = np.column_stack([pairs.row, pairs.col])[self._blamed_pairs & places.on_map]
        edges = np.array([places.edge_between(*ends) for ends in places.nodes[bits].tolist()], int)
        alone = self.blamed.copy()
        alone[bits[edges != NOWHERE]] = False
        marked = self._marked(alone)
        return marked._replace(edges=np.union1d(marked.edges, edges[edges != NOWHERE]))

    def _marked(self, bits: Flags) -> Marked:
        places = self.model.formulas.places
        nodes, edges = places.nodes[bits], places.edges[bits]
        return Marked(nodes[nodes != NOWHERE], edges[edges != NOWHERE])
