import math

import networkx as nx
import numpy as np
import pytest

from qubosa import build_qubo, load_network
from qubosa.errors import EndsError, SettingError
from tests.qubo.graphs import all_states, matrix_energies, network_of, small_graph, walk_cost
from tests.support import weighted_graph

# The route s–a–t, and a triangle that hangs from it by one edge.
KITE = [("s", "a", 1), ("a", "t", 2), ("a", "x", 4), ("x", "y", 8), ("y", "z", 16), ("z", "x", 32)]


@pytest.fixture(params=["degree", "flow"])
def kite(request):
    return build_qubo(network_of(weighted_graph(KITE)), "s", "t", 100, formulation=request.param)


@pytest.mark.parametrize(
    ("formulation", "directed"), [("degree", False), ("flow", False), ("flow", True)]
)
@pytest.mark.parametrize("target", [0, 3])
def test_every_state_decodes_to_its_energy_and_only_simple_paths_are_routes(
    formulation, directed, target
):
    graph = small_graph(5, 4, 6, directed=directed, node_costs=True)
    model = build_qubo(network_of(graph), 0, target, 50, formulation=formulation)
    states = all_states(model.size)
    decoded = [model.decode(state) for state in states]
    assert [state.energy for state in decoded] == matrix_energies(model, states).tolist()
    routes = [state for state in decoded if state.valid]
    assert sorted(route.nodes for route in routes) == sorted(nx.all_simple_paths(graph, 0, target))
    assert all(route.cost == walk_cost(graph, route.nodes) for route in routes)


def test_a_route_with_a_loop_beside_it_pays_no_penalty_and_is_not_valid(kite):
    state = kite.decode(kite.encode("sat") | kite.encode("xyzx"))
    assert (state.kind, state.penalty_energy, state.energy) == ("loops", 0, 59)
    assert (state.nodes, state.cost) == ([], math.inf)
    assert sorted(kite.network.costs[state.stray_edges]) == [8, 16, 32]
    assert [kite.network.node_ids[index] for index in state.route_indexes] == list("sat")


def test_in_the_flow_formulation_a_loop_may_touch_the_route():
    edges = [("s", "a", 1), ("a", "x", 1), ("x", "y", 1), ("y", "a", 1), ("a", "t", 1)]
    model = build_qubo(network_of(weighted_graph(edges, directed=True)), "s", "t")
    state = model.decode(np.ones(5))
    assert (state.kind, len(state.route_edges), len(state.stray_edges)) == ("loops", 2, 3)


@pytest.mark.parametrize(("walk", "broken"), [("", "st"), ("sa", "at"), ("sax", "tx")])
def test_a_broken_state_names_its_nodes(kite, walk, broken):
    state = kite.decode(kite.encode(walk))
    assert (state.kind, state.penalty_energy, state.cost) == ("broken", 200, math.inf)
    assert sorted(state.broken_nodes) == list(broken)


def test_a_huge_penalty_takes_no_digits_from_a_routes_energy():
    model = build_qubo(network_of(weighted_graph([(0, 1, 1e-6), (1, 2, 2e-6)])), 0, 2, 1e30)
    assert model.energy(model.encode([0, 1, 2])) == 1e-6 + 2e-6


@pytest.mark.parametrize(("directed", "metres"), [(False, 1489.1), (True, 2610.6)])
def test_dijkstras_route_as_bits_has_its_length_as_energy(shared_data, directed, metres):
    network = load_network(shared_data / "queretaro" / "centro_drive.graphml", directed=directed)
    nodes = nx.dijkstra_path(network.to_networkx(), 300801930, 12761687887)
    model = build_qubo(network, nodes[0], nodes[-1])
    bits = model.encode(nodes)
    assert bits @ model.matrix @ bits + model.offset == pytest.approx(metres, abs=0.05)
    assert model.decode(bits).nodes == nodes


@pytest.mark.parametrize(
    ("state", "message"),
    [
        ([0, 1], "has 12 bits, not 2"),
        ([-1, 1] * 6, "spins"),
        ([0.5] * 12, "a 0 or a 1"),
        (["0"] * 12, "a 0 or a 1"),
        ({0: 1}, "for every variable"),
        (np.zeros((1, 12)), "one flat row"),
        ([[0], [0, 1]], "one flat row"),
        (None, "one flat row"),
    ],
)
def test_a_bad_state_is_refused_with_its_cause(kite, state, message):
    with pytest.raises(SettingError, match=message):
        kite.decode(state)


def test_a_walk_needs_its_edges(kite):
    with pytest.raises(EndsError, match="No edge leads from s to t"):
        kite.encode("st")
