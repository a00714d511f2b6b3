"""A move that replaces up to `MOST_CUTS` legs at once, in the manner of Lin and Kernighan (1973).

It cuts a leg, joins one loose stop to a random stop near it, cuts a leg there, and so on, until the
ring can be closed again. Nothing is searched for: each choice is drawn once. The rise that
Metropolis allows is drawn first, so that a hopeless move can be given up early.
"""

import math
from typing import NamedTuple

import numpy as np

from qubosa.anneal.methods.tour.moves import Ring, around, distance
from qubosa.anneal.methods.tour.tables import ENTRIES, TourTables
from qubosa.anneal.randomness import Random, draw_bits, draw_uniform
from qubosa.arrays import Ints
from qubosa.compiled import inlined

# Each cut takes 7 of a draw's 64 bits.
MOST_CUTS = 8
# Groups of stops change places only if several long legs are cut at once. A bridge takes the
# longest of so many legs in a row, for its first cut and for this share of the others.
LEGS_SCANNED, BRIDGE_SHARE = 24, 0.3


class Links(NamedTuple):
    # Legs are cut between ends[0] and ends[1], ends[2] and ends[3], and so on. New legs join
    # ends[1] to ends[2], and the last end to ends[0]. Each end is a place in the order.
    ends: Ints
    # The ends at which the new ring enters each of its stretches, and those at which it leaves.
    entries: Ints
    exits: Ints
    spare: Ints


def new_links(count: int) -> Links:
    return Links(
        *(np.zeros(size, np.int32) for size in (2 * MOST_CUTS, MOST_CUTS, MOST_CUTS, count))
    )


@inlined
def try_relink(
    tables: TourTables,
    ring: Ring,
    links: Links,
    here: int,
    random: Random,
    temperature: float,
    bridging: bool,
) -> bool:
    """If it is `bridging`, it begins at a long leg, and often goes on to others."""
    order, legs, ends, count = ring.order, ring.legs, links.ends, len(ring.order)
    draw: int = np.int64(draw_bits(random) >> np.uint64(1))  # type: ignore[assignment]
    allowed = -temperature * math.log(1 - draw_uniform(random))
    # With one-way legs no stretch may be reversed, so every cut is made before its stop.
    after = draw & tables.two_way
    if bridging:
        here = _end_of_a_long_leg(ring, here, after)
    loose = _beside(here, after, count)
    ends[0], ends[1] = here, loose
    gain = legs[order[loose], order[here]]
    for cuts in range(2, MOST_CUTS + 1):
        draw >>= 7
        near = tables.near[order[loose], (draw >> 1) % ENTRIES]
        after = draw & tables.two_way
        if bridging and draw_uniform(random) < BRIDGE_SHARE:
            near = order[_end_of_a_long_leg(ring, int(draw_uniform(random) * count), after)]
            if near == order[loose]:
                return False
        gain -= legs[order[loose], near]
        if gain + allowed < 0:
            return False
        there = ring.place[near]
        if there == _beside(loose, 0, count) or there == _beside(loose, 1, count):
            return False
        loose = _beside(there, after, count)
        for end in range(2 * cuts - 2):
            if ends[end] == there and ends[end ^ 1] == loose:
                return False
        ends[2 * cuts - 2], ends[2 * cuts - 1] = there, loose
        gain += legs[order[loose], near]
        change = legs[order[loose], order[here]] - gain
        if change <= allowed and loose != here and _is_one_ring(links, cuts, count):
            _rejoin(ring, links, cuts)
            ring.totals[0] += change
            return True
    return False


@inlined
def _end_of_a_long_leg(ring: Ring, start: int, after: int) -> int:
    """Return the place that has the longest of the next few legs `after` it, or else before it."""
    order, count, longest, found = ring.order, len(ring.order), -1.0, start
    for offset in range(min(LEGS_SCANNED, count)):
        place = around(start + offset, count)
        leg = ring.legs[order[place - 1], order[place]]
        if leg > longest:
            longest, found = leg, place
    return _beside(found, 0, count) if after else found


@inlined
def _beside(place: int, after: int, count: int) -> int:
    return around(place + 1, count) if after else around(place + count - 1, count)


@inlined
def _goes_forward(links: Links, end: int, count: int) -> bool:
    """Whether the stretch that has this end lies after it in the order."""
    return links.ends[end] == around(links.ends[end ^ 1] + 1, count)


@inlined
def _is_one_ring(links: Links, cuts: int, count: int) -> bool:
    """Follow stretches and new legs, and note the way. It must pass every stretch."""
    ends, end = links.ends, 0
    for stretch in range(cuts):
        forward, nearest, other = _goes_forward(links, end, count), count, 0
        for candidate in range(2 * cuts):
            if _goes_forward(links, candidate, count) != forward:
                first, last = (
                    (ends[end], ends[candidate]) if forward else (ends[candidate], ends[end])
                )
                if distance(first, last, count) < nearest:
                    nearest, other = distance(first, last, count), candidate
        links.entries[stretch], links.exits[stretch] = end, other
        end = around(other + 1 if other & 1 else other + 2 * cuts - 1, 2 * cuts)
        if end == 0:
            return stretch == cuts - 1
    return False


@inlined
def _length(links: Links, stretch: int, count: int) -> int:
    entry, first, last = (
        links.entries[stretch],
        links.ends[links.entries[stretch]],
        links.ends[links.exits[stretch]],
    )
    return 1 + (
        distance(first, last, count)
        if _goes_forward(links, entry, count)
        else distance(last, first, count)
    )


@inlined
def _rejoin(ring: Ring, links: Links, cuts: int) -> None:
    """Leave the longest stretch where it is, and write the others after it."""
    order, count, longest, moved = ring.order, len(ring.order), 0, 0
    for stretch in range(1, cuts):
        if _length(links, stretch, count) > _length(links, longest, count):
            longest = stretch
    for later in range(1, cuts):
        stretch = around(longest + later, cuts)
        entry = links.entries[stretch]
        place, forward = links.ends[entry], _goes_forward(links, entry, count)
        for _ in range(_length(links, stretch, count)):
            links.spare[moved] = order[place]
            place, moved = _beside(place, forward, count), moved + 1
    forward = _goes_forward(links, links.entries[longest], count)
    place = links.ends[links.exits[longest]]
    for number in range(moved):
        place = _beside(place, forward, count)
        order[place], ring.place[links.spare[number]] = links.spare[number], place
