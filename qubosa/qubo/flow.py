"""The flow formulation, our extension: a bit for each direction in which a street can be taken."""

from functools import cached_property

import numpy as np
from scipy import sparse

from qubosa.arrays import Bits, Floats, Ints
from qubosa.compiled import kernel
from qubosa.network.model import Arcs, Network
from qubosa.qubo.decoding import Decoded, classify
from qubosa.qubo.formulation import Formulation
from qubosa.qubo.matrices import assemble, by_columns


class Flow(Formulation):
    name = "flow"
    title = "Flow: one bit a direction"
    obeys_one_way = True

    @property
    def size(self) -> int:
        return len(self.network.arcs.heads)

    @cached_property
    def variable_costs(self) -> Floats:
        arcs = self.network.arcs
        return arcs.costs + self.node_costs.take(arcs.heads)

    def variable_name(self, variable: int) -> str:
        arcs, ids = self.network.arcs, self.network.node_ids
        return f"arc {ids[arcs.tails[variable]]}→{ids[arcs.heads[variable]]}"

    def describe_variables(self) -> str:
        return "one for each direction of a street"

    def matrix(self, penalty: float) -> sparse.csr_array:
        constraints = flow_constraints(self.network)
        balance = np.zeros(self.network.node_count)
        balance[self.source] += 1
        balance[self.target] -= 1
        linear = self.variable_costs - 2 * penalty * (constraints.T @ balance)
        return assemble(constraints, linear, penalty)

    def encode(self, arcs: Ints) -> Bits:
        bits = np.zeros(self.size, np.int8)
        bits[arcs] = 1
        return bits

    def decode(self, bits: Bits, penalty: float) -> Decoded:
        network, ends = self.network, (self.source, self.target)
        violations, length = _weigh_flows(network.arcs, bits, self.variable_costs, *ends)
        chosen = bits.view(np.bool_)
        edges = network.arcs.edges[chosen]
        return classify(network, violations, length, chosen, edges, *ends, penalty)


def flow_constraints(network: Network) -> sparse.csc_array:
    """Return the rows out_v − in_v over one bit an arc."""
    arcs = network.arcs
    count = len(arcs.heads)
    rows = np.column_stack([arcs.tails, arcs.heads]).ravel()
    starts = 2 * np.arange(count + 1)
    return by_columns(np.tile([1.0, -1.0], count), rows, starts, network.node_count)


@kernel
def _weigh_flows(
    arcs: Arcs, bits: Bits, costs: Floats, source: int, target: int
) -> tuple[Ints, float]:
    residuals = np.zeros(len(arcs.starts) - 1, np.int32)
    residuals[source] -= 1
    residuals[target] += 1
    length = 0.0
    for arc in range(len(bits)):
        if bits[arc]:
            residuals[arcs.tails[arc]] += 1
            residuals[arcs.heads[arc]] -= 1
            length += costs[arc]
    residuals *= residuals
    return residuals, length
