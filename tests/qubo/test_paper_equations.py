"""Q against the paper's equations and algorithms, copied to the letter."""

from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from qubosa import build_qubo
from tests.qubo.graphs import all_states, matrix_energies, network_of, small_graph

PENALTY = 37.0


def equations_6_to_15(graph, s, t, penalty, x):
    """`x` maps each node, and each edge as a frozenset, to its bit."""
    inner = [i for i in graph if i not in (s, t)]

    def degree(i):
        return sum(x[frozenset((i, j))] for j in graph[i])

    q_c = sum(graph.nodes[i].get("cost", 0) * x[i] for i in inner)
    q_c += sum(c * x[frozenset((i, j))] for i, j, c in graph.edges(data="length"))
    q_s = -(x[s] ** 2) + (x[s] - degree(s)) ** 2
    q_t = -(x[t] ** 2) + (x[t] - degree(t)) ** 2
    q_cont = sum((2 * x[i] - degree(i)) ** 2 for i in inner)
    return q_c + penalty * (q_s + q_t + q_cont)


def algorithm_2(adjacency, s, t, penalty):
    n = len(adjacency)
    edges = [(i, j) for i in range(n) for j in range(i + 1, n) if adjacency[i, j] > 0]
    q = np.zeros((n + len(edges), n + len(edges)))
    for k, (i, j) in enumerate(edges):
        q[k + n, k + n] = adjacency[i, j]
    for v in range(n):
        incident = [k for k, edge in enumerate(edges) if v in edge]
        algorithm_3(q, n, v, incident, 1 if v in (s, t) else 2, penalty)
    return q


def algorithm_3(q, n, v, incident, d_v, penalty):
    q[v, v] += d_v**2 * penalty
    for e in incident:
        q[e + n, e + n] += penalty
        q[v, e + n] -= 2 * d_v * penalty
    for e, f in combinations(incident, 2):
        q[e + n, f + n] += 2 * penalty


def printed_matrix(graph, network, source, target):
    adjacency = nx.to_numpy_array(graph, network.node_ids, weight="length")
    return algorithm_2(adjacency, network.index_of(source), network.index_of(target), PENALTY)


@pytest.mark.parametrize("costs", ["whole", "zeros"])
@pytest.mark.parametrize("seed", range(4))
def test_q_gives_the_equations_value_in_every_state(seed, costs):
    graph = small_graph(seed, 4, 3, costs=costs, node_costs=True)
    network = network_of(graph)
    model = build_qubo(network, 0, 3, PENALTY)
    ids = network.node_ids
    edges = (frozenset((ids[i], ids[j])) for i, j in zip(network.tails, network.heads, strict=True))
    names, states = [*ids, *edges], all_states(model.size)
    expected = [
        equations_6_to_15(graph, 0, 3, PENALTY, dict(zip(names, state, strict=True)))
        for state in states.tolist()
    ]
    assert (matrix_energies(model, states) - model.offset).tolist() == expected
    assert model.offset == 2 * PENALTY


@pytest.mark.parametrize("seed", range(10))
def test_q_is_algorithms_2_and_3_with_the_two_terms_they_leave_out(seed):
    graph = small_graph(seed, 12, 15)
    network = network_of(graph)
    expected = printed_matrix(graph, network, 2, 9)
    for end in map(network.index_of, (2, 9)):
        expected[end, end] -= PENALTY
    assert np.array_equal(build_qubo(network, 2, 9, PENALTY).matrix.toarray(), expected)


@pytest.mark.parametrize("seed", range(4))
def test_without_those_terms_the_empty_state_is_the_only_minimum(seed):
    graph = small_graph(seed, 5, 3)
    q = printed_matrix(graph, network_of(graph), 0, 4)
    states = all_states(len(q))
    energies = ((states @ q) * states).sum(axis=1)
    assert energies[0] == 0 < energies[1:].min()


@pytest.mark.parametrize("directed", [False, True])
def test_the_flow_matrix_squares_each_nodes_imbalance(directed):
    graph = small_graph(1, 4, 4, directed=directed, node_costs=True)
    network = network_of(graph)
    model = build_qubo(network, 0, 3, PENALTY, formulation="flow")
    arcs = [tuple(map(int, model.variable_name(k)[4:].split("→"))) for k in range(model.size)]
    assert sorted(arcs) == sorted(graph.to_directed().edges)

    def energy(state):
        imbalance, cost = {0: -1, 1: 0, 2: 0, 3: 1}, 0
        for (tail, head), bit in zip(arcs, state, strict=True):
            imbalance[tail] += bit
            imbalance[head] -= bit
            toll = graph.nodes[head]["cost"] if head in (1, 2) else 0
            cost += bit * (graph[tail][head]["length"] + toll)
        return cost + PENALTY * sum(value**2 for value in imbalance.values())

    states = all_states(model.size)
    assert matrix_energies(model, states).tolist() == list(map(energy, states.tolist()))
