"""Figure 1: two routes of equal cost, and a run of the paper's method that finds each."""

from functools import cache
from itertools import count

from qubosa.anneal.result import Result
from qubosa.anneal.run import solve
from qubosa.network.builder import Segment, StreetsBuilder
from qubosa.network.model import Network
from qubosa.study.route.problem import RouteProblem

POSITIONS = {"s": (0, 0), "1": (1, 1.4), "2": (3, 1.4), "3": (2, 0), "4": (2, -1.4), "t": (4, 0)}
EDGES = (
    ("s", "3", 5),
    ("3", "t", 6),
    ("s", "4", 7),
    ("4", "t", 4),
    ("s", "1", 2),
    ("1", "2", 6),
    ("1", "3", 4),
    ("2", "3", 3),
    ("2", "t", 5),
    ("3", "4", 3),
)
TIED_ROUTES = (("s", "3", "t"), ("s", "4", "t"))


@cache
def tie_problem() -> RouteProblem:
    """Return a graph of our own, with the two routes and the cost that the paper's text gives."""
    builder = StreetsBuilder("Two shortest routes")
    for node, point in POSITIONS.items():
        builder.add_node(node, point)
    for edge in EDGES:
        builder.add_segment(Segment(*edge))
    return RouteProblem(Network(builder.build(geographic=False)), "s", "t")


@cache
def find_tied_routes() -> tuple[Result, ...]:
    """Return for each route the first run, by seed, that reached it from a longer start."""
    problem = tie_problem()
    found: dict[tuple[object, ...], Result] = {}
    seeds = count()
    while not all(route in found for route in TIED_ROUTES):
        result = solve(problem.network, problem.source, problem.target, "paper", next(seeds))
        if result.best_step:
            found.setdefault(tuple(result.nodes), result)
    return tuple(found[route] for route in TIED_ROUTES)
