"""Proposes the border of several blocks at once: a stretch of a strand, and another way round."""

import math
from typing import NamedTuple

import numpy as np

from qubosa.anneal.methods.block.chain import Chain
from qubosa.anneal.methods.block.tables import BlockTables
from qubosa.anneal.randomness import Random, draw_below, draw_bits, draw_uniform
from qubosa.arrays import Indexes
from qubosa.compiled import inlined

# How far chance may turn a walk from the way to its goal, against 2 for facing the other way.
WANDER = 3.0
# The longest stretch, in multiples of the edges that are on. Above 1, the whole route is not rare:
# only such a stretch can move it to the other side of a river.
REACH = 1.5
NO_MOVE = (0, 0)


class Scratch(NamedTuple):
    """Room for a proposed walk. The stretch grows down from the middle, and the new way up."""

    nodes: Indexes
    edges: Indexes
    # Each node's place in `nodes`, plus a base that is larger at every step, so none is cleared.
    marks: np.ndarray


def new_scratch(node_count: int) -> Scratch:
    nodes, edges = np.zeros((2, 2 * node_count + 2), np.uint32)
    return Scratch(nodes, edges, np.zeros(node_count, np.int64))


@inlined
def draw_detour(
    tables: BlockTables, chain: Chain, scratch: Scratch, edge: int, step: int, random: Random
) -> tuple[int, int]:
    """Write a closed walk through `edge`, which is on, and return its first and last place.

    It follows the strand for a random stretch, and then walks from its start towards its end.
    """
    nodes, edges, marks = scratch.nodes, scratch.edges, scratch.marks
    middle, base = len(marks), step * len(nodes)
    node = start = tables.ends[edge, draw_below(random, 2)]
    if tables.exit_starts[start + 1] - tables.exit_starts[start] < 2:
        return NO_MOVE
    nodes[middle], marks[start] = start, base + middle
    first = middle
    for _ in range(1 + int((REACH * chain.lit.size[0]) ** draw_uniform(random))):
        node ^= tables.ends[edge, 0] ^ tables.ends[edge, 1]
        first -= 1
        nodes[first], edges[first] = node, edge
        if node == start:
            return first, middle  # the strand is a loop
        marks[node] = base + first
        if chain.degrees[node] != 2:
            break
        edge ^= chain.links[node]

    goal, node, last = node, start, middle
    wander = WANDER * draw_uniform(random)
    for _ in range(8 + 3 * (middle - first)):
        way = _way_on(tables, chain, scratch, node, goal, wander, base, random)
        if way < 0:
            if last == middle:
                break
            last -= 1  # a dead end: back out of it
            node = nodes[last]
            continue
        node, edges[last] = tables.exit_heads[way], tables.exit_edges[way]
        last += 1
        nodes[last] = node
        if marks[node] >= base:
            return marks[node] - base, last
        marks[node] = base + last
    return NO_MOVE


@inlined
def _way_on(
    tables: BlockTables,
    chain: Chain,
    scratch: Scratch,
    node: int,
    goal: int,
    wander: float,
    base: int,
    random: Random,
) -> int:
    """Return the exit to a free node, or back to the stretch, that best faces the goal, or −1."""
    points, headings, middle = tables.points, tables.headings, len(scratch.marks)
    x = points[goal, 0] - points[node, 0]
    y = points[goal, 1] - points[node, 1]
    z = points[goal, 2] - points[node, 2]
    chance = wander * (math.sqrt(x * x + y * y + z * z) or 1.0) / 256
    dice, best_score, best = draw_bits(random), -np.inf, -1
    for way in range(tables.exit_starts[node], tables.exit_starts[node + 1]):
        head = tables.exit_heads[way]
        place = scratch.marks[head] - base
        score = headings[way, 0] * x + headings[way, 1] * y + headings[way, 2] * z
        score += chance * np.int64(dice >> np.uint64(56))
        dice *= np.uint64(0x9E3779B97F4A7C15)
        free = (place < middle) & ((place >= 0) | (chain.degrees[head] == 0))
        if free & (chain.edge_bits[tables.exit_edges[way]] == 0) & (score > best_score):
            best_score, best = score, np.int64(way)  # type: ignore[assignment]
    return best
