"""Graphs, paths and a guard that many tests share."""

import ipaddress
import os
import random
import socket
from pathlib import Path

import networkx as nx

ROOT = Path(__file__).parent.parent
SHARED_DATA = Path(os.environ.get("QUBOSA_TEST_DATA", ROOT.parent / "shared" / "data"))


def weighted_graph(edges, *, directed=False):
    """A graph from (tail, head, length) rows."""
    graph = nx.DiGraph() if directed else nx.Graph()
    graph.add_weighted_edges_from(edges, weight="length")
    return graph


def random_graph(seed, nodes, extra_edges, *, directed=False, cost=None):
    """A graph in which every node can be reached from node 0."""
    draw = random.Random(seed)
    cost = cost or (lambda draw: draw.randint(1, 10))
    pairs = [(draw.randrange(node), node) for node in range(1, nodes)]
    pairs += [tuple(draw.sample(range(nodes), 2)) for _ in range(extra_edges)]
    return weighted_graph([(u, v, cost(draw)) for u, v in pairs], directed=directed)


def street_grid(side, *, seed=0):
    """A side × side grid of streets about 100 m apart, with degrees as coordinates."""
    draw = random.Random(seed)
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side), label_attribute="cell")
    for _, attributes in graph.nodes(data=True):
        row, column = attributes.pop("cell")
        attributes["x"] = 10 + 0.001 * (column + draw.uniform(-0.3, 0.3))
        attributes["y"] = 20 + 0.001 * (row + draw.uniform(-0.3, 0.3))
    graph.graph["crs"] = "epsg:4326"
    return graph


def keep_to_loopback(patch):
    """Refuse to look up or connect to any other host, for as long as this MonkeyPatch lasts."""
    resolve, connect = socket.getaddrinfo, socket.socket.connect

    def guarded_resolve(host, *arguments, **options):
        _require_loopback(host)
        return resolve(host, *arguments, **options)

    def guarded_connect(self, address):
        if self.family in (socket.AF_INET, socket.AF_INET6):
            _require_loopback(address[0])
        return connect(self, address)

    patch.setattr(socket, "getaddrinfo", guarded_resolve)
    patch.setattr(socket.socket, "connect", guarded_connect)


def _require_loopback(host):
    try:
        allowed = host in (None, "", "localhost") or ipaddress.ip_address(host).is_loopback
    except ValueError:
        allowed = False
    if not allowed:
        raise socket.gaierror(f"tests may not reach {host}")
