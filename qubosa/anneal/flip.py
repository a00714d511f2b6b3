"""Algorithm 1: flip one random bit a step. The `paper` and `flip` methods both run this."""

import math
from typing import NamedTuple

import numpy as np

from qubosa.anneal.couplings import Couplings, couplings_of, fields_at
from qubosa.anneal.engine import Engine, new_progress, note_energy
from qubosa.anneal.method import EXTENSION, Method
from qubosa.anneal.randomness import Random, draw_below, metropolis, new_random
from qubosa.anneal.schedule import Cooling, Schedule
from qubosa.anneal.starts import random_bits, random_route
from qubosa.arrays import Bits, Floats, Ints
from qubosa.compiled import inlined, kernel
from qubosa.qubo.model import Qubo

SWEEPS = 20_000
MOST_STEPS = 2 * 10**7
# Beyond this many variables no schedule lets single flips find the shortest route reliably.
MOST_BITS_SOLVED = 150
# Running sums drift, so a return to the same state must not count as a new best.
DRIFT = 1e-11


class Chain(NamedTuple):
    bits: Bits
    fields: Floats
    best_bits: Bits
    # The bits flipped since the best state, so that a new best copies only those.
    journal: Ints
    journal_length: Ints


class Flip(Method):
    name = "flip"
    summary = "The paper's single flips, with T0, α and λ fitted to the problem."
    origin = EXTENSION
    starts = ("bits", "route")
    single_flips = True
    step_seconds = 2e-8

    def cooling(self, model: Qubo) -> Cooling:
        """Cool through the range in which a broken constraint, at λ, stops being affordable."""
        steps = min(SWEEPS * model.size, MOST_STEPS)
        return Cooling(model.penalty, min(model.penalty, model.network.typical_cost) / 20, steps)

    def cold_below(self, model: Qubo) -> float:
        # Above it, about size·exp(−λ/T) constraints are broken at any moment.
        return model.penalty / max(4.0, math.log(model.size))

    def within_reach(self, model: Qubo) -> bool:
        return model.size <= MOST_BITS_SOLVED

    def engine(self, model: Qubo, schedule: Schedule, seed: int, start: str) -> Engine:
        return FlipEngine(model, schedule, seed, start)


class FlipEngine(Engine):
    def __init__(self, model: Qubo, schedule: Schedule, seed: int, start: str) -> None:
        self._random = new_random(seed)
        self._cooling_rate = schedule.alpha
        self._margin = DRIFT * model.penalty
        self._couplings = couplings_of(model.matrix)
        bits = random_route(model, self._random) if start == "route" else random_bits(model, seed)
        fields = fields_at(self._couplings, bits)
        journal = np.empty(len(bits), np.int32)
        self._chain = Chain(bits, fields, bits.copy(), journal, np.zeros(1, np.int32))
        self.progress = new_progress(schedule.t0, model.energy(bits))

    def advance(self, last_step: int) -> None:
        flip_bits(
            self._couplings,
            self._chain,
            self.progress,
            self._random,
            self._cooling_rate,
            self._margin,
            last_step,
        )

    def current_state(self) -> Bits:
        return self._chain.bits.copy()

    def best_state(self) -> Bits:
        return self._chain.best_bits.copy()


@kernel
def flip_bits(
    couplings: Couplings,
    chain: Chain,
    records: np.ndarray,
    random: Random,
    cooling_rate: float,
    margin: float,
    last_step: int,
) -> None:
    progress, bits, fields = records[0], chain.bits, chain.fields
    temperature = progress.temperature
    for step in range(progress.step, last_step):
        variable = draw_below(random, len(bits))
        sign = 1 - 2 * bits[variable]
        change = sign * fields[variable]
        if metropolis(random, change, temperature):
            bits[variable] += sign
            for entry in range(couplings.starts[variable], couplings.starts[variable + 1]):
                fields[couplings.neighbours[entry]] += sign * couplings.weights[entry]
            _note_flip(chain, variable)
            progress.accepted += 1
            note_energy(progress, progress.energy + change)
            if progress.energy < progress.best_energy - margin:
                progress.best_energy, progress.best_step = progress.energy, step + 1
                _keep_as_best(chain)
        temperature *= cooling_rate
    progress.temperature, progress.step = temperature, last_step


@inlined
def _note_flip(chain: Chain, variable: int) -> None:
    length = chain.journal_length[0]
    if length < len(chain.journal):
        chain.journal[length] = variable
        chain.journal_length[0] = length + 1


@inlined
def _keep_as_best(chain: Chain) -> None:
    length = chain.journal_length[0]
    overflowed = length == len(chain.journal)
    for entry in range(length):
        variable = entry if overflowed else chain.journal[entry]
        chain.best_bits[variable] = chain.bits[variable]
    chain.journal_length[0] = 0
