from itertools import islice

import networkx as nx
import pytest

from qubosa.study.pairs import far_pairs
from tests.qubo.graphs import network_of, small_graph
from tests.support import weighted_graph


@pytest.mark.parametrize("costs", ["tenths", "zeros"])
@pytest.mark.parametrize("directed", [False, True])
def test_the_target_is_among_the_farthest_30_percent(directed, costs):
    graph = small_graph(0, 60, 60, directed=directed, costs=costs)
    for source, target in islice(far_pairs(network_of(graph)), 50):
        distances = nx.single_source_dijkstra_path_length(graph, source, weight="length")
        del distances[source]
        farther = sum(distance > distances[target] + 1e-9 for distance in distances.values())
        assert farther <= 0.3 * len(distances)


def test_a_seed_fixes_the_pairs():
    network = network_of(small_graph(0, 60, 60))
    first, same, other = (list(islice(far_pairs(network, seed), 20)) for seed in (1, 1, 2))
    assert first == same != other
    assert len(set(first)) > 15


def test_small_pieces_and_isolated_nodes_are_passed_over():
    graph = small_graph(0, 30, 10)
    graph.add_weighted_edges_from([(-k, -k - 100, 1) for k in range(1, 6)], weight="length")
    graph.add_nodes_from(range(100, 110))
    ends = {end for pair in islice(far_pairs(network_of(graph)), 100) for end in pair}
    assert ends <= set(range(30))


def test_a_single_one_way_street_is_the_only_pair():
    network = network_of(weighted_graph([("a", "b", 0)], directed=True))
    assert set(islice(far_pairs(network), 5)) == {("a", "b")}
