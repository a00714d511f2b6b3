"""A shortest-path problem as a QUBO."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import sparse

from qubosa.arrays import Bits, Floats, Ints
from qubosa.checks import one_of, positive_number
from qubosa.errors import EndsError, QubosaError, SettingError
from qubosa.network.model import Network
from qubosa.network.streets import NodeId
from qubosa.qubo import matrices
from qubosa.qubo.decoding import Decoded, decode_degree, decode_flow
from qubosa.qubo.penalty import automatic_penalty, fewest_edges_route

if TYPE_CHECKING:
    import dimod

# "degree" is the paper's: a bit a node, then a bit an edge. "flow" has a bit an arc.
FORMULATIONS = ("degree", "flow")
# A node of degree d puts about d²/2 entries into Q.
MAX_MATRIX_ENTRIES = 100_000_000


@dataclass(frozen=True, eq=False)
class Qubo:
    """Energy = x·Q·x + offset = cost of the chosen parts + λ × broken constraints."""

    network: Network
    source_index: int
    target_index: int
    penalty: float
    formulation: str
    # The least number of edges on any route: how large the problem is, whatever the costs.
    fewest_edges: int

    @property
    def source(self) -> NodeId:
        return self.network.node_ids[self.source_index]

    @property
    def target(self) -> NodeId:
        return self.network.node_ids[self.target_index]

    @property
    def size(self) -> int:
        """The number of binary variables."""
        if self.formulation == "flow":
            return len(self.network.arcs.heads)
        return self.network.node_count + self.network.edge_count

    @property
    def offset(self) -> float:
        """The constant that makes a route's energy equal to its cost."""
        return 0.0 if self.source_index == self.target_index else 2 * self.penalty

    @cached_property
    def variable_costs(self) -> Floats:
        """Eq. 7: what each bit adds to the cost. The two ends are free to visit."""
        network = self.network
        node_costs = network.node_costs.copy()
        node_costs[self.source_index] = node_costs[self.target_index] = 0.0
        if self.formulation == "flow":
            return network.arcs.costs + node_costs.take(network.arcs.heads)
        return np.concatenate([node_costs, network.costs])

    @cached_property
    def matrix(self) -> sparse.csr_array:
        """Q, sparse and upper triangular."""
        source, target, penalty = self.source_index, self.target_index, self.penalty
        linear = self.variable_costs.copy()
        if self.formulation == "flow":
            constraints = matrices.flow_constraints(self.network)
            balance = np.zeros(self.network.node_count)
            balance[source] += 1
            balance[target] -= 1
            linear -= 2 * penalty * (constraints.T @ balance)
        elif source == target:
            # No node is an end, so the empty state is the route of length 0.
            constraints = matrices.degree_constraints(self.network, [])
        else:
            constraints = matrices.degree_constraints(self.network, [source, target])
            linear[[source, target]] -= penalty  # Eqs. 9 and 11; Algorithm 3 leaves this out
        entries = matrices.entry_limit(constraints)
        if entries > MAX_MATRIX_ENTRIES:
            raise SettingError(
                f"This network is so dense that Q would hold {entries:,} entries; the limit is "
                f"{MAX_MATRIX_ENTRIES:,}. The route and multiplier methods do not need Q itself."
            )
        return matrices.assemble(constraints, linear, penalty)

    def energy(self, state: Any) -> float:
        """Return x·Q·x + offset, summed term by term so that a large λ costs no precision."""
        return self.decode(state).energy

    def decode(self, state: Any) -> Decoded:
        """Say what a state is. Takes bits in order, or another sampler's {index: bit} mapping."""
        decode = decode_flow if self.formulation == "flow" else decode_degree
        ends = (self.source_index, self.target_index)
        return decode(self.network, self._as_bits(state), self.variable_costs, *ends, self.penalty)

    def encode(self, nodes: Sequence[NodeId]) -> Bits:
        """Return the bits of the walk through these nodes."""
        arcs = self.network.arcs
        steps = []
        for tail, head in pairwise(self.network.index_of(node) for node in nodes):
            first, last = arcs.starts[tail], arcs.starts[tail + 1]
            found = np.flatnonzero(arcs.heads[first:last] == head)
            if not len(found):
                ids = self.network.node_ids
                raise EndsError(f"No edge leads from {ids[tail]} to {ids[head]}.")
            steps.append(first + found[0])
        return self.encode_arcs(np.array(steps, np.int32))

    def encode_arcs(self, steps: Ints) -> Bits:
        """Return the bits of the walk along these entries of `network.arcs`."""
        bits = np.zeros(self.size, np.int8)
        if self.formulation == "flow":
            bits[steps] = 1
        else:
            arcs = self.network.arcs
            bits[arcs.tails[steps]] = bits[arcs.heads[steps]] = 1
            bits[self.network.node_count + arcs.edges[steps]] = 1
        return bits

    def variable_name(self, variable: int) -> str:
        """Return `node 7`, `edge 7–9` or `arc 7→9`."""
        network, ids = self.network, self.network.node_ids
        if self.formulation == "flow":
            return f"arc {ids[network.arcs.tails[variable]]}→{ids[network.arcs.heads[variable]]}"
        if variable < network.node_count:
            return f"node {ids[variable]}"
        edge = variable - network.node_count
        return f"edge {ids[network.tails[edge]]}–{ids[network.heads[edge]]}"

    def to_bqm(self) -> "dimod.BinaryQuadraticModel":
        """Return dimod's model, offset included, on the variables 0 to size − 1."""
        try:
            import dimod
        except ImportError as error:
            raise QubosaError("to_bqm() needs dimod. Install it with: pip install dimod") from error
        pairs = sparse.triu(self.matrix, k=1, format="coo")
        return dimod.BinaryQuadraticModel.from_numpy_vectors(
            self.matrix.diagonal(), (pairs.row, pairs.col, pairs.data), self.offset, dimod.BINARY
        )

    def _as_bits(self, state: Any) -> Bits:
        if isinstance(state, Mapping):
            state = [state.get(variable, np.nan) for variable in range(self.size)]
        try:
            values = np.asarray(state)
        except ValueError as error:
            raise SettingError("A state must be one flat row of bits.") from error
        if values.ndim != 1:
            raise SettingError("A state must be one flat row of bits.")
        if len(values) != self.size:
            raise SettingError(f"A state of this QUBO has {self.size:,} bits, not {values.size:,}.")
        if not ((values == 0) | (values == 1)).all():
            raise SettingError("A state needs a 0 or a 1 for every variable; spins (±1) do not do.")
        return np.ascontiguousarray(values, np.int8)


def build_qubo(
    network: Network,
    source: NodeId,
    target: NodeId,
    penalty: float | None = None,
    *,
    formulation: str | None = None,
) -> Qubo:
    """Pose the shortest route from `source` to `target` as a QUBO.

    Parameters
    ----------
    penalty
        λ. None takes a safe value from a route that is found without looking at costs.
    formulation
        "degree" (the paper's) or "flow". None takes the paper's unless the network is directed.
    """
    require_network(network)
    if formulation is None:
        formulation = "flow" if network.directed else "degree"
    if one_of("The formulation", formulation, FORMULATIONS) == "degree" and network.directed:
        raise SettingError(
            "The paper's formulation has one bit for both directions of a street, so it cannot "
            "obey one-way streets. The flow formulation can."
        )
    start, end = network.index_of(source), network.index_of(target)
    known_cost, fewest_edges = fewest_edges_route(network, start, end)
    if penalty is None:
        penalty = automatic_penalty(network, known_cost)
    else:
        penalty = positive_number("The penalty λ", penalty)
    return Qubo(network, start, end, penalty, formulation, fewest_edges)


def require_network(network: object) -> None:
    if not isinstance(network, Network):
        raise SettingError("The first argument must be a network from qubosa.load_network().")
