"""Cameras (vertex cover): a cost, rules, and a λ that can be too small or too large.

Copy this file, change it, and start the app with `qubosa serve --load cameras.py`.
"""

from collections import Counter

import qubosa


def cameras(network: qubosa.Network) -> qubosa.Problem:
    """Put cameras on as few corners as possible, so that every street has one at an end."""
    ids = network.node_ids
    ends = zip(network.tails, network.heads, strict=True)
    streets = {(ids[min(pair)], ids[max(pair)]) for pair in ends}

    # Each corner has a bit x. The key (u, v) is the term x_u·x_v, so (u, u) is x_u alone.
    cost = {(corner, corner): 1 for corner in ids}

    # A street is not watched if (1 − x_u)(1 − x_v) = 1 − x_u − x_v + x_u·x_v is 1.
    rules: Counter[tuple[object, ...]] = Counter()
    for u, v in streets:
        rules[()] += 1
        rules[u, u] -= 1
        rules[v, v] -= 1
        rules[u, v] += 1

    formula = "Energy = Σ corners xᵤ + λ · Σ streets (1 − xᵤ)(1 − xᵥ)"
    return qubosa.qubo_problem(
        cost, rules, network, reference="highs", name="Cameras", formula=formula
    )


qubosa.register_problem("cameras", cameras)

if __name__ == "__main__":
    problem = cameras(qubosa.load_network("helsinki"))
    print(problem.anneal())
    print(problem.sweep({"penalty": [0.5, 1.2, 3, 30]}, runs=10))
