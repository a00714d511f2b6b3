"""The graphs and ends that stand in for the paper's, which are not published."""

from contextlib import suppress

import shapely

from qubosa.errors import EndsError, QubosaError
from qubosa.network.area import Area
from qubosa.network.download.presets import QUERETARO
from qubosa.network.model import Network
from qubosa.network.snapping import nearest_node
from qubosa.network.synthetic import synthetic_network
from qubosa.study.pairs import far_pairs
from qubosa.study.route.problem import RouteProblem

WEIGHTS = (1, 10)
# Two outlines of one district share at least this much of the ground that they cover together.
SAME_GROUND = 0.7


def synthetic_problem(n: int, k: float, seed: int = 0) -> RouteProblem:
    """Return a graph of Algorithm A1 with far ends; nodes 1 and n are too often neighbours."""
    return example_problem(synthetic_network(n, k, weights=WEIGHTS, seed=seed), seed=seed)


def example_problem(network: Network, area: Area | None = None, *, seed: int = 0) -> RouteProblem:
    """Route between the area's own example ends, or else between two nodes far apart."""
    places = (area and area.ends) or (QUERETARO.ends if is_queretaro(network) else None)
    if places:
        with suppress(QubosaError):  # a file may have no street near these places
            problem = RouteProblem(network, *(nearest_node(network, *place) for place in places))
            if has_route(problem):
                return problem
    return RouteProblem(network, *next(far_pairs(network, seed)))


def has_route(problem: RouteProblem) -> bool:
    try:
        return bool(problem.shortest.route.nodes)
    except EndsError:
        return False


def two_way(problem: RouteProblem) -> RouteProblem:
    """Ignore one-way streets, as the paper does and its formulation must."""
    if not problem.network.directed:
        return problem
    return RouteProblem(problem.network.variant(directed=False), problem.source, problem.target)


def is_queretaro(network: Network) -> bool:
    """Whether these streets cover the paper's district. A name cannot tell: files have any."""
    if not network.geographic:
        return False
    ours = shapely.box(*network.positions.min(axis=0), *network.positions.max(axis=0))
    district = QUERETARO.boundary.envelope
    shared = ours.intersection(district).area if ours.area else 0.0
    return bool(shared >= SAME_GROUND * (ours.area + district.area - shared))
