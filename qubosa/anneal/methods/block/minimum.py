"""Tries every street move and block move on a state, to tell whether it is a local minimum."""

from qubosa.anneal.methods.block.bypass import write_bypass
from qubosa.anneal.methods.block.chain import Chain, new_chain, price_edges, price_nodes
from qubosa.anneal.methods.block.detour import Scratch, new_scratch
from qubosa.anneal.methods.block.engine import DRIFT
from qubosa.anneal.methods.block.tables import BlockTables, block_tables
from qubosa.arrays import Bits, Indexes
from qubosa.compiled import inlined, kernel
from qubosa.network.model import Arcs
from qubosa.qubo.model import Qubo


def is_local_minimum(model: Qubo, bits: Bits, *, bypasses: bool) -> bool:
    """Whether no flip of a street or of a block, and if asked no bypass, lowers the energy."""
    network, chain = model.network, new_chain(model, bits.copy())
    scratch = new_scratch(network.node_count)
    least = _least_change(network.arcs, block_tables(network), chain, scratch, bypasses)
    return bool(least >= -DRIFT * model.variable_costs.sum())


@kernel
def _least_change(
    arcs: Arcs, tables: BlockTables, chain: Chain, scratch: Scratch, bypasses: bool
) -> float:
    least, nodes, edges = 0.0, scratch.nodes, scratch.edges
    for edge in range(len(tables.ends)):
        nodes[0], nodes[1], edges[0] = tables.ends[edge, 0], tables.ends[edge, 1], edge
        least = min(least, _change(chain, nodes, edges, 0, 1))
    for block in range(len(tables.block_starts) - 1):
        start, end = int(tables.block_starts[block]), int(tables.block_starts[block + 1]) - 1
        least = min(least, _change(chain, tables.block_nodes, tables.block_edges, start, end))
        for place in range(start, end):
            if bypasses and chain.degrees[tables.block_nodes[place]]:
                first, last = write_bypass(arcs, tables, chain, scratch, block, place - start)
                if last:
                    least = min(least, _change(chain, nodes, edges, first, last))
    return least


@inlined
def _change(chain: Chain, nodes: Indexes, edges: Indexes, first: int, last: int) -> float:
    node_cost, violations = price_nodes(chain, nodes, edges, first, last)
    return price_edges(chain, edges, first, last) + node_cost + chain.penalty * violations
