"""The graphs and ends that stand in for the paper's, which are not published."""

from qubosa.network.area import Area
from qubosa.network.download.presets import QUERETARO
from qubosa.network.model import Network
from qubosa.network.snapping import nearest_node
from qubosa.network.synthetic import synthetic_network
from qubosa.study.pairs import far_pairs
from qubosa.study.problem import Problem

WEIGHTS = (1, 10)


def synthetic_problem(n: int, k: float, seed: int = 0) -> Problem:
    """Return a graph of Algorithm A1 with far ends; nodes 1 and n are too often neighbours."""
    return example_problem(synthetic_network(n, k, weights=WEIGHTS, seed=seed), seed=seed)


def example_problem(network: Network, area: Area | None = None, *, seed: int = 0) -> Problem:
    """Route between the area's own example ends, or else between two nodes far apart."""
    if area is None or area.ends is None:
        return Problem(network, *next(far_pairs(network, seed)))
    source, target = (nearest_node(network, *place) for place in area.ends)
    return Problem(network, source, target)


def two_way(problem: Problem) -> Problem:
    """Ignore one-way streets, as the paper does and its formulation must."""
    if not problem.network.directed:
        return problem
    return Problem(problem.network.variant(directed=False), problem.source, problem.target)


def is_queretaro(network: Network) -> bool:
    """Whether this is the paper's district, in any mode of travel."""
    return network.name.startswith(QUERETARO.title)
