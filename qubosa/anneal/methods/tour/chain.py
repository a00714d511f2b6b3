"""One Metropolis chain on a tour's QUBO, which works from the table of legs and never builds Q.

The state is an order of all the stops, and a switch for each. The order is a ring, so a stretch
is a first place and a count. A step proposes one of three moves:

    reverse   a [b … c] d          becomes   a [c … b] d
    swap      a [b … c] [d … e] f  becomes   a [d … e] [b … c] f
    flip      one stop is skipped, or is visited again
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components

from qubosa.anneal.engine import Engine, new_progress, note_energy
from qubosa.anneal.methods.flip.method import DRIFT
from qubosa.anneal.randomness import Random, draw_bits, metropolis, new_random
from qubosa.anneal.schedule import Schedule
from qubosa.arrays import Bits, Flags, Floats, Ints
from qubosa.compiled import inlined, kernel
from qubosa.qubo.tour import EMPTY, bits_of

# A move joins a stop to one of this many stops near it, drawn from a list of so many entries.
NEAR, ENTRIES = 16, 64
# One step in this many takes any stop instead, or groups of stops could never change places.
FAR_EVERY = 8
# Swaps take part in those steps only if stops do lie in groups, this many short legs apart.
BRIDGE, SMALLEST_GROUP = 10, 6
# One-way streets matter where a short leg and its way back differ by more than this share.
LOPSIDED = 0.05
# Of every 16 steps, one is a flip. Where one-way streets matter, this many are swaps.
KINDS, SWAPS = 16, 12
# One of a swap's stretches is short: this many stops, or an eighth of all. Stronger moves would
# leave too few local minima to show what heat does.
SHORT_STRETCH = 12
# For the same reason, a chain with swaps draws from fewer near stops.
NEAR_FOR_SWAPS = 10


class TourTables(NamedTuple):
    table: Floats
    near: Ints
    two_way: bool
    swaps: int
    in_groups: bool
    penalty: float


class Ring(NamedTuple):
    order: Ints
    place: Ints
    on: Flags
    # The table, with zero for each leg to or from a stop that is off.
    legs: Floats
    # The cost of the legs, and the number of stops that are off. A sum of both would lose digits.
    totals: Floats
    best: Ints


def tour_tables(table: Floats, penalty: float) -> TourTables:
    ranked, swaps = _ranked(table), SWAPS if one_way_matters(table) else 0
    groups = connected_components(table + table.T < 2 * BRIDGE * short_leg(table))[1]
    in_groups = bool((np.bincount(groups) >= SMALLEST_GROUP).sum() > 1)
    reach = min(NEAR_FOR_SWAPS if swaps and not in_groups else NEAR, len(table) - 1)
    # The nearest stops fill more of a list's entries, so they are drawn more often.
    ranks = (reach * ((np.arange(ENTRIES) + 0.5) / ENTRIES) ** 2).astype(int)
    near = ranked[:, ranks].astype(np.int32, order="C")
    return TourTables(table.copy(), near, np.array_equal(table, table.T), swaps, in_groups, penalty)


def short_leg(table: Floats) -> float:
    """Return the mean cost from a stop to its nearest: the scale of the automatic temperatures."""
    return float(np.where(table > 0, table, table.max()).min(axis=1).mean()) or 1.0


def one_way_matters(table: Floats) -> bool:
    """Whether short legs differ so much from their way back that few reversals can pay."""
    short = np.arange(len(table))[:, None], _ranked(table)[:, :-1][:, :8]
    return bool(np.abs(table - table.T)[short].sum() > LOPSIDED * table[short].sum())


def _ranked(table: Floats) -> np.ndarray:
    """Rank stops by how much nearer they are than usual, or a remote one would be on no list."""
    nearness = table - np.sort(table, axis=0)[1:6].mean(axis=0)
    np.fill_diagonal(nearness, np.inf)
    return nearness.argsort(kind="stable")


class TourEngine(Engine):
    def __init__(self, tables: TourTables, schedule: Schedule, seed: int) -> None:
        self._tables, self._cooling_rate, self._random = tables, schedule.alpha, new_random(seed)
        order = np.random.default_rng(seed).permutation(len(tables.table)).astype(np.int32)
        length = tables.table[order, np.roll(order, -1)].sum()
        place, on = order.argsort().astype(np.int32), np.ones(len(order), bool)
        self.ring = Ring(order, place, on, tables.table.copy(), np.array([length, 0]), order.copy())
        self._margin = DRIFT * length
        self.progress = new_progress(schedule.t0, length)

    def advance(self, last_step: int) -> None:
        ring, rate = self.ring, self._cooling_rate
        reorder(self._tables, ring, self.progress, self._random, rate, self._margin, last_step)

    def current_state(self) -> Bits:
        return bits_of(np.where(self.ring.on[self.ring.order], self.ring.order, EMPTY))

    def best_state(self) -> Bits:
        return bits_of(self.ring.best)


@kernel
def reorder(
    tables: TourTables,
    ring: Ring,
    records: np.ndarray,
    random: Random,
    cooling_rate: float,
    margin: float,
    last_step: int,
) -> None:
    progress, count = records[0], len(ring.order)
    temperature = progress.temperature
    for step in range(progress.step, last_step):
        # One draw is cut into all of a step's choices.
        draw: int = np.int64(draw_bits(random) >> np.uint64(1))  # type: ignore[assignment]
        here, kind = (draw & 0xFFFFF) * count >> 20, (draw >> 20) % KINDS
        first, second, far = draw >> 24 & 0x7FFF, draw >> 39 & 0x7FFF, (draw >> 54) % FAR_EVERY == 0
        there = _partner(
            tables, ring, here, first, far and (tables.in_groups or kind >= tables.swaps)
        )
        if kind == KINDS - 1:
            moved = _try_flip(tables, ring, here, random, temperature)
        elif kind < tables.swaps:
            beyond = _partner(tables, ring, there - 1, second, False)
            moved = _try_swap(ring, _around(here + 1, count), there, beyond, random, temperature)
        else:
            # The two stops become neighbours if the legs after both are cut, or those before both.
            after = second & 1
            start, end = _around(here + after, count), _around(there + after, count)
            moved = _try_reversal(tables, ring, start, end, random, temperature)
        if moved:
            progress.accepted += 1
            note_energy(progress, ring.totals[0] + 2 * tables.penalty * ring.totals[1])
            if progress.energy < progress.best_energy - margin:
                progress.best_energy, progress.best_step = progress.energy, step + 1
                for place in range(count):
                    ring.best[place] = ring.order[place] if ring.on[ring.order[place]] else EMPTY
        temperature *= cooling_rate
    progress.temperature, progress.step = temperature, last_step


@inlined
def _partner(tables: TourTables, ring: Ring, place: int, draw: int, far: bool) -> int:
    """Turn 15 random bits into the place of a stop: any, or one near the stop at `place`."""
    near = ring.place[tables.near[ring.order[place], draw % ENTRIES]]
    return draw * len(ring.order) >> 15 if far else near


@inlined
def _try_reversal(
    tables: TourTables, ring: Ring, start: int, end: int, random: Random, temperature: float
) -> bool:
    """Cut the ring before two places, and reverse the shorter of its two stretches."""
    order, legs, count = ring.order, ring.legs, len(ring.order)
    length = _distance(start, end, count)
    if 2 * length > count:
        start, end, length = end, start, count - length
    if length < 2:
        return False
    a, b, c, d = order[start - 1], order[start], order[end - 1], order[end]
    change = legs[a, c] + legs[b, d] - legs[a, b] - legs[c, d]
    if not tables.two_way:
        for place in range(start + 1, start + length):
            following = order[_around(place, count)]
            change += legs[following, b] - legs[b, following]
            b = following
    if not metropolis(random, change, temperature):
        return False
    _reverse(ring, start, length)
    ring.totals[0] += change
    return True


@inlined
def _try_swap(
    ring: Ring, start: int, middle: int, end: int, random: Random, temperature: float
) -> bool:
    """Cut the ring before three places, and swap two of its stretches. None changes direction."""
    order, legs, count = ring.order, ring.legs, len(ring.order)
    one, two = _distance(start, middle, count), _distance(middle, end, count)
    rest = count - one - two
    if not 0 < min(one, two, rest) <= max(SHORT_STRETCH, count // 8):
        return False
    a, b, c, d = order[start - 1], order[start], order[middle - 1], order[middle]
    e, f = order[end - 1], order[end]
    change = legs[a, d] + legs[e, b] + legs[c, f] - legs[a, b] - legs[c, d] - legs[e, f]
    if not metropolis(random, change, temperature):
        return False
    # Any two of the three stretches give the same ring, so the longest stays where it is.
    if one >= max(two, rest):
        start, one, two = middle, two, rest
    elif two >= rest:
        start, one, two = end, rest, one
    _reverse(ring, start, one)
    _reverse(ring, _around(start + one, count), two)
    _reverse(ring, start, one + two)
    ring.totals[0] += change
    return True


@inlined
def _try_flip(
    tables: TourTables, ring: Ring, here: int, random: Random, temperature: float
) -> bool:
    order, on, table = ring.order, ring.on, tables.table
    before, stop, after = order[here - 1], order[here], order[_around(here + 1, len(order))]
    sign = -1 if on[stop] else 1
    change = sign * (table[before, stop] * on[before] + table[stop, after] * on[after])
    if not metropolis(random, change - sign * 2 * tables.penalty, temperature):
        return False
    on[stop] = not on[stop]
    for other in range(len(order)):
        both = on[stop] and on[other]
        ring.legs[stop, other] = table[stop, other] * both
        ring.legs[other, stop] = table[other, stop] * both
    ring.totals[0] += change
    ring.totals[1] -= sign
    return True


@inlined
def _reverse(ring: Ring, start: int, length: int) -> None:
    order, count = ring.order, len(ring.order)
    for offset in range(length // 2):
        left, right = _around(start + offset, count), _around(start + length - 1 - offset, count)
        order[left], order[right] = order[right], order[left]
        ring.place[order[left]], ring.place[order[right]] = left, right


@inlined
def _around(place: int, count: int) -> int:
    return place - count if place >= count else place


@inlined
def _distance(start: int, end: int, count: int) -> int:
    return end - start + count if end < start else end - start
