"""The moves of a tour. Each finds its ΔE, puts it to the Metropolis test, and says if it passed.

The state is an order of all the stops, and a switch for each. The order is a ring, so a stretch
is a first place and a count.

    reverse    a [b … c] d          becomes   a [c … b] d
    swap       a [b … c] [d … e] f  becomes   a [d … e] [b … c] f
    insert     is a swap in which one stretch is a single stop
    exchange   two stops change places
    skip       one stop is skipped, or is visited again
"""

from typing import NamedTuple

from qubosa.anneal.methods.tour.tables import ENTRIES, TourTables
from qubosa.anneal.randomness import Random, metropolis
from qubosa.arrays import Flags, Floats, Ints
from qubosa.compiled import inlined

# One of a swap's stretches is short: this many stops, or an eighth of all. Stronger moves would
# leave too few local minima to show what heat does.
SHORT_STRETCH = 12


class Ring(NamedTuple):
    order: Ints
    place: Ints
    on: Flags
    # The table, with zero for each leg to or from a stop that is off.
    legs: Floats
    # The cost of the legs, and the number of stops that are off. A sum of both would lose digits.
    totals: Floats
    best: Ints


@inlined
def partner(tables: TourTables, ring: Ring, place: int, draw: int, far: bool) -> int:
    """Turn 15 random bits into the place of a stop: any, or one near the stop at `place`."""
    near = ring.place[tables.near[ring.order[place], draw % ENTRIES]]
    return draw * len(ring.order) >> 15 if far else near


@inlined
def try_reversal(
    tables: TourTables, ring: Ring, start: int, end: int, random: Random, temperature: float
) -> bool:
    """Cut the ring before two places, and reverse the shorter of its two stretches."""
    order, legs, count = ring.order, ring.legs, len(ring.order)
    length = distance(start, end, count)
    if 2 * length > count:
        start, end, length = end, start, count - length
    if length < 2:
        return False
    a, b, c, d = order[start - 1], order[start], order[end - 1], order[end]
    change = legs[a, c] + legs[b, d] - legs[a, b] - legs[c, d]
    if not tables.two_way:
        for place in range(start + 1, start + length):
            following = order[around(place, count)]
            change += legs[following, b] - legs[b, following]
            b = following
    if not metropolis(random, change, temperature):
        return False
    _reverse(ring, start, length)
    ring.totals[0] += change
    return True


@inlined
def try_swap(
    ring: Ring, start: int, middle: int, end: int, random: Random, temperature: float
) -> bool:
    """Cut the ring before three places, and swap two of its stretches. None changes direction."""
    order, legs, count = ring.order, ring.legs, len(ring.order)
    one, two = distance(start, middle, count), distance(middle, end, count)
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
    _reverse(ring, around(start + one, count), two)
    _reverse(ring, start, one + two)
    ring.totals[0] += change
    return True


@inlined
def try_exchange(ring: Ring, one: int, two: int, random: Random, temperature: float) -> bool:
    if one == two:
        return False
    before = _legs_at(ring, one, two)
    _exchange(ring, one, two)
    change = _legs_at(ring, one, two) - before
    if not metropolis(random, change, temperature):
        _exchange(ring, one, two)
        return False
    ring.totals[0] += change
    return True


@inlined
def _legs_at(ring: Ring, one: int, two: int) -> float:
    """Return the cost of the legs that touch two places, each once."""
    order, legs, count = ring.order, ring.legs, len(ring.order)
    cost = legs[order[one - 1], order[one]] + legs[order[two - 1], order[two]]
    for place in (one, two):
        following = around(place + 1, count)
        if following != one and following != two:
            cost += legs[order[place], order[following]]
    return cost


@inlined
def _exchange(ring: Ring, one: int, two: int) -> None:
    order = ring.order
    order[one], order[two] = order[two], order[one]
    ring.place[order[one]], ring.place[order[two]] = one, two


@inlined
def try_skip(tables: TourTables, ring: Ring, here: int, random: Random, temperature: float) -> bool:
    order, on, table = ring.order, ring.on, tables.table
    before, stop, after = order[here - 1], order[here], order[around(here + 1, len(order))]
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
    count = len(ring.order)
    for offset in range(length // 2):
        left, right = around(start + offset, count), around(start + length - 1 - offset, count)
        _exchange(ring, left, right)


@inlined
def around(place: int, count: int) -> int:
    return place - count if place >= count else place


@inlined
def distance(start: int, end: int, count: int) -> int:
    return end - start + count if end < start else end - start
