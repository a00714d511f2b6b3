"""Runs a method that is written as one step on a `State`, in plain Python or compiled by numba."""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numba
import numpy as np
from numba import types

from qubosa.anneal.couplings import fields_at, model_couplings
from qubosa.anneal.engine import Engine, new_progress, note_energy
from qubosa.anneal.python_engine import CHUNK, StepCounter
from qubosa.anneal.schedule import COLDEST, Schedule
from qubosa.arrays import Bits, Floats, Ints
from qubosa.compiled import inlined, kernel
from qubosa.qubo.model import Model

# Multiplies a bit's number into a mark, so that flips which undo each other cancel.
_SCRAMBLE = 0x2545F4914F6CDD1D


class State(NamedTuple):
    """The bits that a method's `step` works on. It keeps its energy up to date.

    Attributes
    ----------
    bits, size
        The bits, which only `flip` can change, and their number.

    Examples
    --------
    >>> class Descend(qubosa.Method):
    ...     name, summary = "descend", "Keeps only flips that lower the energy."
    ...
    ...     @staticmethod
    ...     def step(state, temperature, random):
    ...         bit = random.integers(0, state.size)
    ...         if state.change(bit) < 0:
    ...             state.flip(bit)
    >>> qubosa.register_method(Descend())
    >>> qubosa.qubo_problem([[-1, 0], [0, 2]]).anneal(method="descend").on
    [0]
    """

    bits: Bits
    size: int
    cells: Bits
    fields: Floats
    starts: Ints
    neighbours: Ints
    weights: Floats
    # One number each: the energy, and a mark that differs between any two states.
    energy: Floats
    mark: np.ndarray

    def change(self, bit: int) -> float:
        """Return ΔE: what flipping this bit would add to the energy."""
        field: float = self.fields.item(bit)
        return -field if self.cells.item(bit) else field

    def flip(self, bit: int) -> float:
        """Flip this bit, and return ΔE. To try a larger move, add these up, and flip back."""
        return _compiled_flip(*self[2:], bit)


def _flip(
    cells: Bits,
    fields: Floats,
    starts: Ints,
    neighbours: Ints,
    weights: Floats,
    energy: Floats,
    mark: np.ndarray,
    bit: int,
) -> float:
    if not 0 <= bit < len(cells):
        raise IndexError("there is no bit with this number")
    sign = 1 - 2 * cells[bit]
    change = sign * fields[bit]
    cells[bit] += sign
    for entry in range(starts[bit], starts[bit + 1]):
        fields[neighbours[entry]] += sign * weights[entry]
    energy[0] += change
    scrambled = (bit + 1) * _SCRAMBLE
    mark[0] ^= (scrambled ^ scrambled >> 29) * _SCRAMBLE
    return change


_compiled_flip, _inlined_flip = kernel(_flip), inlined(_flip)
_overload: Any = partial(numba.extending.overload_method, types.BaseNamedTuple, inline="always")


@_overload("change")
def _change_for_numba(state, bit):  # type: ignore[no-untyped-def]
    def change(state, bit):  # type: ignore[no-untyped-def]
        if not 0 <= bit < state.size:
            raise IndexError("there is no bit with this number")
        return (1 - 2 * state.cells[bit]) * state.fields[bit]

    return change if state.instance_class is State else None


@_overload("flip")
def _flip_for_numba(state, bit):  # type: ignore[no-untyped-def]
    if state.instance_class is State:
        return lambda state, bit: _inlined_flip(
            state.cells,
            state.fields,
            state.starts,
            state.neighbours,
            state.weights,
            state.energy,
            state.mark,
            bit,
        )
    return None


class StepEngine(Engine):
    def __init__(
        self,
        step: Callable[..., None],
        values: tuple[Any, ...],
        model: Model,
        schedule: Schedule,
        seed: int,
    ) -> None:
        self._step, self._values, self._schedule = step, values, schedule
        self._random = np.random.default_rng(seed)
        cells, couplings = self._random.integers(0, 2, model.size, np.int8), model_couplings(model)
        bits, energy = cells.view(), model.energy(cells)
        bits.flags.writeable = False
        totals = np.array([energy]), np.zeros(1, np.int64)
        self._state = State(
            bits, model.size, cells, fields_at(couplings, cells), *couplings[1:], *totals
        )
        self._best, self.progress = cells.copy(), new_progress(schedule.t0, energy)
        # Running sums drift, so a return to the same state must not count as a new best.
        self._margin = 1e-11 * float(np.abs(couplings.linear).max() + abs(energy))
        self._loop = None
        if hasattr(step, "py_func"):
            self._loop = _loop_for(step, tuple(map(numba.typeof, self._arguments(np.empty(0)))))

    def advance(self, last_step: int) -> None:
        progress = self.progress[0]
        for first in range(progress["step"], last_step, CHUNK):
            temperatures = self._schedule.temperatures(first, min(first + CHUNK, last_step))
            self._take(np.maximum(temperatures, COLDEST))
            progress["temperature"] = temperatures[-1]

    def _arguments(self, temperatures: Floats) -> tuple[Any, ...]:
        rest = self._best, self._margin, self.progress
        return self._state, temperatures, self._random, self._values, *rest

    def _take(self, temperatures: Floats) -> None:
        if self._loop:
            self._loop(*self._arguments(temperatures))
            return
        step, state, random, values = self._step, self._state, self._random, self._values
        mark, energy = state.mark.item, state.energy.item
        with StepCounter(self.progress[0], self._margin) as counter:
            before = mark()
            for counter.step, heat in enumerate(temperatures.tolist(), counter.step + 1):  # noqa: B020
                step(state, heat, random, *values)
                if before != (before := mark()) and counter.moved_to(energy()):
                    self._best[:] = state.cells

    def current_state(self) -> Bits:
        return self._state.cells.copy()

    def best_state(self) -> Bits:
        return self._best.copy()


@lru_cache(maxsize=32)
def _loop_for(compiled: Any, signature: tuple[Any, ...]) -> Callable[..., None]:
    """Counting references to the state's arrays costs five times as much as a usual step."""
    try:
        return _compile_loop(compiled, inlined, signature)
    except Exception:  # the step makes arrays, so they must be counted; or it has a mistake
        return _compile_loop(compiled, numba.njit, signature)


def _compile_loop(compiled: Any, compile_part: Any, signature: tuple[Any, ...]) -> Any:
    step = compile_part(compiled.py_func)

    @compile_part
    def loop(state, temperatures, random, values, best, margin, records):  # type: ignore[no-untyped-def]
        progress = records[0]
        for temperature in temperatures:
            before = state.mark[0]
            step(state, temperature, random, *values)
            progress.step += 1
            if state.mark[0] != before:
                progress.accepted += 1
                note_energy(progress, state.energy[0], progress.step)
                if progress.energy < progress.best_energy - margin:
                    progress.best_energy, progress.best_step = progress.energy, progress.step
                    for bit in range(state.size):
                        best[bit] = state.cells[bit]

    def entry(state, temperatures, random, values, best, margin, records):  # type: ignore[no-untyped-def]
        loop(state, temperatures, random, values, best, margin, records)

    return numba.njit([signature], nogil=True)(entry)
