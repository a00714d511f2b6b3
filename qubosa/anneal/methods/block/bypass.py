"""The block move of a run that started from a route, which never leaves a loop behind.

Where the route touches a block along one stretch, this is the flip of the block's border.
"""

import numpy as np

from qubosa.anneal.methods.block.chain import Chain
from qubosa.anneal.methods.block.detour import NO_MOVE, Scratch
from qubosa.anneal.methods.block.tables import BlockTables
from qubosa.compiled import inlined
from qubosa.network.model import Arcs


@inlined
def write_bypass(
    arcs: Arcs, tables: BlockTables, chain: Chain, scratch: Scratch, block: int, side: int
) -> tuple[int, int]:
    """Write a closed walk along a free part of the block's border, and back along the route.

    That part is the first one to leave the route at or after the block's edge number `side`.
    """
    nodes, edges = scratch.nodes, scratch.edges
    first = int(tables.block_starts[block])
    size, last = int(tables.block_starts[block + 1]) - first - 1, 0
    for turn in range(2 * size):
        node, edge = tables.block_nodes[first + side], tables.block_edges[first + side]
        side = side + 1 if side + 1 < size else 0
        on_route = chain.degrees[node] > 0
        if last and on_route:
            nodes[last] = node
            return NO_MOVE if node == nodes[0] else _way_back(arcs, tables, chain, scratch, last)
        if last or (on_route and not chain.edge_bits[edge]):
            nodes[last], edges[last] = node, edge
            last += 1
        elif turn >= size:
            break
    return NO_MOVE


@inlined
def _way_back(
    arcs: Arcs, tables: BlockTables, chain: Chain, scratch: Scratch, turn: int
) -> tuple[int, int]:
    """Follow the route from the walk's last node, each way in turn, until it meets the first."""
    nodes, edges, start = scratch.nodes, scratch.edges, scratch.nodes[turn]
    for arc in range(arcs.starts[start], arcs.starts[start + 1]):
        node, edge, last = start, np.uint32(arcs.edges[arc]), turn
        while chain.edge_bits[edge]:
            node ^= tables.ends[edge, 0] ^ tables.ends[edge, 1]
            edges[last], nodes[last + 1] = edge, node
            last += 1
            if node == nodes[0]:
                return 0, last
            if chain.degrees[node] != 2 or node == start:
                break
            edge ^= chain.links[node]
    return NO_MOVE
