"""The stops of a tour: which lists of them will do, and the shortest drives between them."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache, partial
from itertools import islice
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from qubosa.arrays import Floats, Ints
from qubosa.checks import whole_number
from qubosa.errors import EndsError
from qubosa.network.model import Network, check_network
from qubosa.network.streets import NodeId

FEWEST_STOPS, MOST_STOPS = 3, 2000
MOST_NAMED = 100
# On Helsinki these stops have a quick proof, and annealing beats cold restarts on them.
EXAMPLE_STOPS, EXAMPLE_SEED = 150, 8
KEPT_TABLES, MOST_STOPS_KEPT = 16, 500
# Dijkstra gives a distance to every node, so it starts from only a few stops at a time.
DISTANCES_AT_ONCE = 50_000


class Stop(NamedTuple):
    """A place to visit. Its number stays the same when another stop is removed."""

    number: int
    node: NodeId
    name: str = ""
    # The other columns of its row.
    columns: tuple[tuple[str, Any], ...] = ()

    @property
    def title(self) -> str:
        return f"{self.number}. {self.name}" if self.name else f"stop {self.number}"


class _Listed(NamedTuple):
    ids: list[NodeId]
    # Sentences on what was assumed, left out, or moved far to its node.
    notes: list[str]


class Stops(_Listed):
    """It unpacks into `ids` and `notes` alone, as it was released."""

    rows: Sequence[Stop] = ()
    # The file's sheets or layers that hold stops, the one that was read first.
    layers: Sequence[str] = ()

    @classmethod
    def of(
        cls, rows: Sequence[Stop], notes: Sequence[str] = (), layers: Sequence[str] = ()
    ) -> "Stops":
        stops = cls([stop.node for stop in rows], list(notes))
        stops.rows, stops.layers = list(rows), layers
        return stops

    @property
    def names(self) -> list[str]:
        return [stop.name for stop in self.rows]


class _Roads(NamedTuple):
    # Each arc pays for the node that it enters.
    graph: sparse.csr_array
    # Nodes with the same label can all reach each other.
    labels: Ints
    table: Callable[[tuple[int, ...]], Floats]


_roads: WeakKeyDictionary[Network, _Roads] = WeakKeyDictionary()


def as_stops(network: Network, stops: Iterable[Any]) -> tuple[Stop, ...]:
    """Take node ids, `Stop`s or `Stops`, and give each the network's own id."""
    if isinstance(stops, Stops):
        stops = stops.rows or stops.ids
    if isinstance(stops, str | bytes | Mapping) or not np.iterable(stops):
        raise EndsError(f"The stops must be a list of node ids, not {type(stops).__name__}.")
    listed = list(islice(stops, MOST_STOPS + 1))
    check_count(len(listed), 0)
    rows = (
        one if isinstance(one, Stop) else Stop(number, one) for number, one in enumerate(listed, 1)
    )
    return tuple(row._replace(node=network.node_ids[network.index_of(row.node)]) for row in rows)


def check_stops(
    network: Network, stops: Iterable[Any], *, fewest: int = FEWEST_STOPS
) -> tuple[int, ...]:
    """Return the numbers of the stops' nodes, each once, or say why no tour can visit them."""
    rows = as_stops(network, stops)
    indexes = tuple(dict.fromkeys(network.index_of(row.node) for row in rows))
    if len(indexes) < fewest <= len(rows):
        raise EndsError(
            f"A tour needs at least {FEWEST_STOPS} stops on different nodes, not {len(indexes)}."
        )
    check_count(len(indexes), fewest)
    if faults := unreachable(network, rows):
        raise EndsError(
            describe_faults([f"Node {row.node} ({row.title}) {why}" for row, why in faults])
        )
    return indexes


def describe_faults(sentences: Sequence[str]) -> str:
    more = max(0, len(sentences) - MOST_NAMED)
    return " ".join(sentences[:MOST_NAMED]) + f" {more:,} more cannot be used." * bool(more)


def sharing_notes(rows: Sequence[Stop]) -> list[str]:
    by_node: dict[NodeId, list[str]] = {}
    for row in rows:
        by_node.setdefault(row.node, []).append(f"“{row.title[:60]}”")
    shared = [" and ".join(titles) for titles in by_node.values() if len(titles) > 1]
    more = f"; and {len(shared) - 10:,} more groups" if len(shared) > 10 else ""
    return (
        [f"Stops on one node are visited together: {'; '.join(shared[:10])[:1000]}{more}."]
        if shared
        else []
    )


def check_count(count: int, fewest: int = FEWEST_STOPS) -> None:
    if count > MOST_STOPS:
        raise EndsError(f"A tour can have at most {MOST_STOPS:,} stops, and these are more.")
    if count < fewest:
        raise EndsError(f"A tour needs at least {FEWEST_STOPS} stops, not {count}.")


def random_stops(network: Network, count: int, seed: int = 0) -> list[NodeId]:
    """Draw stops for a tour, among nodes that can all reach each other.

    Parameters
    ----------
    network
        A network from `load_network`.
    count
        How many stops, from 3 to 2,000.
    seed
        The same seed gives the same stops, and a larger count only adds to them.

    Returns
    -------
    list of NodeId
        The ids of the stops.

    Examples
    --------
    >>> len(qubosa.random_stops(qubosa.load_network("helsinki"), 60))
    60
    """
    check_network(network, "random_stops")
    count = whole_number("The number of stops", count, least=FEWEST_STOPS, most=MOST_STOPS)
    random = np.random.default_rng(whole_number("The seed", seed, least=0, most=2**63 - 1))
    nodes = usable_nodes(network)
    if count > len(nodes):
        raise EndsError(
            f"Only {len(nodes):,} nodes of {network.name} can all reach each other, so it has no "
            f"room for {count} stops."
        )
    return [network.node_ids[index] for index in random.permutation(nodes)[:count]]


def example_stops(network: Network) -> list[NodeId]:
    """Return the stops that the app opens on: fewer than usual on a small map."""
    count = min(EXAMPLE_STOPS, len(usable_nodes(network)) // 2)
    return random_stops(network, max(count, FEWEST_STOPS), EXAMPLE_SEED)


def usable_nodes(network: Network) -> np.ndarray:
    """Return the numbers of the largest set of nodes that can all reach each other."""
    labels = _roads_of(network).labels
    return np.flatnonzero(labels == np.bincount(labels).argmax())


def leg_table(network: Network, indexes: tuple[int, ...]) -> Floats:
    """Return the cost of the shortest drive from each of these nodes to each other one."""
    roads = _roads_of(network)
    if len(indexes) > MOST_STOPS_KEPT:
        return _table(roads.graph, network.node_costs, indexes)
    return roads.table(indexes)


def drive(network: Network, legs: Iterable[tuple[int, int, float]]) -> tuple[Ints, Ints]:
    """Return each node entered, and the edge that leads to it, along (from, to, cost) legs."""
    graph, arcs, steps = _roads_of(network).graph, network.arcs, []
    for start, node, cost in legs:
        reach = (cost + network.node_costs[node]) * (1 + 1e-9)
        before = csgraph.dijkstra(graph, indices=start, limit=reach, return_predecessors=True)[1]
        backwards = []
        while node != start:
            first, last = arcs.starts[before[node] : before[node] + 2]
            backwards.append(first + arcs.heads[first:last].searchsorted(node))
            node = before[node]
        steps += backwards[::-1]
    return arcs.heads[steps], arcs.edges[steps]


def _roads_of(network: Network) -> _Roads:
    if network not in _roads:
        arcs, size = network.arcs, network.node_count
        costs = arcs.costs + network.node_costs[arcs.heads]
        graph = sparse.csr_array((costs, arcs.heads, arcs.starts), shape=(size, size))
        labels = csgraph.connected_components(graph, connection="strong")[1]
        _roads[network] = _Roads(
            graph, labels, lru_cache(KEPT_TABLES)(partial(_table, graph, network.node_costs))
        )
    return _roads[network]


def _table(graph: sparse.csr_array, node_costs: Floats, indexes: tuple[int, ...]) -> Floats:
    table, rows = np.empty((len(indexes),) * 2), max(1, DISTANCES_AT_ONCE // graph.shape[0])
    for first in range(0, len(indexes), rows):
        distances = csgraph.dijkstra(graph, indices=indexes[first : first + rows])
        table[first : first + rows] = distances[:, indexes]
    # A stop is free to visit, as a route's ends are.
    table = np.maximum(table - node_costs[list(indexes)], 0)
    # The two directions of a leg add the same costs in another order, so their last digits differ.
    if np.allclose(table, table.T, rtol=1e-12, atol=0):
        table = np.minimum(table, table.T)
    table.flags.writeable = False
    return table


def cut_off(network: Network, indexes: Sequence[int]) -> list[int]:
    """Return those of these nodes that cannot reach, or be reached from, most of the others."""
    if not indexes:
        return []
    labels = _roads_of(network).labels
    votes, sizes = Counter(labels[list(indexes)]), np.bincount(labels)
    main = max(votes, key=lambda label: (votes[label], sizes[label]))
    return [index for index in indexes if labels[index] != main]


def unreachable(network: Network, rows: Sequence[Stop]) -> list[tuple[Stop, str]]:
    """Return each stop that no tour through the others can visit, with a sentence's end on why."""
    indexes = [network.index_of(row.node) for row in rows]
    if not (apart := set(cut_off(network, indexes))):
        return []
    graph, hub = _roads_of(network).graph, next(one for one in indexes if one not in apart)
    reached, joined = (
        set(csgraph.breadth_first_order(graph, hub, one_way, False)) for one_way in (True, False)
    )

    def why(index: int) -> str:
        if index not in joined:
            return "cannot be reached: its streets do not join the others."
        what = "left again" if index in reached else "reached"
        return f"cannot be {what}: one-way streets cut it off."

    return [(row, why(index)) for row, index in zip(rows, indexes, strict=True) if index in apart]
