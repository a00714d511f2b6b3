"""Where each bit is drawn: on a node, on a street, or in a grid."""

import math
from collections.abc import Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from numbers import Real

import numpy as np

from qubosa.arrays import Ints
from qubosa.errors import EndsError, SettingError
from qubosa.formatting import format_count
from qubosa.network.builder import Point
from qubosa.network.canvas import canvas, is_canvas
from qubosa.network.model import Network

NOWHERE = -1
GRID_NAME = "A grid of bits"
# How much wider than high a grid is, to suit a screen.
GRID_SHAPE = 1.4


@dataclass(frozen=True, eq=False)
class Places:
    network: Network
    # For each bit, the number of its node and of its edge, or NOWHERE.
    nodes: Ints
    edges: Ints

    @property
    def on_map(self) -> bool:
        return not is_canvas(self.network)

    def edge_between(self, first: int, second: int) -> int:
        """Return the edge from one node to another, or else back, or else NOWHERE."""
        return self._edges.get((first, second), self._edges.get((second, first), NOWHERE))

    @cached_property
    def _edges(self) -> dict[tuple[int, int], int]:
        ends = zip(self.network.tails.tolist(), self.network.heads.tolist(), strict=True)
        return {pair: edge for edge, pair in enumerate(ends)}


def place_bits(labels: Sequence[Hashable], network: Network | None, notes: list[str]) -> Places:
    """Find each label on the map. Only a label that is unlike any id may stay off it."""
    nodes, edges = np.full((2, len(labels)), NOWHERE, np.int32)
    if network is None:
        return Places(_grid(labels), np.arange(len(labels), dtype=np.int32), edges)
    places = Places(network, nodes, edges)
    one_for_each = isinstance(labels, range) and len(labels) == network.node_count
    if one_for_each and set(labels) != set(network.node_ids):
        notes.append("The matrix has a row for each node, taken in the order of network.node_ids.")
        nodes[:] = np.arange(len(labels))
        return places
    kinds, missing, helpers = set(map(_kind, network.node_ids)), list[Hashable](), list[Hashable]()
    for bit, label in enumerate(labels):
        nodes[bit] = _node(network, label)
        pair = [*label] if isinstance(label, tuple | frozenset) and len(label) == 2 else []
        if pair and nodes[bit] == NOWHERE:
            edges[bit] = places.edge_between(*(_node(network, end) for end in pair))
        if nodes[bit] == edges[bit] == NOWHERE:
            like_ids = _kind(label) in kinds or (pair and set(map(_kind, pair)) <= kinds)
            (missing if like_ids else helpers).append(label)
    if missing or len(helpers) == len(labels):
        raise SettingError(
            f"{_some(missing or helpers)} not on the map of {network.name}. A label must be a "
            "node's id, or the ids at the two ends of a street. Give a bit that has no place a "
            "label such as ('extra', 1, 2), or leave the network out."
        )
    if helpers:
        notes.append(f"{_some(helpers)} not on the map, and so not drawn.")
    return places


def _node(network: Network, label: Hashable) -> int:
    with suppress(EndsError):
        return network.index_of(label)
    return NOWHERE


def _kind(label: Hashable) -> object:
    if isinstance(label, tuple):
        return tuple(map(_kind, label))
    return Real if isinstance(label, Real) else str if isinstance(label, str) else type(label)


def _some(labels: list[Hashable]) -> str:
    if len(labels) == 1:
        return f"The label {labels[0]!r:.60} is"
    return f"{format_count(len(labels), 'label')}, such as {labels[0]!r:.60}, are"


def _grid(labels: Sequence[Hashable]) -> Network:
    """Give each bit a node, in reading order."""
    cells: dict[Hashable, Point] = {
        bit: (column, -row) for bit, (row, column) in enumerate(_cells(labels))
    }
    return canvas(GRID_NAME, cells, list(map(str, labels)), margin=1)


def _cells(labels: Sequence[Hashable]) -> list[tuple[int, int]]:
    """Labels that are pairs, such as (row, column), keep that layout if they nearly fill it."""
    pairs = [label for label in labels if isinstance(label, tuple) and len(label) == 2]
    rows, columns = (
        {part: place for place, part in enumerate(dict.fromkeys(pair[side] for pair in pairs))}
        for side in (0, 1)
    )
    if len(pairs) == len(labels) and len(rows) * len(columns) <= 2 * len(labels):
        return [(rows[row], columns[column]) for row, column in pairs]
    width = math.ceil(math.sqrt(GRID_SHAPE * len(labels)))
    return [divmod(bit, width) for bit in range(len(labels))]
