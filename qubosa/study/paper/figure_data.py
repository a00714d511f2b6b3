"""What Figures 1 to 3 draw, as one row for each edge."""

from collections.abc import Sequence

from qubosa.anneal.result import Result
from qubosa.network.model import Network
from qubosa.study.route.problem import RouteProblem
from qubosa.study.route.verdict import judge

Rows = list[dict[str, object]]


def tie_rows(results: Sequence[Result]) -> Rows:
    """Figure 1: the whole graph, once for each run."""
    return [
        _edge_row(result.model.network, edge)
        | {"seed": result.seed, "annealed": int(edge in result.decoded.edges)}
        for result in results
        for edge in range(result.model.network.edge_count)
    ]


def street_rows(network: Network) -> Rows:
    """Figure 2a: every street. The outlines of countries are not the user's data."""
    return [_edge_row(network, edge) for edge in range(network.edge_count)]


def network_rows(problem: RouteProblem) -> Rows:
    """Figure 2b: every street, and the two ends."""
    ends = {"source": problem.source, "target": problem.target}
    return [row | ends for row in street_rows(problem.network)]


def route_rows(problem: RouteProblem, result: Result) -> Rows:
    """Figure 3: Dijkstra's edges in their order, then the other edges that the run has on."""
    shortest = dict.fromkeys(problem.shortest.route.route_edges.tolist())
    annealed = dict.fromkeys(result.decoded.edges.tolist())
    run = {
        "method": result.plan.method.name,
        "start": result.plan.start,
        "seed": result.seed,
        "outcome": judge(problem, result).outcome,
    }
    return [
        _edge_row(problem.network, edge)
        | {"annealed": int(edge in annealed), "dijkstra": int(edge in shortest), **run}
        for edge in shortest | annealed
    ]


def _edge_row(network: Network, edge: int) -> dict[str, object]:
    points = ", ".join(f"{x} {y}" for x, y in network.edge_shape(edge).tolist())
    return {
        "u": network.node_ids[network.tails[edge]],
        "v": network.node_ids[network.heads[edge]],
        "cost": float(network.costs[edge]),
        "unit": network.unit,
        "geometry": f"LINESTRING ({points})",
    }
