"""A town of six blocks, on which block moves are made by hand."""

from functools import cache

import numpy as np

from qubosa.arrays import Bits
from qubosa.network.builder import Segment, StreetsBuilder
from qubosa.network.model import Network
from qubosa.qubo.model import Qubo, build_qubo
from qubosa.study.route.problem import RouteProblem

ROWS = ("abct", "defg", "shij")
ACROSS = {"ab": 40, "bc": 30, "ct": 50, "de": 30, "ef": 30, "fg": 20, "sh": 50, "hi": 40, "ij": 40}
DOWN = {"ad": 40, "be": 20, "cf": 50, "tg": 20, "ds": 40, "eh": 40, "fi": 30, "gj": 50}
LENGTHS = ACROSS | DOWN
# Each block's corners.
BLOCKS = {"A": "abed", "B": "bcfe", "C": "ctgf", "D": "dehs", "E": "efih", "F": "fgji"}
START = "sdabct"


@cache
def town() -> tuple[RouteProblem, Qubo]:
    builder = StreetsBuilder("Six blocks")
    for row, nodes in enumerate(ROWS):
        for column, node in enumerate(nodes):
            builder.add_node(node, (column, -row))
    for ends, length in LENGTHS.items():
        builder.add_segment(Segment(ends[0], ends[1], length))
    network = Network(builder.build(geographic=False))
    return RouteProblem(network, "s", "t"), build_qubo(network, "s", "t")


def block_moves(bits: Bits) -> dict[str, Bits]:
    """Return the state after each block move that leaves a route."""
    _, model = town()
    network, size, moves = model.network, model.network.node_count, {}
    ends = np.array([network.tails, network.heads])
    for name, corners in BLOCKS.items():
        border = np.isin(ends, list(map(network.index_of, corners))).all(axis=0)
        streets = bits[size:] ^ border
        nodes = np.isin(np.arange(size), ends[:, streets == 1])
        if model.decode(moved := np.concatenate([nodes, streets])).valid:
            moves[name] = moved.astype(np.int8)
    return moves
