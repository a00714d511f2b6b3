"""One Metropolis chain on a tour's QUBO, which works from the table of legs and never builds Q."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from qubosa.anneal.engine import Engine, MoveCount, new_progress, note_energy, staged
from qubosa.anneal.methods.flip.method import DRIFT
from qubosa.anneal.methods.tour.moves import (
    Ring,
    around,
    partner,
    try_exchange,
    try_reversal,
    try_skip,
    try_swap,
)
from qubosa.anneal.methods.tour.relink import Links, new_links, try_relink
from qubosa.anneal.methods.tour.tables import TourTables
from qubosa.anneal.randomness import Random, draw_bits, new_random
from qubosa.anneal.schedule import Schedule
from qubosa.arrays import Bits, Floats, Ints
from qubosa.compiled import inlined, kernel
from qubosa.qubo.tour import EMPTY, bits_of

KINDS = ("exchange", "insert", "reverse", "swap", "relink", "bridge", "skip")
EXCHANGE, INSERT, REVERSE, SWAP, RELINK, BRIDGE, SKIP = range(len(KINDS))
# A step draws one of these lots for its kind of move. In each round of 16, the last is a skip.
LOTS, ROUND = 256, 16
# The kinds that fill the rest of a round, for each choice of moves.
MIXES: dict[str, list[int]] = {
    "stretches": [REVERSE] * 15,
    "exchange": [EXCHANGE] * 15,
    "insert": [INSERT] * 15,
    "reverse": [REVERSE] * 15,
    "mixed": [EXCHANGE, INSERT, REVERSE] * 5,
    "adaptive": [EXCHANGE, INSERT, REVERSE] * 5,
    "relink": [RELINK] * 12 + [BRIDGE] * 2 + [REVERSE],
}
# Where one-way streets matter, few reversals pay.
ONE_WAY_MIXES = {
    "stretches": [SWAP] * 12 + [REVERSE] * 3,
    "relink": [RELINK] * 11 + [BRIDGE] + [SWAP] * 2 + [REVERSE],
}
# One step in this many takes any stop for a partner, or groups of stops could never change places.
FAR_EVERY = 8
# "adaptive" deals its lots again after this many steps. Each kind keeps a few, and the past fades.
ADAPT_EVERY, FEWEST_LOTS, MEMORY = 1000, 5, 0.8
TRIED, ACCEPTED, GAINED, LATELY_TRIED, LATELY_MOVED = range(5)


class Mix(NamedTuple):
    lots: Ints
    adapts: bool
    # A row for each kind of move, with the columns TRIED and so on.
    tally: Floats


class TourEngine(Engine):
    def __init__(
        self,
        tables: TourTables,
        schedule: Schedule,
        seed: int,
        moves: str = "stretches",
        start: Sequence[int] | None = None,
    ) -> None:
        self._tables, self._cooling_rate, self._random = tables, schedule.rate, new_random(seed)
        table, count = tables.table, len(tables.table)
        order = np.array(start or np.random.default_rng(seed).permutation(count), np.int32)
        length = table[order, np.roll(order, -1)].sum()
        place, on = order.argsort().astype(np.int32), np.ones(count, bool)
        self.ring = Ring(order, place, on, table.copy(), np.array([length, 0]), order.copy())
        kinds = (ONE_WAY_MIXES if tables.lopsided else {}).get(moves, MIXES[moves])
        lots = np.array([*kinds, SKIP] * (LOTS // ROUND), np.int32)
        self._mix = Mix(lots, moves == "adaptive", np.zeros((len(KINDS), 5)))
        self._kinds, self._links = sorted({*kinds, SKIP}), new_links(count)
        self._margin = DRIFT * length
        self.progress = new_progress(schedule.t0, length)

    def advance(self, last_step: int) -> None:
        parts = self._tables, self._mix, self.ring, self._links, self.progress, self._random
        reorder(*parts, self._cooling_rate, self._margin, last_step)

    def current_state(self) -> Bits:
        return bits_of(np.where(self.ring.on[self.ring.order], self.ring.order, EMPTY))

    def best_state(self) -> Bits:
        return bits_of(self.ring.best)

    def move_counts(self) -> dict[str, MoveCount]:
        rows = {KINDS[kind]: self._mix.tally[kind].tolist() for kind in self._kinds}
        return {name: MoveCount(int(row[0]), int(row[1]), row[2]) for name, row in rows.items()}


@kernel
def reorder(
    tables: TourTables,
    mix: Mix,
    ring: Ring,
    links: Links,
    records: np.ndarray,
    random: Random,
    cooling_rate: float,
    margin: float,
    last_step: int,
) -> None:
    progress, count, tally = records[0], len(ring.order), mix.tally
    temperature = progress.temperature
    for step in range(progress.step, last_step):
        temperature = staged(progress, step, temperature)
        if mix.adapts and step and step % ADAPT_EVERY == 0:
            _deal_lots(mix)
        # One draw is cut into all of a step's choices.
        draw: int = np.int64(draw_bits(random) >> np.uint64(1))  # type: ignore[assignment]
        here, kind = (draw & 0xFFFFF) * count >> 20, mix.lots[draw >> 20 & 15 | draw >> 53 & 240]
        if kind in (RELINK, BRIDGE):
            moved = try_relink(tables, ring, links, here, random, temperature, kind == BRIDGE)
        elif kind == SKIP:
            moved = try_skip(tables, ring, here, random, temperature)
        else:
            moved = _try_with_partner(tables, ring, kind, here, draw, random, temperature)
        tally[kind, TRIED] += 1
        if moved:
            energy = ring.totals[0] + 2 * tables.penalty * ring.totals[1]
            tally[kind, ACCEPTED] += 1
            tally[kind, GAINED] += progress.energy - energy
            tally[kind, LATELY_MOVED] += abs(progress.energy - energy)
            progress.accepted += 1
            note_energy(progress, energy, step + 1)
            if progress.energy < progress.best_energy - margin:
                progress.best_energy, progress.best_step = progress.energy, step + 1
                for place in range(count):
                    ring.best[place] = ring.order[place] if ring.on[ring.order[place]] else EMPTY
        temperature *= cooling_rate
    progress.temperature, progress.step = temperature, last_step


@inlined
def _try_with_partner(
    tables: TourTables,
    ring: Ring,
    kind: int,
    here: int,
    draw: int,
    random: Random,
    temperature: float,
) -> bool:
    """Each of these moves brings the stop at `here` beside a partner, which is mostly near it."""
    count = len(ring.order)
    first, second, far = draw >> 24 & 0x7FFF, draw >> 39 & 0x7FFF, (draw >> 54) % FAR_EVERY == 0
    there = partner(tables, ring, here, first, far and (tables.in_groups or kind != SWAP))
    after, following = second & 1, around(here + 1, count)
    if kind == REVERSE:
        start, end = around(here + after, count), around(there + after, count)
        return try_reversal(tables, ring, start, end, random, temperature)
    if kind == EXCHANGE:
        beside = around(there + (1 if after else count - 1), count)
        return try_exchange(ring, here, beside, random, temperature)
    start, middle, end = here, following, around(there + after, count)
    if kind == SWAP:
        start, middle, end = following, there, partner(tables, ring, there - 1, second, False)
    return try_swap(ring, start, middle, end, random, temperature)


@inlined
def _deal_lots(mix: Mix) -> None:
    """Share the lots by how far each kind has lately moved the energy, for each of its tries."""
    tally, total = mix.tally, 0.0
    for lot in range(LOTS):
        tally[mix.lots[lot], LATELY_TRIED] += 1
    for kind in range(REVERSE + 1):
        total += tally[kind, LATELY_MOVED] / tally[kind, LATELY_TRIED]
    spare, kind, dealt, due = LOTS - LOTS // ROUND - 3 * FEWEST_LOTS, -1, 0, 0.0
    for lot in range(LOTS if total else 0):
        if lot % ROUND != ROUND - 1:
            if dealt >= due and kind < REVERSE:
                kind += 1
                due += (
                    FEWEST_LOTS
                    + spare * tally[kind, LATELY_MOVED] / tally[kind, LATELY_TRIED] / total
                )
            mix.lots[lot], dealt = kind, dealt + 1
    for kind in range(REVERSE + 1):
        tally[kind, LATELY_MOVED] *= MEMORY
        tally[kind, LATELY_TRIED] *= MEMORY
