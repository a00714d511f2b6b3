"""The `block` kernel in plain Python. It tries every node bit, and takes every ΔE from Q."""

import math
from collections import Counter
from itertools import pairwise

import networkx as nx
import numpy as np

from qubosa.anneal.methods import starts
from qubosa.anneal.methods.block import detour, engine, tables
from tests.anneal.twins import Moment, Twin


def toggle(members, member):
    """Keep a list in the order of the kernel's pool, where the last takes a leaver's place."""
    if member in members:
        members[members.index(member)] = members[-1]
        members.pop()
    else:
        members.append(member)


class BlockTwin(Twin):
    def __init__(self, plan):
        super().__init__(plan)
        network = self.network = self.model.network
        self.size = network.node_count
        self.ends = list(zip(network.tails.tolist(), network.heads.tolist(), strict=True))
        self.edge = {frozenset(pair): edge for edge, pair in enumerate(self.ends)}
        self.unmapped = tables.is_unmapped(network)
        basis = tables.blocks_of(network)
        self.blocks = [basis.edges_of(block).tolist() for block in range(basis.size)]
        self.kinds = set()

    def uniform(self):
        return (self.stream.bits() >> 11) / 2**53

    def choose(self, options):
        return options[self.stream.below(len(options))]

    def between(self, one, other):
        return self.edge[frozenset((one, other))]

    def lit_neighbours(self, node):
        return [other for other in self.neighbours[node] if self.between(node, other) in self.lit]

    def moments(self):
        self.unbroken = self.plan.start == "route"
        if self.unbroken:
            x = best = self.bits(self.tree_path(self.source, Counter()))
        else:
            x = best = starts.random_bits(self.model, self.plan.seed)
        self.lit = np.flatnonzero(x[self.size :]).tolist()
        self.broken = np.flatnonzero(self.model.decode(x).violations).tolist()
        yield Moment(x, best)
        for temperature in self.temperatures():
            if temperature < self.plan.method.zero_below(self.model):
                temperature = 0
            kind, walk = self.propose(x, temperature)
            if walk:
                tried = self.flipped(x, walk)
                if self.accepts(x, tried, temperature, walk):
                    x = tried
                    self.note(x, walk)
                    self.unbroken &= not self.broken
                    self.kinds.add(kind)
                    best = min(best, x, key=self.rank)
            yield Moment(x, best)

    def rank(self, bits):
        return self.energy(bits), bits[self.size :].sum()

    def accepts(self, x, tried, temperature, walk):
        change, chance = self.energy(tried) - self.energy(x), self.uniform()
        if temperature == 0:
            return self.rank(tried) <= self.rank(x)
        all_new = len(walk) > 2 and not any(
            self.between(*way) in self.lit for way in pairwise(walk)
        )
        if self.unmapped and change == 0 and all_new:
            return False
        return change <= 0 or chance < math.exp(-change / temperature)

    def flipped(self, x, walk):
        x = x.copy()
        for step in pairwise(walk):
            x[self.size + self.between(*step)] ^= 1
        for node in walk:
            off, on = x.copy(), x.copy()
            off[node], on[node] = 0, 1
            x = min(off, on, key=self.energy)
        return x

    def note(self, x, walk):
        for step in pairwise(walk):
            toggle(self.lit, self.between(*step))
        faults = self.model.decode(x).violations
        for node in walk:
            if bool(faults[node]) != (node in self.broken):
                toggle(self.broken, node)

    def propose(self, x, temperature):
        lot = self.stream.below(engine.LOTS)
        at_fault = self.broken and lot >= engine.AT_BROKEN_NODE
        if lot < engine.ANY_STREET or at_fault or self.plan.moves == "streets":
            node = self.choose(self.broken if at_fault else range(self.size))
            others = self.neighbours[node]
            walk = [node, self.choose(others)] if others else [node]
            costly = others and self.network.costs[self.between(*walk)] > self.model.penalty
            return "street", [node] if costly and x[node] and not self.lit_neighbours(
                node
            ) else walk
        heat = engine.UNMAPPED_DETOUR_HEAT if self.unmapped else engine.DETOUR_HEAT
        cool = self.plan.moves == "detours" and temperature < heat * self.network.typical_cost
        if lot < engine.DETOUR and self.lit and cool:
            return "detour", self.detour(self.choose(self.lit))
        blocks = self.blocks
        if self.unmapped and lot < engine.NEAR and self.lit and not self.broken:
            edge = self.choose(self.lit)
            blocks = [block for block in blocks if edge in block]
        border = blocks and self.around(self.choose(blocks))
        if border and self.unbroken:
            return "bypass", self.bypass(border[:-1])
        return "block", border

    def bypass(self, ring):
        side = self.stream.below(len(ring))
        ring = 2 * (ring[side:] + ring[:side])
        route = nx.Graph([self.ends[edge] for edge in self.lit])
        for first, way in enumerate(pairwise(ring)):
            if way[0] in route and not route.has_edge(*way):
                last = next(at for at in range(first + 1, len(ring)) if ring[at] in route)
                back = nx.shortest_path(route, ring[last], ring[first])
                return len(back) > 1 and ring[first:last] + back
        return None

    def around(self, block):
        corners = zip([block[-1], *block], [*block, block[0]], strict=True)
        return [(set(self.ends[one]) & set(self.ends[other])).pop() for one, other in corners]

    def exits(self, node):
        on_blocks = {edge for block in self.blocks for edge in block}
        return [other for other in self.neighbours[node] if self.between(node, other) in on_blocks]

    def detour(self, edge):
        side = self.stream.below(2)
        start, node = self.ends[edge][side], self.ends[edge][1 - side]
        if len(self.exits(start)) < 2:
            return None
        reach = detour.REACH * len(self.lit)
        span, stretch = 1 + int(reach ** self.uniform()), [start, node]
        while len(stretch) <= span and node != start and len(self.lit_neighbours(node)) == 2:
            (node,) = set(self.lit_neighbours(node)) - {stretch[-2]}
            stretch.append(node)
        if node == start:
            return stretch[::-1]
        wander, way, tried = detour.WANDER * self.uniform(), [start], {start}
        for _ in range(8 + 3 * (len(stretch) - 1)):
            onward = self.way_on(way[-1], stretch, tried, wander)
            if onward in stretch:
                return stretch[stretch.index(onward) : 0 : -1] + way + [onward]
            if onward is not None:
                way.append(onward)
                tried.add(onward)
            elif len(way) > 1:
                way.pop()
            else:
                break
        return None

    def way_on(self, node, stretch, tried, wander):
        points = self.network.space_points
        points = np.zeros((self.size, 3)) if points is None else points
        ahead, dice, scores = points[stretch[-1]] - points[node], self.stream.bits(), {}
        for other in self.exits(node):
            heading = points[other] - points[node]
            free = other not in tried and (other in stretch or not self.lit_neighbours(other))
            if free and self.between(node, other) not in self.lit:
                luck = wander * (np.linalg.norm(ahead) or 1) * (dice >> 56) / 256
                scores[other] = heading @ ahead / (np.linalg.norm(heading) or 1) + luck
            dice = dice * 0x9E3779B97F4A7C15 % 2**64
        return max(scores, key=scores.get, default=None)
