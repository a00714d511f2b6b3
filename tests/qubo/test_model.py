import math
import sys

import networkx as nx
import pytest
from scipy import sparse

from qubosa import QubosaError, build_qubo, load_network, solve
from qubosa.errors import EndsError, SettingError
from qubosa.qubo.penalty import paper_penalty
from tests.qubo.graphs import network_of, small_graph
from tests.support import ROOT, weighted_graph

TRIANGLE = [("a", "b", 1), ("b", "c", 2), ("a", "c", 10)]


@pytest.mark.parametrize("formulation", ["degree", "flow"])
def test_q_is_sparse_and_upper_triangular(formulation):
    graph = small_graph(0, 200, 150)
    matrix = build_qubo(network_of(graph), 0, 199, formulation=formulation).matrix
    nodes, edges = len(graph), len(graph.edges)
    assert matrix.shape[0] == (nodes + edges if formulation == "degree" else 2 * edges)
    assert sparse.tril(matrix, k=-1).nnz == 0
    assert matrix.has_canonical_format
    assert matrix.data.all()


def test_variables_are_named_nodes_first():
    model = build_qubo(network_of(weighted_graph(TRIANGLE[:2])), "a", "c")
    names = [model.variable_name(variable) for variable in range(model.size)]
    assert names == ["node a", "node b", "node c", "edge a–b", "edge b–c"]


def test_the_automatic_penalty_comes_from_the_route_with_fewest_edges_not_the_shortest():
    network = network_of(weighted_graph(TRIANGLE))
    assert build_qubo(network, "a", "c").penalty == 6
    assert paper_penalty(network) == 13


@pytest.mark.parametrize("penalty", [0, -1, math.nan, math.inf, "3", True])
def test_a_bad_penalty_is_named(penalty):
    with pytest.raises(SettingError, match="The penalty λ must be"):
        build_qubo(network_of(weighted_graph(TRIANGLE)), "a", "c", penalty)


def test_bad_ends_are_named():
    network = network_of(weighted_graph([*TRIANGLE, ("x", "y", 1)]))
    with pytest.raises(EndsError, match="no node q"):
        build_qubo(network, "a", "q")
    with pytest.raises(EndsError, match="a and x: they lie in different components"):
        build_qubo(network, "a", "x")


def test_a_graph_in_place_of_a_network_is_refused():
    with pytest.raises(SettingError, match="load_network"):
        build_qubo(weighted_graph(TRIANGLE), "a", "c")


@pytest.mark.parametrize(
    ("source", "target", "cause"),
    [
        (5, 0, "none of them leaves the source"),
        (4, 0, "only 1 other node\\."),
        (1, 0, "out of the part around the target"),
    ],
)
def test_against_one_way_streets_only_two_way_mode_routes(source, target, cause):
    graph = weighted_graph([(node, node + 1, 1) for node in range(5)], directed=True)
    assert solve(load_network(graph), source, target).cost == source - target
    with pytest.raises(EndsError, match=f"One-way streets leave no route.*{cause}"):
        solve(load_network(graph, directed=True), source, target)


def test_the_papers_formulation_refuses_one_way_streets():
    network = network_of(weighted_graph(TRIANGLE, directed=True))
    with pytest.raises(SettingError, match="The flow formulation can"):
        build_qubo(network, "a", "c", formulation="degree")


def test_a_matrix_too_dense_for_memory_is_refused_and_is_not_needed_to_solve():
    network = load_network(nx.star_graph(15_000))
    with pytest.raises(SettingError, match="so dense"):
        _ = build_qubo(network, 1, 2).matrix
    assert solve(network, 1, 2, "multiplier").nodes == [1, 0, 2]


def test_without_dimod_the_message_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "dimod", None)
    with pytest.raises(QubosaError, match="pip install dimod"):
        build_qubo(network_of(weighted_graph(TRIANGLE)), "a", "c").to_bqm()


def test_the_manuals_worked_example_is_the_real_matrix():
    page = (ROOT / "docs" / "methods.md").read_text("utf-8").replace("−", "-")
    rows = [line.split("|")[2:-1] for line in page.splitlines() if line.startswith("| **")]
    printed = [[float(cell.strip() or 0) for cell in row] for row in rows]
    network = network_of(weighted_graph([("s", "a", 3), ("a", "t", 4), ("s", "t", 9)]))
    assert build_qubo(network, "s", "t", 10).matrix.toarray().tolist() == printed
