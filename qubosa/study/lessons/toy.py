"""Simulated annealing on five nodes, keeping all that each step looked at."""

import math
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from qubosa.arrays import Bits, Floats
from qubosa.qubo.model import Qubo, build_qubo
from qubosa.study.anatomy import five_node_problem, landscape
from qubosa.study.route.problem import RouteProblem

PENALTY = 5.0
# The longest of the three direct routes. Every single flip from it goes uphill.
START = ("s", "a", "c", "t")
T0_STOPS = (0.2, 0.5, 1.0, 2.0, 3.0, 5.0, 8.0, 12.0, 20.0)
T0, ALPHA, T_MIN = 8.0, 0.9995, 0.1
# More than the hottest run takes.
MOST_STEPS = 11_000


class Step(NamedTuple):
    """One turn of the loop. A state is a number, whose binary digits are the bits."""

    temperature: float
    state: int
    best: int
    variable: int
    change: float
    draw: float

    @property
    def proposal(self) -> int:
        return self.state ^ (1 << self.variable)

    @property
    def chance(self) -> float:
        return math.exp(-max(self.change, 0.0) / self.temperature)

    @property
    def accepted(self) -> bool:
        return self.draw < self.chance

    @property
    def next_state(self) -> int:
        return self.proposal if self.accepted else self.state

    @property
    def next_best(self) -> int:
        return min(self.best, self.next_state, key=energy_of)

    @property
    def lines(self) -> tuple[int, ...]:
        """The lines of the listing that it passes."""
        decision = (6,) if self.change < 0 else (7, 8) if self.accepted else (7,)
        return (2, 3, 4, 5, *decision, 9, *((10,) if self.next_best != self.best else ()), 11)


class Moment(NamedTuple):
    """A place in a run: the step's number from 1, and the line that has just been carried out."""

    number: int
    line: int


BEGINNING = Moment(1, 1)
RETURN_LINE = 12


@cache
def toy_problem() -> RouteProblem:
    return five_node_problem()


@cache
def toy_model() -> Qubo:
    problem = toy_problem()
    return build_qubo(problem.network, problem.source, problem.target, PENALTY)


def bits_of(state: int) -> Bits:
    return (state >> np.arange(toy_model().size) & 1).astype(np.int8)


def energy_of(state: int) -> float:
    return float(_energies()[state])


@lru_cache(maxsize=16)
def toy_run(t0: float, seed: int) -> tuple[Step, ...]:
    """Return every step. A seed proposes the same bits and draws the same numbers at any T0."""
    model, random = toy_model(), np.random.default_rng(seed)
    variables = random.integers(model.size, size=MOST_STEPS).tolist()
    draws = random.random(MOST_STEPS).tolist()
    state = best = int(model.encode(START) @ 2 ** np.arange(model.size))
    steps, temperature = [], t0
    for variable, draw in zip(variables, draws, strict=True):
        if temperature <= T_MIN:
            break
        change = energy_of(state ^ (1 << variable)) - energy_of(state)
        steps.append(step := Step(temperature, state, best, variable, change, draw))
        state, best, temperature = step.next_state, step.next_best, ALPHA * temperature
    return tuple(steps)


def next_line(steps: tuple[Step, ...], now: Moment) -> Moment:
    later = [line for line in steps[now.number - 1].lines if line > now.line]
    if later:
        return Moment(now.number, later[0])
    return Moment(now.number + 1, 2) if now.number < len(steps) else ending(steps)


def next_decision(steps: tuple[Step, ...], now: Moment) -> Moment:
    """Go on until a flip has been taken or refused."""
    while (now := next_line(steps, now)).line != RETURN_LINE:
        if now.line in (6, 8) or (now.line == 7 and not steps[now.number - 1].accepted):
            break
    return now


def ending(steps: tuple[Step, ...]) -> Moment:
    return Moment(len(steps), RETURN_LINE)


def same_place(steps: tuple[Step, ...], now: Moment) -> Moment:
    """Return the nearest thing to a moment of another run, which may have branched otherwise."""
    if now.line == RETURN_LINE or now.number > len(steps):
        return ending(steps)
    if now.line in (6, 7, 8):
        return next_decision(steps, Moment(now.number, 5))
    return Moment(now.number, max(n for n in (1, *steps[now.number - 1].lines) if n <= now.line))


@cache
def _energies() -> Floats:
    states = landscape(toy_model())
    return states.costs + PENALTY * states.violations
