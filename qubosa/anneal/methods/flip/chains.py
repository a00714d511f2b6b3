"""Algorithm 1 in many chains at once, for the price of one: each lives in a vector lane.

The chains share their start, their temperature and the bit that each step offers to flip. Each
decides with a random number of its own, and none ever sees another's state.
"""

from typing import NamedTuple

import numpy as np

from qubosa.anneal.couplings import Couplings, entries_of, field_ranges
from qubosa.anneal.engine import Engine, new_progress, note_energy, staged
from qubosa.anneal.matrix.kernels import WINDOWS
from qubosa.anneal.randomness import Random, draw_below
from qubosa.anneal.schedule import Schedule
from qubosa.anneal.vectors import LANES, aligned, any_less, load, spread, store, where_less
from qubosa.arrays import Bits, Floats, Ints
from qubosa.compiled import kernel


class Chains(NamedTuple):
    # A row for each variable and a lane for each chain. A bit x is 1 − 2x.
    signs: Floats
    energies: Floats
    # All chains as they were when one of them, the leader, was at the best state.
    best_signs: Floats
    leader: Ints
    # The variables offered since then, so that a new best copies only their rows.
    journal: Ints
    journal_length: Ints


class ChainsEngine(Engine):
    """The first chain is the one on show. The best state is the best that any chain has seen."""

    def __init__(
        self,
        couplings: Couplings,
        schedule: Schedule,
        random: Random,
        bits: Bits,
        energy: float,
        margin: float,
    ) -> None:
        self._couplings = couplings._replace(
            linear=field_ranges(couplings).means, weights=couplings.weights / -2
        )
        self._random, self._cooling_rate, self._margin = random, schedule.rate, margin
        self._allowances = np.random.default_rng(random).standard_exponential(WINDOWS + LANES)
        signs, best_signs = (aligned(len(bits) * LANES, np.float64) for _ in range(2))
        signs[:] = best_signs[:] = np.repeat(1 - 2 * bits, LANES)
        leader, length = np.zeros((2, 1), np.int32)
        journal = np.empty(len(bits), np.int32)
        self._chains = Chains(signs, np.full(LANES, energy), best_signs, leader, journal, length)
        self.progress = new_progress(schedule.t0, energy)

    def advance(self, last_step: int) -> None:
        _flip_in_lanes(
            self._couplings,
            self._chains,
            self.progress,
            self._random,
            self._allowances,
            self._cooling_rate,
            self._margin,
            last_step,
        )

    def current_state(self) -> Bits:
        return (self._chains.signs[::LANES] < 0).astype(np.int8)

    def best_state(self) -> Bits:
        return (self._chains.best_signs[self._chains.leader[0] :: LANES] < 0).astype(np.int8)


@kernel
def _flip_in_lanes(
    couplings: Couplings,
    chains: Chains,
    records: np.ndarray,
    random: Random,
    allowances: Floats,
    cooling_rate: float,
    margin: float,
    last_step: int,
) -> None:
    progress, signs, journal = records[0], chains.signs, chains.journal
    temperature, noted = progress.temperature, chains.journal_length[0]
    size, zero = len(journal), spread(0.0)
    for step in range(progress.step, last_step):
        temperature = staged(progress, step, temperature)
        variable = draw_below(random, size)
        field = spread(couplings.linear[variable])
        for entry in entries_of(couplings, variable):
            neighbour = load(signs, LANES * couplings.neighbours[entry])
            field = field + spread(couplings.weights[entry]) * neighbour
        sign, shown = load(signs, LANES * variable), signs[LANES * variable]
        change = sign * field
        allowance = spread(temperature) * load(allowances, draw_below(random, WINDOWS))
        store(signs, LANES * variable, where_less(change, allowance, zero - sign, sign))
        energies = load(chains.energies, 0) + where_less(change, allowance, change, zero)
        store(chains.energies, 0, energies)
        progress.accepted += signs[LANES * variable] != shown
        note_energy(progress, chains.energies[0], step + 1)
        if noted < size:
            journal[noted] = variable
            noted += 1
        if any_less(energies, spread(progress.best_energy - margin)):
            chains.leader[0] = chains.energies.argmin()
            progress.best_energy, progress.best_step = chains.energies.min(), step + 1
            for place in range(noted):
                row = LANES * (place if noted == size else journal[place])
                store(chains.best_signs, row, load(signs, row))
            noted = 0
        temperature *= cooling_rate
    progress.temperature, progress.step, chains.journal_length[0] = temperature, last_step, noted
