from collections import Counter

import networkx as nx
import pytest

from qubosa.errors import SettingError
from qubosa.network.synthetic import synthetic_network
from tests.network.samples import costs, notes


@pytest.mark.parametrize(
    ("n", "k", "edges"),
    [(2, 1, 1), (10, 1, 9), (10, 2, 10), (15, 3, 23), (100, 2.2, 110), (10, 8, 40), (6, 50, 15)],
)
def test_the_graph_is_connected_and_has_the_papers_edge_count(n, k, edges):
    network = synthetic_network(n, k)
    assert network.node_ids == tuple(range(1, n + 1))
    assert network.edge_count == edges
    assert nx.is_connected(network.to_networkx())
    assert network.streets.coordinates is None
    assert not network.dropped


def test_weights_cover_their_closed_range():
    assert set(synthetic_network(200, 3, weights=(0, 4)).costs) == {0, 1, 2, 3, 4}


def test_the_seed_decides_the_graph_and_the_name_states_it():
    network = synthetic_network(30, 3, seed=7)
    assert costs(network) == costs(synthetic_network(30, 3, seed=7))
    assert costs(network) != costs(synthetic_network(30, 3, seed=8))
    assert "n = 30, k = 3, weights 1–10, seed 7" in network.name


def test_trees_are_drawn_as_algorithm_a1_draws_them():
    # The third node joins node 1 or the second with equal chances, and either may be second.
    trees = Counter(frozenset(costs(synthetic_network(3, 1, seed=seed))) for seed in range(800))
    assert trees[frozenset({(1, 2), (1, 3)})] == pytest.approx(400, abs=50)
    assert trees[frozenset({(1, 2), (2, 3)})] == pytest.approx(200, abs=50)


def test_a_degree_that_cannot_be_met_is_noted():
    assert "a tree" in notes(synthetic_network(10, 1))
    assert "complete" in notes(synthetic_network(4, 9))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"n": 1}, "number of nodes"),
        ({"n": 10**7}, "200,000"),
        ({"k": float("nan")}, "average degree"),
        ({"n": 100_000, "k": 1000}, "limit is 1,000,000"),
        ({"weights": (5, 2)}, "highest weight"),
        ({"weights": (-1, 2)}, "lowest weight"),
        ({"weights": 3}, "a pair"),
        ({"seed": "x"}, "seed"),
    ],
)
def test_bad_settings_are_named(options, cause):
    with pytest.raises(SettingError, match=cause):
        synthetic_network(**{"n": 10, "k": 2} | options)
