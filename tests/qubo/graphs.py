"""Small problems whose answers are known without the code under test."""

import random

import networkx as nx
import numpy as np

from qubosa import load_network
from tests.support import random_graph

COSTS = {
    "whole": lambda draw: draw.randint(1, 10),
    "ties": lambda draw: draw.randint(1, 2),
    "zeros": lambda draw: draw.choice([0, 0, 1, 3]),
    "tenths": lambda draw: draw.randint(1, 9) / 10,
    "wide": lambda draw: 10 ** draw.uniform(-6, 9),
}


def small_graph(seed, nodes, extra_edges, *, directed=False, costs="whole", node_costs=False):
    """A graph in which node 0 reaches every other."""
    graph = random_graph(seed, nodes, extra_edges, directed=directed, cost=COSTS[costs])
    if node_costs:
        draw = random.Random(seed)
        nx.set_node_attributes(graph, {node: COSTS[costs](draw) for node in graph}, "cost")
    return graph


def network_of(graph):
    return load_network(graph, directed=graph.is_directed())


def shortest_cost(graph, source, target):
    """Dijkstra's cost by Eq. 7, in which the two ends are free to visit."""

    def cost(_, head, edge):
        return edge["length"] + (graph.nodes[head].get("cost", 0) if head != target else 0)

    return nx.dijkstra_path_length(graph, source, target, cost)


def walk_cost(graph, nodes):
    """The cost of a list of nodes. It raises an error unless edges join them."""
    inner = sum(graph.nodes[node].get("cost", 0) for node in nodes[1:-1])
    return nx.path_weight(graph, nodes, "length") + inner


def all_states(size):
    """Every bit vector; row k is k in binary, lowest bit first."""
    return (np.arange(2**size)[:, None] >> np.arange(size) & 1).astype(np.int8)


def matrix_energies(model, states):
    """x·Q·x + offset for each row, from the matrix alone."""
    states = np.atleast_2d(states).astype(float)
    return ((states @ model.matrix.toarray()) * states).sum(axis=1) + model.offset
