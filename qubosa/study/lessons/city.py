"""The route, the tour and the cameras that the course anneals."""

from functools import cache, lru_cache

from qubosa.anneal.run import Run
from qubosa.anneal.settings import Settings
from qubosa.anneal.trace import Recording, record
from qubosa.examples.cameras import cameras
from qubosa.network.loading import load_network
from qubosa.network.stops import random_stops
from qubosa.qubo.own.model import OWN
from qubosa.qubo.tour import TOUR
from qubosa.study.protocol import Problem
from qubosa.study.route.problem import RouteProblem
from qubosa.study.tour.problem import TourProblem

CITY = "helsinki"
# Chosen for a clear picture. Other ends need no heat, or stay in a local minimum in spite of it.
ENDS = 1371624206, 313962118
STOPS, DRAW = 150, 8
# Each proof takes about a second.
PROOF_SECONDS = 600
# By kind of problem: its page, and the part of a link that asks for it.
LINKS: dict[str, tuple[str, dict[str, object]]] = {
    "route": ("", {"from": ENDS[0], "to": ENDS[1]}),
    TOUR: ("tour", {"random": STOPS, "draw": DRAW}),
    OWN: ("own", {"problem": "cameras"}),
}


@cache
def city_problem() -> RouteProblem:
    return RouteProblem(load_network(CITY), *ENDS)


@cache
def city_tour() -> TourProblem:
    network = city_problem().network
    problem = TourProblem(network, random_stops(network, STOPS, DRAW))
    list(problem.exact.rounds(PROOF_SECONDS))
    return problem


@cache
def city_cameras() -> Problem:
    problem = cameras(city_problem().network)
    list(problem.exact_rounds(PROOF_SECONDS))
    return problem


def problem_for(settings: Settings) -> Problem:
    """A lesson's settings name their problem by its formulation, unless that is a route's."""
    others = {TOUR: city_tour, OWN: city_cameras}
    return others.get(settings.formulation or settings.method or "", city_problem)()


@lru_cache(maxsize=64)
def city_run(settings: Settings) -> Recording:
    """A whole class asks for the same few runs, so each is made once."""
    return record(Run(problem_for(settings).plan(settings)))
