"""What a state is: a route, a route with stray loops, or broken."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from qubosa.arrays import Bits, Flags, Floats, Ints
from qubosa.compiled import kernel
from qubosa.network.model import Arcs, Network
from qubosa.network.streets import NodeId


@dataclass(frozen=True, eq=False)
class Decoded:
    """A state, read as streets. Only kind "route" is a valid answer."""

    network: Network
    kind: Literal["route", "loops", "broken"]
    # The cost of everything switched on, and λ times the broken constraints.
    length_energy: float
    penalty_energy: float
    # Each node's constraint, in units of λ; zero where it holds.
    violations: Ints
    # Every edge switched on.
    edges: Ints
    # The route inside the state as node numbers and edges, also when loops lie beside it.
    route_indexes: Ints
    route_edges: Ints

    @property
    def valid(self) -> bool:
        return self.kind == "route"

    @property
    def energy(self) -> float:
        return self.length_energy + self.penalty_energy

    @property
    def cost(self) -> float:
        return self.length_energy if self.valid else math.inf

    @property
    def nodes(self) -> list[NodeId]:
        """Ids from source to target; empty unless the state is a route and nothing else."""
        ids = self.network.node_ids
        return [ids[index] for index in self.route_indexes.tolist()] if self.valid else []

    @property
    def broken_nodes(self) -> list[NodeId]:
        return [self.network.node_ids[index] for index in np.flatnonzero(self.violations)]

    @property
    def stray_edges(self) -> Ints:
        """Edges that are on, and not on the route."""
        return np.setdiff1d(self.edges, self.route_edges)


def decode_degree(
    network: Network, bits: Bits, costs: Floats, source: int, target: int, penalty: float
) -> Decoded:
    """Read a state of the paper's formulation."""
    violations, length, chosen = _weigh_degrees(network.arcs, bits, costs, source, target)
    edges = np.flatnonzero(bits[network.node_count :]).astype(np.int32)
    return _classify(network, violations, length, chosen, edges, source, target, penalty)


def decode_flow(
    network: Network, bits: Bits, costs: Floats, source: int, target: int, penalty: float
) -> Decoded:
    """Read a state of the flow formulation."""
    violations, length = _weigh_flows(network.arcs, bits, costs, source, target)
    chosen = bits.view(np.bool_)
    edges = network.arcs.edges[chosen]
    return _classify(network, violations, length, chosen, edges, source, target, penalty)


def _classify(
    network: Network,
    violations: Ints,
    length: float,
    chosen_arcs: Flags,
    edges: Ints,
    source: int,
    target: int,
    penalty: float,
) -> Decoded:
    broken = int(violations.sum())
    if broken:
        nothing = np.empty(0, np.int32)
        return Decoded(
            network, "broken", length, penalty * broken, violations, edges, nothing, nothing
        )
    nodes, route_edges = _trace_route(network.arcs, chosen_arcs, source, target)
    kind: Literal["route", "loops"] = "route" if len(route_edges) == len(edges) else "loops"
    return Decoded(network, kind, length, 0.0, violations, edges, nodes, route_edges)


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


@kernel
def _trace_route(arcs: Arcs, chosen: Flags, source: int, target: int) -> tuple[Ints, Ints]:
    """Walk the chosen arcs depth first. With every constraint met, the target is reached."""
    seen = np.zeros(len(arcs.starts) - 1, np.bool_)
    nodes = np.empty(len(seen), np.int32)
    edges = np.empty(len(seen), np.int32)
    nodes[0], depth = source, 0
    while nodes[depth] != target:
        node = nodes[depth]
        seen[node] = True
        for arc in range(arcs.starts[node], arcs.starts[node + 1]):
            if chosen[arc] and not seen[arcs.heads[arc]]:
                edges[depth] = arcs.edges[arc]
                nodes[depth + 1] = arcs.heads[arc]
                depth += 1
                break
        else:
            depth -= 1
    return nodes[: depth + 1].copy(), edges[:depth].copy()
