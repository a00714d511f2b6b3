"""The route and the tour that the course anneals."""

from functools import cache, lru_cache

from qubosa.anneal.run import Run
from qubosa.anneal.settings import Settings
from qubosa.anneal.trace import Recording, record
from qubosa.network.loading import load_network
from qubosa.network.stops import random_stops
from qubosa.qubo.tour import TOUR
from qubosa.study.protocol import Problem
from qubosa.study.route.problem import RouteProblem
from qubosa.study.tour.problem import TourProblem

CITY = "helsinki"
# Chosen for a clear picture. Other ends need no heat, or stay in a local minimum in spite of it.
ENDS = 1371624206, 313962118
STOPS, DRAW = 60, 4
# The proof takes under a second.
PROOF_SECONDS = 600


@cache
def city_problem() -> RouteProblem:
    return RouteProblem(load_network(CITY), *ENDS)


@cache
def city_tour() -> TourProblem:
    network = city_problem().network
    problem = TourProblem(network, random_stops(network, STOPS, DRAW))
    list(problem.exact.rounds(PROOF_SECONDS))
    return problem


def problem_for(settings: Settings) -> Problem:
    return city_tour() if settings.method == TOUR else city_problem()


@lru_cache(maxsize=64)
def city_run(settings: Settings) -> Recording:
    """A whole class asks for the same few runs, so each is made once."""
    return record(Run(problem_for(settings).plan(settings)))
