"""What the minimum of the QUBO is, by listing every state."""

import dimod
import numpy as np
import pytest

from qubosa import build_qubo
from qubosa.qubo.penalty import paper_penalty
from tests.qubo.graphs import (
    all_states,
    matrix_energies,
    network_of,
    shortest_cost,
    small_graph,
    walk_cost,
)
from tests.support import weighted_graph

pytestmark = pytest.mark.parametrize(
    ("formulation", "directed"), [("degree", False), ("flow", False), ("flow", True)]
)


def minimum(model):
    """The least energy, and every state that has it."""
    states = all_states(model.size)
    energies = matrix_energies(model, states)
    lowest = states[energies <= energies.min() + 1e-9]
    return energies.min(), [model.decode(state) for state in lowest]


@pytest.mark.parametrize("node_costs", [False, True])
def test_the_minimum_is_dijkstras_cost_exactly_above_half_of_it(formulation, directed, node_costs):
    for seed in range(8):
        graph = small_graph(seed, 5, 3, directed=directed, node_costs=node_costs)
        network, cost = network_of(graph), shortest_cost(graph, 0, 4)
        above, at, below = (
            minimum(build_qubo(network, 0, 4, share * cost, formulation=formulation))
            for share in (0.501, 0.5, 0.499)
        )
        assert above[0] == pytest.approx(cost)
        assert {walk_cost(graph, state.nodes) for state in above[1]} == {cost}
        assert {state.kind for state in at[1]} == {"route", "broken"}
        assert below[0] == pytest.approx(0.998 * cost)
        assert {(state.kind, len(state.edges)) for state in below[1]} == {("broken", 0)}


@pytest.mark.parametrize("costs", ["whole", "zeros"])
def test_the_automatic_penalty_and_the_papers_are_both_safe(formulation, directed, costs):
    for seed in range(8):
        graph = small_graph(seed, 5, 3, directed=directed, costs=costs, node_costs=seed % 2)
        network = network_of(graph)
        for penalty in (None, paper_penalty(network)):
            energy, states = minimum(build_qubo(network, 0, 4, penalty, formulation=formulation))
            kinds = {state.kind for state in states}
            assert energy == pytest.approx(shortest_cost(graph, 0, 4), abs=1e-9)
            assert "route" in kinds
            assert "broken" not in kinds


def test_a_graph_that_costs_nothing_still_has_a_route_as_its_minimum(formulation, directed):
    network = network_of(weighted_graph([(0, 1, 0), (1, 2, 0)], directed=directed))
    for penalty in (None, paper_penalty(network)):
        energy, states = minimum(build_qubo(network, 0, 2, penalty, formulation=formulation))
        assert (energy, [state.nodes for state in states]) == (0, [[0, 1, 2]])


def test_from_a_node_to_itself_the_minimum_is_the_empty_route(formulation, directed):
    network = network_of(small_graph(0, 5, 3, directed=directed, node_costs=True))
    energy, states = minimum(build_qubo(network, 2, 2, formulation=formulation))
    assert (energy, [(state.nodes, state.cost) for state in states]) == (0, [([2], 0)])


def test_dimod_finds_the_same_energies_and_the_same_route(formulation, directed):
    graph = small_graph(3, 5, 3, directed=directed, node_costs=True)
    model = build_qubo(network_of(graph), 0, 4, formulation=formulation)
    states = all_states(model.size)[::7]
    energies = model.to_bqm().energies((states, range(model.size)))
    np.testing.assert_allclose(energies, [model.energy(state) for state in states])

    lowest = dimod.ExactSolver().sample(model.to_bqm()).first
    assert lowest.energy == pytest.approx(shortest_cost(graph, 0, 4))
    assert walk_cost(graph, model.decode(lowest.sample).nodes) == shortest_cost(graph, 0, 4)
