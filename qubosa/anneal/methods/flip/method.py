"""Algorithm 1: flip one random bit a step. The `paper` and `flip` methods both run this."""

import math
from typing import NamedTuple

import numpy as np

from qubosa.anneal.couplings import (
    Couplings,
    couplings_of,
    field_ranges,
    fields_at,
    model_couplings,
)
from qubosa.anneal.engine import Engine, new_progress, note_energy, staged
from qubosa.anneal.method import EXTENSION, Method
from qubosa.anneal.methods.flip.chains import ChainsEngine
from qubosa.anneal.methods.starts import random_bits, random_route
from qubosa.anneal.randomness import Random, draw_below, metropolis, new_random
from qubosa.anneal.schedule import Cooling, Schedule
from qubosa.anneal.vectors import LANES
from qubosa.arrays import Bits, Floats, Ints
from qubosa.compiled import inlined, kernel
from qubosa.qubo.model import Qubo

STEPS_A_BIT = 20_000
MOST_STEPS = 2 * 10**7
# Beyond this many variables no schedule lets single flips find the shortest route reliably.
MOST_BITS_SOLVED = 150
MOST_FREE_BITS_SOLVED = 500
# With no penalty, a run of this many steps a node takes about 40 times Dijkstra's time.
STEPS_A_NODE = 1100
# Beyond this many variables the chains outgrow the processor's cache, and one chain runs alone.
MOST_BITS_IN_CHAINS = 20_000
# Running sums drift, so a return to the same state must not count as a new best.
DRIFT = 1e-11
# With no heat, single flips are stuck after about this many steps for each bit.
DESCENT_SWEEPS = 12


class Chain(NamedTuple):
    bits: Bits
    fields: Floats
    best_bits: Bits
    # The bits flipped since the best state, so that a new best copies only those.
    journal: Ints
    journal_length: Ints


class Flip(Method):
    name = "flip"
    summary = (
        "The paper's single flips, with T0, α and λ fitted to the problem. On the cycle "
        f"formulation it runs {LANES} separate chains, shows one, and keeps the best state of any."
    )
    origin = EXTENSION
    kinds = ("route",)
    starts = ("bits", "route")
    single_flips = True
    step_seconds = 2e-8

    def cooling(self, model: Qubo) -> Cooling:
        """Cool through the range in which a broken constraint, at λ, stops being affordable."""
        if not model.penalty:
            return _cooling_without_penalty(model)
        steps = min(STEPS_A_BIT * model.size, MOST_STEPS)
        return Cooling(model.penalty, min(model.penalty, model.network.typical_cost) / 20, steps)

    def cold_below(self, model: Qubo) -> float:
        if not model.penalty:
            return super().cold_below(model)
        # Above it, about size·exp(−λ/T) constraints are broken at any moment.
        return model.penalty / max(4.0, math.log(model.size))

    def within_reach(self, model: Qubo) -> bool:
        return model.size <= (MOST_BITS_SOLVED if model.penalty else MOST_FREE_BITS_SOLVED)

    def descent_steps(self, model: Qubo) -> int:
        return DESCENT_SWEEPS * model.size

    def population(self, model: Qubo) -> int:
        return chain_count(model)

    def engine(self, model: Qubo, schedule: Schedule, seed: int, start: str) -> Engine:
        random, couplings = new_random(seed), model_couplings(model)
        bits = random_route(model, random) if start == "route" else random_bits(model, seed)
        margin = DRIFT * (model.penalty or model.network.total_cost)
        kind = ChainsEngine if chain_count(model) > 1 else FlipEngine
        return kind(couplings, schedule, random, bits, model.energy(bits), margin)


def chain_count(model: Qubo) -> int:
    """With no penalty, what a chain lacks is luck and not time: large blocks freeze early."""
    return 1 if model.penalty or model.size > MOST_BITS_IN_CHAINS else LANES


def _cooling_without_penalty(model: Qubo) -> Cooling:
    """Cool from where the most strongly bound bit still flips to where the weakest has stopped."""
    ranges, cost = field_ranges(couplings_of(model.matrix)), model.network.typical_cost
    weakest = ranges.largest.min(where=ranges.largest > 0, initial=cost)
    t0 = max(0.35 * float(ranges.spreads.max()), 2 * cost)
    steps = min(STEPS_A_NODE * model.network.node_count, MOST_STEPS)
    return Cooling(t0, max(float(weakest), cost / 100) / 8, steps)


class FlipEngine(Engine):
    def __init__(
        self,
        couplings: Couplings,
        schedule: Schedule,
        random: Random,
        bits: Bits,
        energy: float,
        margin: float,
    ) -> None:
        self._couplings, self._random = couplings, random
        self._cooling_rate, self._margin = schedule.rate, margin
        fields, journal = fields_at(couplings, bits), np.empty(len(bits), np.int32)
        self._chain = Chain(bits, fields, bits.copy(), journal, np.zeros(1, np.int32))
        self.progress = new_progress(schedule.t0, energy)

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
        temperature = staged(progress, step, temperature)
        variable = draw_below(random, len(bits))
        sign = 1 - 2 * bits[variable]
        change = sign * fields[variable]
        if metropolis(random, change, temperature):
            bits[variable] += sign
            for entry in range(couplings.starts[variable], couplings.starts[variable + 1]):
                fields[couplings.neighbours[entry]] += sign * couplings.weights[entry]
            _note_flip(chain, variable)
            progress.accepted += 1
            note_energy(progress, progress.energy + change, step + 1)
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
