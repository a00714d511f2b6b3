"""The tour's kernel in plain Python. It rebuilds the whole order, and takes every ΔE from Q."""

import numpy as np

from qubosa.anneal.methods.tour.chain import FAR_EVERY
from qubosa.anneal.methods.tour.moves import SHORT_STRETCH
from qubosa.anneal.methods.tour.tables import tour_tables
from tests.anneal.twins import Stream


def rearranged(order, start, change):
    """Turn the ring so that `start` comes first, change it, and turn it back."""
    turned = change(order[start:] + order[:start])
    return turned[len(order) - start :] + turned[: len(order) - start]


def reversal(order, cuts):
    count = len(order)
    start, end = min(cuts, cuts[::-1], key=lambda pair: (pair[1] - pair[0]) % count)
    if (length := (end - start) % count) > 1:
        return rearranged(order, start, lambda ring: ring[:length][::-1] + ring[length:])
    return None


def swap(order, cuts):
    lengths = [(cuts[(at + 1) % 3] - cuts[at]) % len(order) for at in range(3)]
    if 0 in lengths or sum(lengths) != len(order) or min(lengths) > SHORT_STRETCH:
        return None
    first = (lengths.index(max(lengths)) + 1) % 3
    one, both = lengths[first], lengths[first] + lengths[(first + 1) % 3]
    return rearranged(order, cuts[first], lambda ring: ring[one:both] + ring[:one] + ring[both:])


def exchange(order, one, two):
    swapped = {order[one]: order[two], order[two]: order[one]}
    return [swapped.get(stop, stop) for stop in order] if one != two else None


def kind_of_move(moves, lot, one_way):
    if moves == "stretches":
        return "swap" if one_way and lot < 12 else "reverse"
    return ("exchange", "insert", "reverse")[lot % 3] if moves == "mixed" else moves


def moments(plan):
    """Yield the state, the best state and the accepted move, at the start and after every step."""
    model, stream, temperature = plan.model, Stream(plan.seed), plan.schedule.t0
    count, q, town = (
        len(model.stops),
        model.matrix.toarray(),
        tour_tables(model.table, model.penalty),
    )
    order, off = np.random.default_rng(plan.seed).permutation(count).tolist(), set()

    def bits(order, off):
        return np.array([at == stop and at not in off for at in order for stop in range(count)]) * 1

    def partner(place, draw, far):
        near = town.near[order[place]]
        return draw * count >> 15 if far else order.index(near[draw % len(near)])

    x = best = bits(order, off)
    yield x, best, None
    while True:
        draw = stream.bits() >> 1
        here, lot = (draw % 2**20) * count >> 20, (draw >> 20) % 16
        first, second, far = (draw >> 24) % 2**15, (draw >> 39) % 2**15, draw >> 54
        move = "skip" if lot == 15 else kind_of_move(plan.moves, lot, town.lopsided)
        there = partner(here, first, far % FAR_EVERY == 0 and (town.in_groups or move != "swap"))
        after = second % 2
        if move == "skip":
            tried = order, off ^ {order[here]}
        elif move == "swap":
            tried = swap(order, ((here + 1) % count, there, partner(there - 1, second, False))), off
        elif move == "insert":
            tried = swap(order, (here, (here + 1) % count, (there + after) % count)), off
        elif move == "exchange":
            tried = exchange(order, here, (there + 2 * after - 1) % count), off
        else:
            tried = reversal(order, ((here + after) % count, (there + after) % count)), off
        y = tried[0] and bits(*tried)
        if y is not None and stream.accepts(y @ q @ y - x @ q @ x, temperature):
            x, (order, off) = y, tried
            best = x if x @ q @ x < best @ q @ best else best
        else:
            move = None
        temperature *= plan.schedule.alpha
        yield x, best, move
