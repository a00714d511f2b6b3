"""What a state is: a route, a route with stray loops, or broken."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np

from qubosa.arrays import Flags, Ints
from qubosa.compiled import kernel
from qubosa.display import presenter
from qubosa.network.model import Arcs, Network
from qubosa.network.streets import NodeId

if TYPE_CHECKING:
    import folium

VALID_KINDS = ("route", "tour", "valid")


class Reading:
    """What the states of all problems have in common."""

    kind: str
    length_energy: float
    penalty_energy: float

    @property
    def valid(self) -> bool:
        return self.kind in VALID_KINDS

    @property
    def energy(self) -> float:
        return self.length_energy + self.penalty_energy

    @property
    def cost(self) -> float:
        return self.length_energy if self.valid else math.inf


@dataclass(frozen=True, eq=False, repr=False)
class Decoded(Reading):
    """A state of the bits, read as streets. `Qubo.decode` makes one, so you never need to.

    Attributes
    ----------
    kind
        "route", "loops" (a route with stray loops beside it) or "broken".
    valid, nodes, cost
        Only the kind "route" is valid. Any other has no nodes, and an infinite cost.
    energy, length_energy, penalty_energy
        The energy, and the two parts that add up to it.
    broken_nodes
        The ids of the nodes whose constraint fails.
    edges, route_edges, stray_edges
        The numbers of the edges that are on: all, those of the route in order, and the others.

    Examples
    --------
    >>> net = qubosa.synthetic_network(8, 3)
    >>> model = qubosa.build_qubo(net, 1, 8)
    >>> nothing_on = model.decode([0] * model.size)
    >>> nothing_on.kind, sorted(nothing_on.broken_nodes)
    ('broken', [1, 8])
    """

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
    # The source and the target, as node numbers.
    ends: tuple[int, int] | None = None

    def __repr__(self) -> str:
        return f"<Decoded: {self.kind}, {len(self.edges):,} edges on, energy {self.energy:g}>"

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

    def map(self) -> "folium.Map":
        """Return a folium map of this state and Dijkstra's route. It needs no internet."""
        return presenter().map_state(self)


def read_streets(network: Network, edges: Ints, source: int, target: int) -> Decoded:
    """Judge streets alone, with no penalty: what goes into a node must come out of it."""
    tails, heads, size = network.tails[edges], network.heads[edges], network.node_count
    balance = np.bincount(np.append(tails, target), minlength=size)
    balance -= np.bincount(np.append(heads, source), minlength=size)
    violations = (balance**2 if network.directed else balance % 2).astype(np.int32)
    passed = np.append(tails, heads)
    passed = passed[(passed != source) & (passed != target)]
    length = float(network.costs[edges].sum() + network.node_costs[passed].sum() / 2)
    chosen = np.isin(network.arcs.edges, edges)
    return classify(network, violations, length, chosen, edges, source, target, 0.0)


def classify(
    network: Network,
    violations: Ints,
    length: float,
    chosen_arcs: Flags,
    edges: Ints,
    source: int,
    target: int,
    penalty: float,
) -> Decoded:
    """Find the route among the chosen arcs, unless a constraint is broken."""
    broken, ends = int(violations.sum()), (source, target)
    if broken:
        nothing = np.empty(0, np.int32)
        return Decoded(
            network, "broken", length, penalty * broken, violations, edges, nothing, nothing, ends
        )
    nodes, route_edges = _trace_route(network.arcs, chosen_arcs, source, target)
    kind: Literal["route", "loops"] = "route" if len(route_edges) == len(edges) else "loops"
    return Decoded(network, kind, length, 0.0, violations, edges, nodes, route_edges, ends)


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
