"""Two teams (maximum cut): a cost to maximise, and no rules.

Copy this file, change it, and start the app with `qubosa serve --load two_teams.py`.
"""

from collections import Counter

import qubosa


def two_teams(network: qubosa.Network) -> qubosa.Problem:
    """Split the corners into two teams, so that as many streets as possible join the two."""
    ids = network.node_ids
    ends = zip(network.tails, network.heads, strict=True)
    streets = {(ids[min(pair)], ids[max(pair)]) for pair in ends}

    # Each corner's bit x is its team. The key (u, v) is the term x_u·x_v, so (u, u) is x_u alone.
    score = Counter({(corner, corner): 0 for corner in ids})

    # x_u + x_v − 2·x_u·x_v is 1 if the two bits differ, and 0 if they are the same.
    for u, v in streets:
        score[u, u] += 1
        score[v, v] += 1
        score[u, v] -= 2

    formula = "Energy = Σ streets (xᵤ + xᵥ − 2xᵤxᵥ), which is maximised"
    return qubosa.qubo_problem(
        score, network=network, maximise=True, reference="highs", name="Two teams", formula=formula
    )


qubosa.register_problem("two-teams", two_teams)

if __name__ == "__main__":
    problem = two_teams(qubosa.load_network("helsinki"))
    print(problem.anneal())
    print(problem.compare({"annealed": {}, "cold": {"restarts": "auto"}}, runs=10))
