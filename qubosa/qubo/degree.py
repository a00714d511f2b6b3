"""The paper's formulation: a bit a node, then a bit an edge."""

from functools import cached_property

import numpy as np
from scipy import sparse

from qubosa.arrays import Bits, Flags, Floats, Ints
from qubosa.compiled import kernel
from qubosa.network.model import Arcs, Network
from qubosa.qubo.decoding import Decoded, classify
from qubosa.qubo.formulation import Formulation
from qubosa.qubo.matrices import assemble, by_columns


class Degree(Formulation):
    name = "degree"
    title = "The paper's: nodes and edges"

    @property
    def size(self) -> int:
        return self.network.node_count + self.network.edge_count

    @cached_property
    def variable_costs(self) -> Floats:
        """Eq. 7."""
        return np.concatenate([self.node_costs, self.network.costs])

    def variable_name(self, variable: int) -> str:
        network, ids = self.network, self.network.node_ids
        if variable < network.node_count:
            return f"node {ids[variable]}"
        edge = variable - network.node_count
        return f"edge {ids[network.tails[edge]]}–{ids[network.heads[edge]]}"

    def describe_variables(self) -> str:
        return f"{self.network.node_count:,} nodes + {self.network.edge_count:,} edges"

    def matrix(self, penalty: float) -> sparse.csr_array:
        # From a node to itself no node is an end, so the empty state is the route of length 0.
        ends = [] if self.source == self.target else [self.source, self.target]
        linear = self.variable_costs.copy()
        linear[ends] -= penalty  # Eqs. 9 and 11; Algorithm 3 leaves this out
        return assemble(degree_constraints(self.network, ends), linear, penalty)

    def encode(self, arcs: Ints) -> Bits:
        bits, table = np.zeros(self.size, np.int8), self.network.arcs
        bits[table.tails[arcs]] = bits[table.heads[arcs]] = 1
        bits[self.network.node_count + table.edges[arcs]] = 1
        return bits

    def decode(self, bits: Bits, penalty: float) -> Decoded:
        network, ends = self.network, (self.source, self.target)
        violations, length, chosen = _weigh_degrees(network.arcs, bits, self.variable_costs, *ends)
        edges = np.flatnonzero(bits[network.node_count :]).astype(np.int32)
        return classify(network, violations, length, chosen, edges, *ends, penalty)


def degree_constraints(network: Network, ends: list[int]) -> sparse.csc_array:
    """Return the rows d_v·x_v − Σ x_e whose squares are Eqs. 9, 11 and 14. Nodes come first."""
    nodes, edges = network.node_count, network.edge_count
    degrees = np.full(nodes, 2.0)
    degrees[ends] = 1.0
    rows = np.concatenate(
        [np.arange(nodes, dtype=np.int32), np.column_stack([network.tails, network.heads]).ravel()]
    )
    starts = np.concatenate([np.arange(nodes), nodes + 2 * np.arange(edges + 1)])
    return by_columns(np.concatenate([degrees, np.full(2 * edges, -1.0)]), rows, starts, nodes)


@kernel
def _weigh_degrees(
    arcs: Arcs, bits: Bits, costs: Floats, source: int, target: int
) -> tuple[Ints, float, Flags]:
    node_count = len(arcs.starts) - 1
    violations = np.empty(node_count, np.int32)
    chosen = np.empty(len(arcs.heads), np.bool_)
    for node in range(node_count):
        degree = 0
        for arc in range(arcs.starts[node], arcs.starts[node + 1]):
            chosen[arc] = bits[node_count + arcs.edges[arc]]
            degree += chosen[arc]
        if source != target and node in (source, target):
            # Eqs. 9 and 11, plus the 1 that the offset gives each end.
            violations[node] = 1 - bits[node] + (bits[node] - degree) ** 2
        else:
            violations[node] = (2 * bits[node] - degree) ** 2
    return violations, (costs * bits).sum(), chosen
