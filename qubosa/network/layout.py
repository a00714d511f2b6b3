"""Positions for a graph that came without any. They follow its edges, never its costs."""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from qubosa.arrays import Floats
from qubosa.network.streets import Streets

SPRING_LAYOUT_LIMIT = 200
PIVOT_COUNT = 30


def lay_out(streets: Streets) -> Floats:
    """Place nodes so that distance on the canvas follows the number of edges between them."""
    size = len(streets.node_ids)
    links = sparse.csr_array(
        (np.ones(len(streets.tails)), (streets.tails, streets.heads)), shape=(size, size)
    )
    if size > SPRING_LAYOUT_LIMIT:
        return _pivot_layout(links)

    import networkx as nx

    hops = _hops(links, np.arange(size))
    distances = {node: dict(enumerate(row)) for node, row in enumerate(hops)}
    places = nx.kamada_kawai_layout(nx.empty_graph(size), dist=distances)
    return np.array([places[node] for node in range(size)], np.float64)


def _hops(links: sparse.csr_array, origins: np.ndarray) -> Floats:
    hops = csgraph.shortest_path(links, directed=False, unweighted=True, indices=origins)
    apart = np.isinf(hops)
    return np.where(apart, hops[~apart].max() + 1, hops)


def _pivot_layout(links: sparse.csr_array) -> Floats:
    """Multidimensional scaling from a few pivots: linear in the size of the graph."""
    random = np.random.default_rng(0)
    size = links.shape[0]
    squares = _hops(links, random.choice(size, PIVOT_COUNT, replace=False)).T ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    axes = np.linalg.eigh(centred.T @ centred)[1][:, :-3:-1]
    places = centred @ axes
    places /= np.abs(places).max() or 1.0
    # Nodes with the same distances to every pivot would hide each other.
    return places + random.normal(scale=0.1 / np.sqrt(size), size=places.shape)
