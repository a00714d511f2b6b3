"""A run of `block` that never cools by itself: its temperature is set from outside."""

import math
from collections import deque
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from qubosa.anneal.run import Run
from qubosa.anneal.schedule import MAX_STEPS
from qubosa.anneal.trace import Frame, Recorder
from qubosa.qubo.decoding import Decoded
from qubosa.study.lessons.course import ROUTE
from qubosa.study.route.problem import RouteProblem

# A little colder, and `block` would take T as 0.
COLDEST, HOTTEST = 3.0, 1000.0
TICK_SECONDS = 1 / 30
STEPS_A_TICK = 1000
# It rests this long after the last change, so that a forgotten tab costs nothing.
TICKS_HELD = 600
TICKS_KEPT = 300

_HEAT = (HOTTEST,) * 30
# A temperature for each tick. Both ways of cooling heat first, so neither depends on the past.
PROGRAMMES = {
    "Heat": _HEAT,
    "Cool at once": (*_HEAT, COLDEST),
    "Cool slowly": (*_HEAT, *np.geomspace(HOTTEST, COLDEST, 420).tolist()),
}


class Thermostat:
    def __init__(self, problem: RouteProblem, seed: int = 0) -> None:
        held = math.nextafter(1, 0)
        settings = replace(ROUTE, t0=HOTTEST, alpha=held, max_steps=MAX_STEPS, seed=seed)
        self.plan = problem.plan(settings)
        self._recorder = Recorder(Run(self.plan))
        self._coming: deque[float] = deque()
        self.temperature = HOTTEST

    @property
    def frames(self) -> tuple[Frame, ...]:
        """One for each of the last ticks."""
        return self._recorder.frames

    @property
    def span(self) -> tuple[int, int]:
        """The steps that a chart of the frames should show."""
        first = self.frames[0].step
        return first, first + TICKS_KEPT * STEPS_A_TICK

    @property
    def state(self) -> Decoded:
        return self.plan.model.decode(self._recorder.run.engine.current_state())

    @property
    def running(self) -> bool:
        return bool(self._coming)

    def follow(self, temperatures: Iterable[float]) -> None:
        """Take these temperatures, a tick each, and then hold the last."""
        self._coming = deque(min(max(heat, COLDEST), HOTTEST) for heat in temperatures)
        self._coming.extend([self._coming[-1]] * TICKS_HELD)
        self.temperature = self._coming[0]

    def advance(self, ticks: int) -> None:
        recorder, run = self._recorder, self._recorder.run
        for _ in range(min(ticks, len(self._coming))):
            self.temperature = run.progress["temperature"] = self._coming.popleft()
            run.advance(STEPS_A_TICK)
            recorder.capture()
            recorder.frames = recorder.frames[-TICKS_KEPT:]
