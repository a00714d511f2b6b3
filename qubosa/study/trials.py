"""One judged run."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple
from weakref import WeakKeyDictionary

from qubosa.anneal.randomness import MAX_SEED
from qubosa.anneal.run import Run
from qubosa.anneal.settings import Settings
from qubosa.anneal.warm_up import warm_up_for
from qubosa.clock import compute_clock
from qubosa.qubo.decoding import VALID_KINDS
from qubosa.study.protocol import Problem

REHEARSAL_STEPS = 10_000

_rehearsed: WeakKeyDictionary[Problem, set[tuple[str | None, str | None]]] = WeakKeyDictionary()


class Trial(NamedTuple):
    seed: int
    # The kind of its best state, such as "route" or "broken".
    kind: str
    energy: float
    # Infinite unless the state is valid.
    gap: float
    # The whole solve: building the QUBO, annealing and decoding.
    seconds: float
    route_edges: tuple[int, ...]

    @property
    def valid(self) -> bool:
        return self.kind in VALID_KINDS

    @property
    def optimal(self) -> bool:
        return self.gap == 0


def run_trial(problem: Problem, settings: Settings) -> Trial:
    """Solve once. Compilation is never in the time."""
    warm_up_for(problem.plan(settings))
    began = compute_clock()
    result = Run(problem.plan(settings)).finish()
    seconds, edges = compute_clock() - began, problem.edges_taken(result.decoded)
    gap = problem.gap(result.cost) if result.valid else math.inf
    return Trial(settings.seed, result.decoded.kind, result.energy, gap, seconds, edges)


def run_trials(problem: Problem, settings: Settings, numbers: Iterable[int]) -> list[Trial]:
    """Solve once for each number, which is added to the seed."""
    _rehearse(problem, settings)
    return [run_trial(problem, nth_run(settings, number)) for number in numbers]


def _rehearse(problem: Problem, settings: Settings) -> None:
    """Make a short run that is not timed, if this is the first of its kind on this problem.

    A cluster's worker gets a fresh copy of the problem with every batch. The first run on a copy
    fills the network's caches, which can take longer than the run itself.
    """
    kind, done = (settings.method, settings.formulation), _rehearsed.setdefault(problem, set())
    if kind not in done:
        run = Run(problem.plan(settings))
        run.advance(REHEARSAL_STEPS)
        run.result()
        done.add(kind)


def nth_run(settings: Settings, number: int) -> Settings:
    return replace(settings, seed=(settings.seed + number) % (MAX_SEED + 1))
