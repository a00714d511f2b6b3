"""The tour's kernel in plain Python. It rebuilds the whole order, and takes every ΔE from Q."""

import numpy as np

from qubosa.anneal.methods.tour.chain import FAR_EVERY, KINDS, SHORT_STRETCH, tour_tables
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
        here, kind = (draw % 2**20) * count >> 20, (draw >> 20) % KINDS
        first, second, far = (draw >> 24) % 2**15, (draw >> 39) % 2**15, draw >> 54
        far = far % FAR_EVERY == 0 and (town.in_groups or kind >= town.swaps)
        there = partner(here, first, far)
        if kind == KINDS - 1:
            move, tried = "flip", (order, off ^ {order[here]})
        elif kind < town.swaps:
            beyond = partner(there - 1, second, False)
            move, tried = "swap", (swap(order, ((here + 1) % count, there, beyond)), off)
        else:
            cuts = (here + second % 2) % count, (there + second % 2) % count
            move, tried = "reverse", (reversal(order, cuts), off)
        y = tried[0] and bits(*tried)
        if y is not None and stream.accepts(y @ q @ y - x @ q @ x, temperature):
            x, (order, off) = y, tried
            best = x if x @ q @ x < best @ q @ best else best
        else:
            move = None
        temperature *= plan.schedule.alpha
        yield x, best, move
