"""The tables from which moves are drawn. They come from the graph and its geometry, never costs."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from qubosa.arrays import Floats, Indexes, Ints
from qubosa.compiled import kernel
from qubosa.network.cycle_basis import cycle_basis
from qubosa.network.geometry import to_space
from qubosa.network.layout import SPRING_LAYOUT_LIMIT
from qubosa.network.model import Network


class Town(NamedTuple):
    # Each edge's two nodes.
    ends: Indexes
    # Block k is the closed walk from block_starts[k] to block_starts[k + 1] − 1: its last node is
    # its first again, and has no edge.
    block_starts: Indexes
    block_nodes: Indexes
    block_edges: Indexes
    # The ways out of each node that lie on some block, laid out like `Network.arcs`.
    exit_starts: Indexes
    exit_heads: Indexes
    exit_edges: Indexes
    # Each exit's direction and each node's position.
    headings: Floats
    points: Floats


_towns: WeakKeyDictionary[Network, Town] = WeakKeyDictionary()


def town_of(network: Network) -> Town:
    """Return the tables, which are made once and kept with the network."""
    if network not in _towns:
        _towns[network] = _survey(network)
    return _towns[network]


def _survey(network: Network) -> Town:
    basis, arcs = cycle_basis(network), network.arcs
    ends = np.column_stack([network.tails, network.heads])
    exits = np.flatnonzero(np.isin(arcs.edges, basis.edges))
    points = _points(network)
    spans = points[arcs.heads[exits]] - points[arcs.tails[exits]]
    lengths = np.linalg.norm(spans, axis=1, keepdims=True)
    tables = (
        ends,
        basis.starts + np.arange(basis.size + 1),
        *_closed_walks(ends, basis.starts, basis.edges),
        np.searchsorted(exits, arcs.starts),
        arcs.heads[exits],
        arcs.edges[exits],
    )
    headings = spans / np.where(lengths > 0, lengths, 1)
    return Town._make([*(table.astype(np.uint32) for table in tables), headings, points])


def _points(network: Network) -> Floats:
    if network.space_points is not None:
        return network.space_points
    # A small graph's drawing is slow to make, and its detours find their way by chance.
    if network.node_count <= SPRING_LAYOUT_LIMIT:
        return np.zeros((network.node_count, 3))
    return to_space(network.positions, geographic=False)


@kernel
def _closed_walks(ends: Ints, starts: Ints, edges: Ints) -> tuple[Ints, Ints]:
    walk_nodes = np.zeros(len(edges) + len(starts) - 1, np.int32)
    walk_edges = walk_nodes.copy()
    for block in range(len(starts) - 1):
        first, second = ends[edges[starts[block]]], ends[edges[starts[block] + 1]]
        node = first[1] if first[0] == second[0] or first[0] == second[1] else first[0]
        for index in range(starts[block], starts[block + 1]):
            walk_nodes[index + block], walk_edges[index + block] = node, edges[index]
            node ^= ends[edges[index], 0] ^ ends[edges[index], 1]
        walk_nodes[starts[block + 1] + block] = node
    return walk_nodes, walk_edges
