"""The `block` method's automatic values."""

import numpy as np

from qubosa.anneal.engine import Engine
from qubosa.anneal.method import EXTENSION, Method
from qubosa.anneal.methods.block.engine import BlockEngine
from qubosa.anneal.methods.block.tables import block_tables, closed_nodes, is_unmapped
from qubosa.anneal.schedule import Cooling, Schedule
from qubosa.checks import LARGEST_NUMBER
from qubosa.qubo.model import Qubo
from qubosa.qubo.penalty import breadth_first

# A step costs about as much as pricing this many edges, plus those of its block. Each bit gets
# the same work, so that the time of a run grows with the map as Dijkstra's does.
STEP_OVERHEAD = 40
WORK_PER_BIT = 26_000
# Two broken nodes on a road of h edges meet after about h² moves.
STEPS_PER_MEETING = 150
FEWEST_STEPS = 20_000
MOST_STEPS = 10**7
MOST_NODES_SOLVED = 4000
# Broken nodes stop appearing at about T = λ/7. That must still be hot enough for them to meet.
PENALTY_PER_T0 = 2.5
# Under this share of a typical edge the chain only descends, for about a seventh of its steps.
ZERO_SHARE = 1 / 30
LAST_SHARE = ZERO_SHARE / 2.5
# On a network with no map, a run takes this many times the steps.
UNMAPPED_PATIENCE = 4
# A route that stays whole has no broken nodes to join. It needs only the heat to cross a block,
# which is this many typical edges, and a λ at which it never breaks.
ROUTE_HEAT, ROUTE_PENALTY_PER_T0 = 8, 25


class Block(Method):
    name = "block"
    summary = "Real annealing: one state cools slowly, by street moves and block moves."
    origin = EXTENSION
    written_for = ("degree",)
    starts = ("bits", "route")
    moves = ("detours", "blocks", "streets")
    step_seconds = 1e-7

    def __init__(self, start: str = "bits", moves: str = "detours") -> None:
        self._moves = moves
        # Street moves alone can change a route only by breaking it.
        self._keeps_route = start == "route" and moves != "streets"

    def set_up_for(self, start: str, moves: str | None) -> Method:
        return Block(start, moves or self._moves)

    def penalty(self, model: Qubo) -> float:
        heat = max(_melting_heat(model), self._first_heat(model))
        factor = ROUTE_PENALTY_PER_T0 if self._keeps_route else PENALTY_PER_T0
        return min(factor * heat, LARGEST_NUMBER)

    def cooling(self, model: Qubo) -> Cooling:
        tables = block_tables(model.network)
        block = len(tables.block_edges) / len(tables.block_starts)
        work = max(WORK_PER_BIT * model.size / (STEP_OVERHEAD + block), FEWEST_STEPS)
        if is_unmapped(model.network):
            work *= UNMAPPED_PATIENCE
        steps = min(max(round(work), STEPS_PER_MEETING * model.fewest_edges**2), MOST_STEPS)
        return Cooling(self._first_heat(model), LAST_SHARE * model.network.typical_cost, steps)

    def _first_heat(self, model: Qubo) -> float:
        if self._keeps_route:
            return ROUTE_HEAT * model.network.typical_cost
        return _melting_heat(model)

    def zero_below(self, model: Qubo) -> float:
        return ZERO_SHARE * model.network.typical_cost

    def descent_steps(self, model: Qubo) -> int:
        return 5 * model.size if self._keeps_route else super().descent_steps(model)

    def within_reach(self, model: Qubo) -> bool:
        return model.network.node_count <= MOST_NODES_SOLVED

    def engine(self, model: Qubo, schedule: Schedule, seed: int, start: str) -> Engine:
        return BlockEngine(model, schedule, seed, self.zero_below(model), start, self._moves)


def _melting_heat(model: Qubo) -> float:
    """Return a T at which a broken node can wander from the source to the target.

    On a tree it must climb the whole route's cost. The more blocks, the more ways there are.
    """
    network = model.network
    blocks_per_node = min(max(network.edge_count / network.node_count - 1, 0.0), 0.5)
    return float(max(_known_cost(model) / (1 + 4 * blocks_per_node), 4 * network.typical_cost))


def _known_cost(model: Qubo) -> float:
    """Return the cost of a route of few edges that, if it can, avoids the closed nodes."""
    network, arcs = model.network, model.network.arcs
    if model.known_cost <= network.total_cost:
        return model.known_cost
    ends = model.source_index, model.target_index
    barred = closed_nodes(network)[arcs.heads] & (arcs.heads != model.target_index)
    open_arcs = arcs._replace(heads=np.where(barred, arcs.tails, arcs.heads))
    return min(model.known_cost, breadth_first(open_arcs, network.node_costs, *ends)[0])
