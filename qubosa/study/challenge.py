"""The challenge: one tour, one budget of steps, and a score for each choice of T0 and α."""

from collections.abc import Iterator
from functools import cached_property
from itertools import product
from statistics import fmean
from typing import NamedTuple

from qubosa.anneal.methods.tour.chain import TourEngine
from qubosa.anneal.methods.tour.tables import tour_tables
from qubosa.anneal.schedule import Schedule
from qubosa.network.loading import load_network
from qubosa.network.stops import random_stops
from qubosa.study.tour.exact import tour_cost
from qubosa.study.tour.problem import TourProblem

AREA, STOPS, DRAW = "helsinki", 80, 1
STEPS, RUNS = 40_000, 24
# So high that even the hottest run skips no stop, and every try has a score.
PENALTY = 1e6
T0S = (*(digit * 10.0**power for power in range(4) for digit in (1, 2, 5)), 1e4)
_FALLS = (digit / 10**power for power in (3, 4, 5) for digit in (6, 4, 2.5, 1.5, 1))
ALPHAS = (0.99, *(round(1 - fall, 6) for fall in _FALLS))


class Choice(NamedTuple):
    t0: float
    alpha: float

    @property
    def schedule(self) -> Schedule:
        return Schedule(self.t0, self.alpha, t_min=0, max_steps=STEPS)


CHOICES = tuple(Choice(*pair) for pair in product(T0S, ALPHAS))


class Challenge:
    """The seeds are fixed, so a choice has one score, and everyone shares those that are known."""

    def __init__(self) -> None:
        self.scores: dict[Choice, float] = {}

    @cached_property
    def problem(self) -> TourProblem:
        network = load_network(AREA)
        return TourProblem(network, random_stops(network, STOPS, DRAW))

    def score(self, *choices: Choice) -> Iterator[float]:
        """Add the mean gap of each choice to `scores`, yielding the share that is done."""
        problem = self.problem
        while not problem.exact.known.proven:
            yield from (0.0 for _ in problem.exact.rounds(60))
        tables = tour_tables(problem.model.table, PENALTY)
        for done, choice in enumerate(choices):
            # Not after the last, or a finished try would queue again only to say so.
            if done:
                yield done / len(choices)
            if choice not in self.scores:
                # Bare engines: a Run would spend as long on planning and decoding as on its steps.
                runs = [TourEngine(tables, choice.schedule, seed) for seed in range(RUNS)]
                for run in runs:
                    run.advance(STEPS)
                # The last tour counts, not the best on the way, so a run that ends hot loses.
                lengths = (tour_cost(tables.table, run.ring.order.tolist()) for run in runs)
                self.scores[choice] = problem.gap(fmean(lengths))
