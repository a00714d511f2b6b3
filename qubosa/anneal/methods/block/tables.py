"""The tables from which moves are drawn. They come from the graph and its geometry, never costs."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from qubosa.arrays import Flags, Floats, Indexes
from qubosa.network.cycle_basis import CycleBasis, cycle_basis, short_cycles
from qubosa.network.geometry import to_space
from qubosa.network.layout import SPRING_LAYOUT_LIMIT
from qubosa.network.model import Network
from qubosa.network.synthetic import SYNTHETIC

# A transport model has about this many nodes, and at most this many edges for each.
MODEL_NODES, MODEL_EDGES = range(200, 2001), 3
# It also has zones that routes may not pass, or a node with more edges than streets give one.
HUB_EDGES = 6


class BlockTables(NamedTuple):
    # Each edge's two nodes.
    ends: Indexes
    # Block k is the closed walk from block_starts[k] to block_starts[k + 1] − 1: its last node is
    # its first again, and has no edge.
    block_starts: Indexes
    block_nodes: Indexes
    block_edges: Indexes
    # The blocks beside edge e are `sides[side_starts[e]:side_starts[e + 1]]`.
    side_starts: Indexes
    sides: Indexes
    # The ways out of each node that lie on some block, laid out like `Network.arcs`.
    exit_starts: Indexes
    exit_heads: Indexes
    exit_edges: Indexes
    # Each exit's direction and each node's position.
    headings: Floats
    points: Floats


_kept: WeakKeyDictionary[Network, BlockTables] = WeakKeyDictionary()


def block_tables(network: Network) -> BlockTables:
    """Return the tables, which are made once and kept with the network."""
    if network not in _kept:
        _kept[network] = _survey(network)
    return _kept[network]


def is_unmapped(network: Network) -> bool:
    """Whether it is like a transport model without positions."""
    streets, nodes = network.streets, network.node_count
    # A link to one of the paper's random graphs must keep its run.
    if streets.coordinates is not None or streets.name.startswith(SYNTHETIC):
        return False
    hubs = np.diff(network.arcs.starts).max() >= HUB_EDGES or closed_nodes(network).any()
    return bool(hubs) and nodes in MODEL_NODES and network.edge_count <= MODEL_EDGES * nodes


def closed_nodes(network: Network) -> Flags:
    """Flag the nodes that routes may not pass, which a file marks by a cost above all edges'."""
    return network.node_costs > network.total_cost


def blocks_of(network: Network) -> CycleBasis:
    if not is_unmapped(network):
        return cycle_basis(network)
    closed = closed_nodes(network)
    return short_cycles(network, closed[network.tails] | closed[network.heads])


def _survey(network: Network) -> BlockTables:
    blocks = blocks_of(network)
    arcs, corners = network.arcs, blocks.corners(network)
    by_edge = np.argsort(blocks.edges, kind="stable")
    exits = np.flatnonzero(np.isin(arcs.edges, blocks.edges) & ~closed_nodes(network)[arcs.heads])
    exit_starts, points = np.searchsorted(exits, arcs.starts), _points(network)
    spans = points[arcs.heads[exits]] - points[arcs.tails[exits]]
    lengths = np.linalg.norm(spans, axis=1, keepdims=True)
    tables = (
        np.column_stack([network.tails, network.heads]),
        blocks.starts + np.arange(blocks.size + 1),
        np.insert(corners, blocks.starts[1:], corners[blocks.starts[:-1]]),
        np.insert(blocks.edges, blocks.starts[1:], 0),
        np.searchsorted(blocks.edges[by_edge], np.arange(network.edge_count + 1)),
        np.repeat(np.arange(blocks.size), np.diff(blocks.starts))[by_edge],
        exit_starts,
        arcs.heads[exits],
        arcs.edges[exits],
    )
    headings = spans / np.where(lengths > 0, lengths, 1)
    return BlockTables._make([*(table.astype(np.uint32) for table in tables), headings, points])


def _points(network: Network) -> Floats:
    if network.space_points is not None:
        return network.space_points
    # A drawing is slow to make. These graphs' detours find their way by chance.
    if network.node_count <= SPRING_LAYOUT_LIMIT or is_unmapped(network):
        return np.zeros((network.node_count, 3))
    return to_space(network.positions, geographic=False)
