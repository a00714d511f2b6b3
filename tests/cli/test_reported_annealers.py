"""Small networks on which an annealer once fell short."""

import json
from pathlib import Path

import pytest

FOLDER = Path(__file__).parent / "reported_annealers"
ON_CYCLE = ("--method=flip", "--formulation=cycle")


@pytest.fixture
def solve(qubosa_command):
    def run(file, source, target, *options):
        ends = ("--from", source, "--to", target)
        return json.loads(qubosa_command("solve", FOLDER / file, *ends, "--json", *options).out)

    return run


def test_block_follows_free_links_through_distant_hubs(solve):
    costs = [
        solve("zone_connectors.csv", 76, 45, "--method=block", f"--seed={seed}")["cost"]
        for seed in range(10)
    ]
    # Its detours cannot aim on a graph with no map, so some runs end on a longer route.
    assert min(costs) == 1035 and costs.count(1035) > 5


def test_loops_that_cost_nothing_are_switched_off(solve):
    for seed in range(10):
        assert solve("zero_loops.csv", 1, 3, *ON_CYCLE, f"--seed={seed}")["cost"] == 10


def test_crossing_diagonals_are_named_as_the_cause_and_the_remedy_works(solve):
    verdict = solve("diagonal_grid.csv", 0, 143, *ON_CYCLE)["verdict"]
    assert "needs a nearly planar map" in verdict["explanation"]
    method = verdict["remedy"]["changes"]["method"]
    assert solve("diagonal_grid.csv", 0, 143, f"--method={method}")["cost"] == 1597
