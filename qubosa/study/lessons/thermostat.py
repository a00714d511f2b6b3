"""A run of `block` that never cools by itself: its temperature is set from outside."""

import math
from collections import deque
from collections.abc import Iterable

import numpy as np

from qubosa.anneal.run import Run
from qubosa.anneal.schedule import MAX_STEPS
from qubosa.anneal.settings import Settings
from qubosa.qubo.decoding import Decoded
from qubosa.study.problem import Problem

COLDEST, HOTTEST = 1.0, 10_000.0
PENALTY = 3000.0
TICK_SECONDS = 0.1
STEPS_A_TICK = 3000
# It rests this long after the last change, so that a forgotten tab costs nothing.
TICKS_HELD = 200
TICKS_KEPT = 900

_MELT = (HOTTEST,) * 10
# A temperature for each tick. Both ways of cooling melt first, so neither depends on the past.
PROGRAMMES = {
    "Melt": _MELT,
    "Quench": (*_MELT, COLDEST),
    "Cool with care": (*_MELT, *np.geomspace(HOTTEST, COLDEST, 140).tolist()),
}


class Thermostat:
    def __init__(self, problem: Problem, seed: int = 0) -> None:
        held = math.nextafter(1, 0)
        settings = Settings("block", HOTTEST, held, PENALTY, MAX_STEPS, t_min=0.0, seed=seed)
        self._run = Run(problem.plan(settings))
        self._coming: deque[float] = deque()
        self.temperature = HOTTEST
        self.state = self._read_state()
        # Temperature and energy after each tick, oldest first.
        self.trail = deque([(HOTTEST, self.state.energy)], maxlen=TICKS_KEPT)

    @property
    def running(self) -> bool:
        return bool(self._coming)

    def follow(self, temperatures: Iterable[float]) -> None:
        """Take these temperatures, a tick each, and then hold the last."""
        self._coming = deque(min(max(heat, COLDEST), HOTTEST) for heat in temperatures)
        self._coming.extend([self._coming[-1]] * TICKS_HELD)
        self.temperature = self._coming[0]

    def advance(self, ticks: int) -> None:
        for _ in range(min(ticks, len(self._coming))):
            self.temperature = self._run.progress["temperature"] = self._coming.popleft()
            self._run.advance(STEPS_A_TICK)
            self.state = self._read_state()
            self.trail.append((self.temperature, self.state.energy))

    def _read_state(self) -> Decoded:
        return self._run.plan.model.decode(self._run.engine.current_state())
