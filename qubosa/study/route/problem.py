"""A network, two ends, and the answer that runs are judged against."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from qubosa.anneal.plan import Plan, plan_run
from qubosa.anneal.result import Result
from qubosa.anneal.settings import Settings
from qubosa.checks import LARGEST_NUMBER
from qubosa.clock import compute_clock
from qubosa.formatting import format_cost, format_seconds
from qubosa.network.model import Network
from qubosa.network.streets import NodeId
from qubosa.qubo.decoding import Decoded
from qubosa.qubo.model import Qubo, build_qubo
from qubosa.qubo.penalty import paper_penalty
from qubosa.study import protocol
from qubosa.study.drawing import Mark, Sketch, Track, Waypoint, way_figures
from qubosa.study.protocol import Reference, Table, stored_node
from qubosa.study.route import verdict
from qubosa.study.verdict import ended_elsewhere

if TYPE_CHECKING:
    import networkx as nx

DIJKSTRA = "networkx.dijkstra_path"
ENDS = ("source", "target")
TIMING_RUNS = 100
# Only networks of tens of thousands of nodes reach this before their 100 runs.
LONGEST_TIMING_SECONDS = 5.0

_graphs: "WeakKeyDictionary[Network, nx.DiGraph]" = WeakKeyDictionary()


class Shortest(NamedTuple):
    """Dijkstra's route, and the time of the one call that found it."""

    route: Decoded
    seconds: float


class Timing(NamedTuple):
    mean_seconds: float
    runs: int


@dataclass(frozen=True, eq=False)
class RouteProblem(protocol.Problem):
    kind, best_answer = "route", "shortest route"
    timed = True

    network: Network
    source: NodeId
    target: NodeId

    @classmethod
    def of_model(cls, model: Qubo) -> "RouteProblem":
        return cls(model.network, model.source, model.target)

    @property
    def title(self) -> str:
        return f"{self.network.name}: from {self.source} to {self.target}"

    def _plan(self, settings: Settings) -> Plan:
        return plan_run(build_qubo(self.network, self.source, self.target), settings)

    def model_rows(self, model: Qubo) -> Table:
        penalty = format_cost(model.penalty, model.unit) if model.variables.has_penalty else "none"
        return [
            ("Formulation", model.formulation),
            ("Variables", f"{model.size:,} ({model.variables.describe_variables()})"),
            ("Entries of Q", f"{model.matrix.count_nonzero():,} that are not zero"),
            ("Penalty λ", penalty),
        ]

    def penalty_slider(self, plan: Plan) -> tuple[float, float]:
        route = plan.model.known_cost or self.network.typical_cost
        return route / 100, 5 * route

    def penalty_range(self) -> tuple[float, float]:
        optimum = self.optimum or self.network.typical_cost
        high = max(2 * paper_penalty(self.network), 8 * optimum)
        return min(optimum, LARGEST_NUMBER) / 8, min(high, LARGEST_NUMBER)

    def challenge_settings(self) -> Settings:
        # With these moves a poor run gives a longer route, and not none at all.
        return Settings("block", start="route", moves="blocks", max_steps=40_000)

    def penalty_landmarks(self) -> tuple[dict[str, float], str]:
        marks = {"half the route": self.optimum / 2, "paper's Σc": paper_penalty(self.network)}
        half, total = (format_cost(value, self.network.unit) for value in marks.values())
        return marks, (
            f"The model is right for λ above half the shortest route, {half}; Σc is {total}. "
            "It is the sum of all costs, and the paper's λ."
        )

    @cached_property
    def shortest(self) -> Shortest:
        # Built first, for its plain messages on unknown and unreachable ends.
        model = build_qubo(self.network, self.source, self.target)
        indexes, seconds = self._run_dijkstra()
        nodes = [self.network.node_ids[index] for index in indexes]
        return Shortest(model.decode(model.encode(nodes)), seconds)

    @property
    def optimum(self) -> float:
        """c_P, the cost of the shortest route."""
        return self.shortest.route.cost

    @cached_property
    def dijkstra_timing(self) -> Timing:
        """The paper's t_D: the mean of 100 calls on a graph that is already built."""
        total, runs = self.shortest.seconds, 1
        while runs < TIMING_RUNS and total < LONGEST_TIMING_SECONDS:
            total += self._run_dijkstra()[1]
            runs += 1
        return Timing(total / runs, runs)

    @property
    def baseline_seconds(self) -> float:
        return self.dijkstra_timing.mean_seconds

    @property
    def reference(self) -> Reference:
        return Reference("Dijkstra", self.optimum, proven=True)

    def reference_note(self) -> str:
        timing = self.dijkstra_timing
        return (
            f"The shortest route costs {format_cost(self.optimum, self.network.unit)}. R is TTS "
            f"over {format_seconds(timing.mean_seconds)}, the mean of {timing.runs} calls of "
            f"{DIJKSTRA}."
        )

    def proves_best(self, result: Result) -> bool:
        return result.proven

    judge, describe_state = verdict.judge, verdict.describe_state

    def rival_table(self, result: Result, cold: Result | None = None) -> Table:
        rows = [("", "Cost", "Edges", "Gap", "Compute time")]
        runs = {"Annealed": (result.decoded, result.seconds), "Dijkstra": self.shortest}
        for name, (route, seconds) in runs.items():
            cost, edges = format_cost(route.cost, self.network.unit), f"{len(route.route_edges):,}"
            cells = (cost, edges) if route.valid else ("no route", "–")
            rows.append((name, *cells, self.describe_gap(route.cost), format_seconds(seconds)))
        return rows

    def place_marks(self) -> list[Mark]:
        return end_marks(self.network, self.source, self.target)

    def reference_marks(self) -> list[Mark]:
        cost = format_cost(self.optimum, self.network.unit)
        return [Mark("dijkstra", "Dijkstra", cost, edges=self.shortest.route.edges)]

    @staticmethod
    def state_marks(state: Decoded) -> list[Mark]:
        if state.valid:
            return [Mark("annealed", "Annealed route", edges=state.edges)]
        broken = Mark("broken", "Broken node", nodes=np.flatnonzero(state.violations))
        return [Mark("failed", "Failed", edges=state.edges), *[broken] * (state.kind == "broken")]

    def result_marks(self, result: Result) -> list[Mark]:
        first, *others = self.state_marks(result.decoded)
        if result.valid and not result.best_step:
            first = first._replace(label="Its random start")
        elif result.valid and not result.plan.method.needs_heat:
            first = first._replace(label="Route found")
        last = [Mark("last", "Where it ended", edges=result.final.edges)] * ended_elsewhere(result)
        return [*last, first, *others]

    @staticmethod
    def sketch(state: Decoded) -> Sketch:
        return Sketch(np.flatnonzero(state.violations), state.edges)

    def edges_taken(self, state: Decoded) -> tuple[int, ...]:
        return tuple(state.route_edges.tolist()) if state.valid else ()

    def document(self) -> dict[str, Any]:
        return {end: self.network.index_of(node) for end, node in self.question.items()}

    @classmethod
    def from_document(cls, network: Network, document: Mapping[str, Any]) -> "RouteProblem":
        return cls(network, *(stored_node(network, f"The {end}", document[end]) for end in ENDS))

    @property
    def question(self) -> dict[str, Any]:
        ids, number = self.network.node_ids, self.network.index_of
        return {end: ids[number(getattr(self, end))] for end in ENDS}

    def figures(self, result: Result) -> dict[str, Any]:
        return way_figures(result.decoded) | super().figures(result)

    def rival_figures(self, result: Result) -> dict[str, Any]:
        route, seconds = self.shortest
        return {
            "dijkstra_cost": route.cost,
            "dijkstra_nodes": route.nodes,
            "dijkstra_seconds": seconds,
        }

    def tracks(self, result: Result) -> list[Track]:
        exact = Track("dijkstra", "Dijkstra", self.shortest.route, {"method": DIJKSTRA})
        return [Track("annealed", f"Annealed: {result.plan.label}", result.decoded, {}), exact]

    def waypoints(self, result: Result) -> list[Waypoint]:
        return [Waypoint(end, end, node, {}) for end, node in self.document().items()]

    def _run_dijkstra(self) -> tuple[list[int], float]:
        import networkx as nx

        graph = dijkstra_graph(self.network)
        ends = self.network.index_of(self.source), self.network.index_of(self.target)
        began = compute_clock()
        indexes = nx.dijkstra_path(graph, *ends)
        return indexes, compute_clock() - began


def end_marks(network: Network, source: NodeId | None, target: NodeId | None) -> list[Mark]:
    return [
        Mark(end, end.title(), nodes=[] if node is None else [network.index_of(node)])
        for end, node in zip(ENDS, (source, target), strict=True)
    ]


def route_problem(network: Network, source: NodeId, target: NodeId) -> "RouteProblem":
    """Ask for the shortest route between two nodes.

    Parameters
    ----------
    network
        A network from `load_network`.
    source, target
        The ids of the nodes where the route starts and ends.

    Returns
    -------
    Problem
        Its reference is Dijkstra's route.

    Examples
    --------
    >>> net = qubosa.load_network("helsinki-blocks")
    >>> round(qubosa.route_problem(net, 1380411608, 25345665).anneal().cost)
    395
    """
    return RouteProblem.of_model(build_qubo(network, source, target))


def shortest_route(network: Network, source: NodeId, target: NodeId) -> Decoded:
    """Find the exact answer with networkx's Dijkstra. No annealer ever sees it.

    Parameters
    ----------
    network
        A network from `load_network`.
    source, target
        The ids of the nodes where the route starts and ends.

    Returns
    -------
    Decoded
        The route, with its `nodes` and `cost`.

    Examples
    --------
    >>> net = qubosa.load_network("helsinki-blocks")
    >>> round(qubosa.shortest_route(net, 1380411608, 25345665).cost)
    395
    """
    return RouteProblem(network, source, target).shortest.route


def dijkstra_graph(network: Network) -> "nx.DiGraph":
    """Return the network on its node numbers, each arc paying for the node it enters."""
    import networkx as nx

    if network not in _graphs:
        arcs = network.arcs
        costs = arcs.costs + network.node_costs[arcs.heads]
        graph = nx.DiGraph()
        graph.add_nodes_from(range(network.node_count))
        graph.add_weighted_edges_from(
            zip(arcs.tails.tolist(), arcs.heads.tolist(), costs.tolist(), strict=True)
        )
        _graphs[network] = graph
    return _graphs[network]
