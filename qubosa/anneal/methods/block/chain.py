"""The state of the chain, what flipping a walk would cost, and flipping it.

A move is a walk: `nodes[first]` to `nodes[last]` along `edges[first:last]`, with no node twice
unless it closes. It flips those edges, and gives each of those nodes its bit of lower energy.
"""

from typing import NamedTuple

import numpy as np

from qubosa.arrays import Bits, Floats, Indexes, Ints
from qubosa.compiled import inlined
from qubosa.qubo.model import Qubo

ABSENT = -1


class Pool(NamedTuple):
    """A set of numbers from which one can be drawn at random."""

    members: Indexes
    places: Ints
    size: np.ndarray


class Chain(NamedTuple):
    source: int
    target: int
    penalty: float
    node_costs: Floats
    node_bits: Bits
    edge_bits: Bits
    # What flipping each edge adds to the length: its cost, or minus that if it is on.
    prices: Floats
    degrees: Ints
    # Each node's constraint, in units of λ.
    violations: Ints
    # The XOR of the numbers of each node's edges that are on: given one of two, it gives the other.
    links: Indexes
    lit: Pool
    broken: Pool


def new_chain(model: Qubo, bits: Bits) -> Chain:
    """Return a chain that changes `bits` in place."""
    network, size = model.network, model.network.node_count
    node_bits, edge_bits = bits[:size], bits[size:]
    lit = np.flatnonzero(edge_bits)
    ends = np.concatenate([network.tails[lit], network.heads[lit]])
    links = np.zeros(size, np.uint32)
    np.bitwise_xor.at(links, ends, np.tile(lit, 2).astype(np.uint32))
    violations = model.decode(bits).violations
    return Chain(
        model.source_index,
        model.target_index,
        model.penalty,
        model.variable_costs[:size],
        node_bits,
        edge_bits,
        network.costs * (1 - 2 * edge_bits),
        np.bincount(ends, minlength=size).astype(np.int32),
        violations,
        links,
        _new_pool(lit, network.edge_count),
        _new_pool(np.flatnonzero(violations), size),
    )


def _new_pool(members: np.ndarray, size: int) -> Pool:
    pool = Pool(
        np.zeros(size, np.uint32), np.full(size, ABSENT, np.int32), np.array([len(members)])
    )
    pool.members[: len(members)], pool.places[members] = members, np.arange(len(members))
    return pool


@inlined
def price_edges(chain: Chain, edges: Indexes, first: int, last: int) -> float:
    """Return the change in the length of the edges that are on."""
    change = 0.0
    for index in range(np.uint32(first), np.uint32(last)):
        change += chain.prices[edges[index]]
    return change


@inlined
def price_nodes(
    chain: Chain, nodes: Indexes, edges: Indexes, first: int, last: int
) -> tuple[float, int]:
    """Return the change in the cost of the nodes, and in their violations."""
    closed = last > first and nodes[first] == nodes[last]
    cost, violations = 0.0, 0
    before = 1 - 2 * chain.edge_bits[edges[last - 1]] if closed else 0
    for index in range(np.uint32(first), np.uint32(last + (not closed))):
        node = nodes[index]
        after = 1 - 2 * chain.edge_bits[edges[index]] if index < last else 0
        bit, fault = _best_bit(chain, node, chain.degrees[node] + before + after)
        cost += chain.node_costs[node] * (bit - chain.node_bits[node])
        violations += fault - chain.violations[node]
        before = after
    return cost, violations


@inlined
def count_gained(chain: Chain, edges: Indexes, first: int, last: int) -> int:
    """Return the change in the number of edges that are on."""
    gained = 0
    for index in range(first, last):
        gained += 1 - 2 * chain.edge_bits[edges[index]]
    return gained


@inlined
def flip_walk(chain: Chain, nodes: Indexes, edges: Indexes, first: int, last: int) -> None:
    for index in range(np.uint32(first), np.uint32(last)):
        edge, sign = edges[index], 1 - 2 * chain.edge_bits[edges[index]]
        chain.edge_bits[edge] += sign
        chain.prices[edge] *= -1
        _toggle(chain.lit, edge)
        for node in (nodes[index], nodes[index + 1]):
            chain.degrees[node] += sign
            chain.links[node] ^= edge
    for index in range(np.uint32(first), np.uint32(last + 1)):
        node = nodes[index]
        bit, fault = _best_bit(chain, node, chain.degrees[node])
        if (fault > 0) != (chain.violations[node] > 0):
            _toggle(chain.broken, node)
        chain.node_bits[node], chain.violations[node] = bit, fault


@inlined
def _best_bit(chain: Chain, node: int, degree: int) -> tuple[int, int]:
    """Return the node's bit of lower energy at this degree, and its fault: Eqs. 9, 11 and 14."""
    is_end = (node == chain.source) | (node == chain.target)
    off, on = degree**2 + is_end, (2 - is_end - degree) ** 2
    bit = chain.node_costs[node] < chain.penalty * (off - on)
    return int(bit), on if bit else off


@inlined
def _toggle(pool: Pool, member: int) -> None:
    place, count = pool.places[member], pool.size[0]
    if place == ABSENT:
        pool.members[count], pool.places[member] = member, count
        pool.size[0] = count + 1
    else:
        moved = pool.members[count - 1]
        pool.members[place], pool.places[moved] = moved, place
        pool.places[member], pool.size[0] = ABSENT, count - 1
