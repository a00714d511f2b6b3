from dwave.samplers import SimulatedAnnealingSampler

import qubosa


def test_a_samplers_state_is_drawn_as_what_it_is():
    network = qubosa.synthetic_network(8, 3)
    model = qubosa.build_qubo(network, 1, 8, formulation="cycle")
    best = qubosa.sample(model, SimulatedAnnealingSampler(), num_reads=20, seed=1)[0]
    empty = qubosa.build_qubo(network, 1, 8).decode([0] * 20)
    route, broken = (state.map().get_root().render() for state in (best, empty))
    assert f"Dijkstra, {qubosa.shortest_route(network, 1, 8).cost:g}" in route
    assert ("Annealed route" in route, "Broken node" in route) == (True, False)
    assert ("Annealed route" in broken, "Broken node" in broken) == (False, True)
