"""Ends that are worth routing between."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from qubosa.network.model import Network
from qubosa.network.streets import NodeId

FAR_SHARE = 0.3
# A source that reaches little (a one-way stub, a small component) is drawn again this often.
REDRAWS = 20


def far_pairs(network: Network, seed: int | None = 0) -> Iterator[tuple[NodeId, NodeId]]:
    """Yield a random source with a target among the 30% of its reachable nodes farthest from it."""
    random = np.random.default_rng(seed)
    matrix = cost_matrix(network)
    while True:
        source, distances = _source_with_reach(network, matrix, random)
        distances[source] = np.inf
        reachable = np.argsort(distances, kind="stable")[: np.isfinite(distances).sum()]
        target = random.choice(reachable[int((1 - FAR_SHARE) * len(reachable)) :])
        yield network.node_ids[source], network.node_ids[target]


def cost_matrix(network: Network) -> sparse.csr_array:
    """Return the arcs' costs in the form that scipy.sparse.csgraph reads."""
    arcs, size = network.arcs, network.node_count
    return sparse.csr_array((arcs.costs, arcs.heads, arcs.starts), shape=(size, size))


def _source_with_reach(
    network: Network, matrix: sparse.csr_array, random: np.random.Generator
) -> tuple[int, np.ndarray]:
    candidates = np.flatnonzero(np.diff(network.arcs.starts))
    best = (0, 0, np.empty(0))
    for source in random.choice(candidates, REDRAWS).tolist():
        distances = csgraph.dijkstra(matrix, indices=source)
        reach = int(np.isfinite(distances).sum())
        if reach > best[0]:
            best = (reach, source, distances)
        if reach >= network.node_count / 2:
            break
    return best[1:]
