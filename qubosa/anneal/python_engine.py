"""Runs a method that is written as a plain Python generator."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from qubosa.anneal.engine import Engine, Progress, new_progress, note_energy
from qubosa.anneal.schedule import COLDEST, Schedule
from qubosa.arrays import Bits
from qubosa.errors import SettingError
from qubosa.qubo.model import Model

Walk = Callable[[Any, Iterator[float], np.random.Generator], Iterator[Bits]]
# Temperatures are worked out for this many steps at a time.
CHUNK = 20_000


class StepCounter:
    """Keeps a run's progress in plain numbers, since NumPy's records are slow from Python."""

    _FIELDS = "step accepted energy best_energy best_step lowest highest origin sum squares counted"

    def __init__(self, progress: Progress, margin: float) -> None:
        self._progress, self._margin = progress, margin

    def __enter__(self) -> Any:
        vars(self).update({name: self._progress[name].item() for name in self._FIELDS.split()})
        return self

    def __exit__(self, *_: object) -> None:
        for name in self._FIELDS.split():
            self._progress[name] = getattr(self, name)

    def moved_to(self: Any, energy: float) -> bool:
        """Count an accepted step. Return whether its state is the best so far."""
        self.accepted += 1
        note_energy.py_func(self, energy, self.step)  # type: ignore[attr-defined]
        if better := energy < self.best_energy - self._margin:
            self.best_energy, self.best_step = energy, self.step
        return better


def _temperatures(schedule: Schedule) -> Iterator[float]:
    """T is never quite 0, so that a method can divide by it."""
    for first in range(0, schedule.steps, CHUNK):
        last = min(first + CHUNK, schedule.steps)
        if schedule.staged:
            yield from np.maximum(schedule.temperatures(first, last), COLDEST).tolist()
        else:
            yield from map(schedule.temperature_at, range(first, last))


class PythonEngine(Engine):
    """Takes every energy from the bits, so that a mistake in a method cannot flatter it."""

    def __init__(self, walk: Walk, model: Model, schedule: Schedule, seed: int) -> None:
        self._model, self._schedule = model, schedule
        self._states = walk(model, _temperatures(schedule), np.random.default_rng(seed))
        self._current = self._best = self._next_state()
        self.progress = new_progress(schedule.t0, model.energy(self._current))

    def advance(self, last_step: int) -> None:
        with StepCounter(self.progress[0], 0.0) as counter:
            for counter.step in range(counter.step + 1, last_step + 1):  # noqa: B020
                before, self._current = self._current, self._next_state()
                moved = not np.array_equal(before, self._current)
                if moved and counter.moved_to(self._model.energy(self._current)):
                    self._best = self._current
        taken = counter.step - self._schedule.staged
        self.progress["temperature"] = self._schedule.temperature_at(max(taken, 0))

    def current_state(self) -> Bits:
        return self._current.astype(np.int8)

    def best_state(self) -> Bits:
        return self._best.astype(np.int8)

    def _next_state(self) -> Bits:
        state = next(self._states, None)
        if state is None:
            raise SettingError("walk() must yield a first state, then one for each temperature.")
        return np.array(state)


# Its name in the releases up to 0.1.0.
PlainEngine = PythonEngine
