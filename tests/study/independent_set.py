"""A further problem, written from docs/own-qubo.md alone: corners with no street between them."""

import dimod

import qubosa


def far_apart(network):
    """Open as many kiosks as possible, with no two at the ends of one street."""
    x = {node: dimod.Binary(node) for node in network.node_ids}
    cost = dimod.quicksum(x.values())
    rules = dimod.quicksum(x[u] * x[v] for u, v in network.to_networkx().edges)
    return qubosa.qubo_problem(cost, rules, network, maximise=True)


qubosa.register_problem("kiosks", far_apart)
