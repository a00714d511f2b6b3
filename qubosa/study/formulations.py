"""The formulations side by side on one problem: their sizes, and what one flip does."""

from typing import NamedTuple

import numpy as np

from qubosa.arrays import Bits
from qubosa.qubo.cycle import Cycle
from qubosa.qubo.decoding import Decoded
from qubosa.qubo.model import Qubo, build_qubo
from qubosa.study.route.problem import RouteProblem

COMPARED = ("degree", "flow", "cycle")


class Flip(NamedTuple):
    variable: int
    after: Decoded
    change: float


def compared_models(problem: RouteProblem, penalty: float | None) -> list[Qubo]:
    network, ends = problem.network, (problem.source, problem.target)
    return [
        build_qubo(network, *ends, None if name == Cycle.name else penalty, formulation=name)
        for name in COMPARED
    ]


def coefficient_range(model: Qubo) -> tuple[float, float] | None:
    """Return the sizes of the smallest and the largest entry that is not zero."""
    sizes = np.abs(model.matrix.data)
    return (float(sizes.min()), float(sizes.max())) if len(sizes) else None


def switch_off(problem: RouteProblem, model: Qubo, place: int) -> Flip | None:
    """From the shortest route, make the cheapest single flip that switches off its nth edge.

    None if no bit does that: in the cycle formulation, an edge that every route must take.
    """
    route = problem.shortest.route
    bits, edge = model.encode(route.nodes), int(route.route_edges[place])
    flips = []
    for variable in _bits_of(model, bits, edge):
        after = model.decode(bits ^ (np.arange(model.size) == variable))
        flips.append(Flip(variable, after, after.energy - route.cost))
    return min(flips, key=lambda flip: flip.change, default=None)


def _bits_of(model: Qubo, bits: Bits, edge: int) -> list[int]:
    if isinstance(model.variables, Cycle):
        starts, edges = model.variables.basis
        return (np.searchsorted(starts, np.flatnonzero(edges == edge), "right") - 1).tolist()
    if model.formulation == "flow":
        return np.flatnonzero((model.network.arcs.edges == edge) & (bits == 1)).tolist()
    return [model.network.node_count + edge]
