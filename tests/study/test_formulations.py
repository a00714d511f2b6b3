import pytest

from qubosa.study.anatomy import five_node_problem
from qubosa.study.formulations import compared_models, switch_off
from qubosa.study.sampler_comparison import MethodComparison, entrants_for


@pytest.mark.parametrize(("place", "cost", "detour"), [(0, 3, 1), (1, 2, 1), (2, 3, 2)])
def test_one_flip_breaks_the_route_unless_it_is_a_blocks(place, cost, detour):
    problem = five_node_problem()
    flips = [switch_off(problem, model, place) for model in compared_models(problem, 5)]
    assert [flip.after.kind for flip in flips] == ["broken", "broken", "route"]
    assert [flip.change for flip in flips] == [10 - cost, 10 - cost, detour]


def test_outside_samplers_are_compared_on_every_formulation_that_the_network_allows():
    problem = five_node_problem()
    comparison = MethodComparison(problem, 0, entrants_for(problem.network))
    for case in range(len(comparison.cases) - 7, len(comparison.cases)):
        comparison.add_trial(case)
    flip, *outside = comparison.rows()
    assert (flip["method"], flip["formulation"], flip["p_success"]) == ("flip", "cycle", 1)
    assert [row["formulation"] for row in outside] == ["degree", "flow", "cycle"] * 2
    assert all(row["t0"] is None and "dwave" in row["method"] for row in outside)
    assert [row["p_success"] for row in outside[3:]] == [1, 1, 1]
    one_way = entrants_for(problem.network.variant(directed=True))
    assert {entrant.formulation for entrant in one_way} == {"flow"}
