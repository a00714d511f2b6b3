"""The streets that the course anneals, and what a state on them amounts to."""

from functools import cache, lru_cache

from qubosa.anneal.run import Run
from qubosa.anneal.settings import Settings
from qubosa.anneal.trace import Recording, record
from qubosa.formatting import format_count
from qubosa.network.catalog import BUNDLED
from qubosa.network.loading import load_network
from qubosa.qubo.decoding import Decoded
from qubosa.study.paper.problems import example_problem
from qubosa.study.problem import Problem

CITY = next(area for area in BUNDLED if area.key == "helsinki")


@cache
def city_problem() -> Problem:
    return example_problem(load_network(CITY), CITY)


@lru_cache(maxsize=64)
def city_run(settings: Settings) -> Recording:
    """A whole class asks for the same few runs, so each is made once."""
    return record(Run(city_problem().plan(settings)))


def describe_state(problem: Problem, state: Decoded) -> str:
    if state.kind == "loops":
        return "a route with stray loops"
    if state.valid:
        return "a longer route" if problem.gap(state.cost) else "the shortest route"
    if not len(state.edges):
        return "no route, every street off"
    return f"no route, {format_count(len(state.broken_nodes), 'broken crossing')}"
