"""`block` solves a city, and needs its heat, its steps, its cooling and its λ to do so."""

import gzip
from dataclasses import replace
from itertools import islice
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from benchmarks.block import transport_model
from qubosa import Network, Settings, load_network, open_run, save_run, solve, synthetic_network
from qubosa.anneal.methods.block import engine, tables
from qubosa.anneal.methods.block.tables import block_tables
from qubosa.anneal.run import Run
from qubosa.study.pairs import far_pairs
from qubosa.study.route.problem import RouteProblem
from tests.anneal.block_twin import BlockTwin
from tests.anneal.runs import start_run
from tests.anneal.test_twins import follow
from tests.qubo.graphs import network_of, shortest_cost, small_graph, walk_cost
from tests.support import street_grid

SPOILERS = {
    "a thirtieth of T0": lambda plan, _: {"t0": plan.schedule.t0 / 30},
    "a hundredth of the steps": lambda plan, _: {"max_steps": plan.last_step // 100},
    "no cooling": lambda plan, _: {"alpha": 1 - 1e-12, "max_steps": plan.last_step},
    "a small penalty": lambda _, optimum: {"penalty": 0.05 * optimum},
}


def successes(network, pairs, spoil=lambda *_: {}):
    """Return the shares of runs whose best state, and whose last, is the shortest route."""
    outcomes = []
    for seed, ends in enumerate(islice(far_pairs(network), pairs)):
        problem, settings = RouteProblem(network, *ends), Settings("block", seed=seed)
        settings = replace(settings, **spoil(problem.plan(settings), problem.optimum))
        result = Run(problem.plan(settings)).finish()
        outcomes.append([not problem.gap(cost) for cost in (result.cost, result.final.cost)])
    return np.mean(outcomes, axis=0)


@pytest.fixture(scope="module")
def city():
    return load_network("helsinki")


def test_it_finds_the_shortest_route_of_a_city_and_ends_on_it(city):
    best, last = successes(city, 20)
    assert best >= 0.95
    assert last >= 0.8


@pytest.mark.parametrize("file", ["queretaro/centro_drive", "formats/denver_drive_osmnx2.0.0"])
def test_it_does_so_in_other_towns(shared_data, file):
    best, last = successes(load_network(shared_data / f"{file}.graphml"), 40)
    assert best >= 0.95
    assert last >= 0.8


@pytest.mark.parametrize("spoiler", SPOILERS)
def test_each_setting_can_make_it_fail(city, spoiler):
    assert successes(city, 15, SPOILERS[spoiler])[0] <= 0.2


def test_it_needs_no_coordinates(city):
    plain = Network(replace(city.streets, coordinates=None, geographic=False))
    assert successes(plain, 5)[0] == 1


@pytest.mark.parametrize("passable", [True, False])
def test_it_solves_a_transport_model(passable):
    assert successes(transport_model(15, passable=passable), 10)[0] >= 0.9


def test_no_table_holds_a_figure_for_each_pair_of_nodes():
    model = transport_model(26, passable=True)
    assert sum(table.size for table in block_tables(model)) < model.node_count**2 / 4


def test_a_run_that_e7fa8cc_saved_with_other_detours_opens_whole():
    saved = Path(__file__).with_name("data") / "transport_model_run.json.gz"
    recording = open_run(gzip.decompress(saved.read_bytes()))
    result = open_run(save_run(recording.result)).result
    assert tables.is_unmapped(result.model.network)
    assert (result.cost, result.steps, result.best_step) == (520, 1_371_362, 281_581)
    assert [frame.energy for frame in result.frames] == [frame.energy for frame in recording.frames]
    assert result.verdict.outcome == "optimal"


def test_it_solves_a_tree_with_a_hub_where_no_detour_exists():
    tree = load_network(nx.balanced_tree(6, 3))
    assert tables.is_unmapped(tree)
    assert solve(tree, 43, 258, method="block", seed=0).cost == 6


FROM_A_ROUTE = {"method": "block", "moves": "blocks", "start": "route"}


def test_graphs_that_are_no_transport_model_keep_their_released_moves():
    assert tables.is_unmapped(transport_model(15, passable=True))
    for network in (synthetic_network(300, 3), load_network(nx.grid_2d_graph(15, 15))):
        assert not tables.is_unmapped(network)


def test_block_moves_from_a_route_need_heat_and_patience(city):
    def mean_gap(**values):
        problems = [RouteProblem(city, *ends) for ends in islice(far_pairs(city), 20)]
        runs = (
            solve(city, problem.source, problem.target, seed=seed, **FROM_A_ROUTE, **values)
            for seed, problem in enumerate(problems)
        )
        return np.mean([one.gap(run.cost) for one, run in zip(problems, runs, strict=True)])

    patient = mean_gap(max_steps=10**6)
    assert 2 * patient < mean_gap(max_steps=10**4)
    assert 2 * patient < mean_gap(max_steps=10**6, t0=1e-6)


@pytest.mark.parametrize("moves", ["blocks", "detours"])
def test_a_run_from_a_route_stays_a_route(city, moves):
    run = start_run(city, *next(far_pairs(city)), **FROM_A_ROUTE | {"moves": moves})
    while not run.done:
        run.advance(3000)
        assert run.plan.model.decode(run.engine.current_state()).valid
    assert run.progress["accepted"] > 10_000


def test_the_moves_and_the_start_are_saved(city):
    result = solve(city, *next(far_pairs(city)), max_steps=1000, **FROM_A_ROUTE)
    assert open_run(save_run(result)).result.plan.settings == result.plan.settings
    assert (result.plan.settings.moves, result.plan.settings.start) == ("blocks", "route")


@pytest.mark.parametrize("k", [1, 2, 3])
def test_the_papers_synthetic_graphs(k):
    best, last = successes(synthetic_network(40, k, seed=k), 20)
    assert best >= 0.95
    assert last >= 0.8


@pytest.mark.parametrize("costs", ["whole", "tenths", "zeros"])
@pytest.mark.parametrize("node_costs", [False, True])
def test_zero_costs_and_node_costs(costs, node_costs):
    for seed in range(10):
        graph = small_graph(seed, 30, 20, costs=costs, node_costs=node_costs)
        result = solve(network_of(graph), 0, 29, "block", seed)
        assert walk_cost(graph, result.nodes) == pytest.approx(shortest_cost(graph, 0, 29))
        assert result.final.valid


def test_a_long_tree():
    graph = nx.path_graph(80)
    graph.add_edges_from((node, 100 + node) for node in range(0, 80, 3))
    nx.set_edge_attributes(graph, 7, "length")
    for seed in range(5):
        assert solve(network_of(graph), 0, 79, "block", seed).nodes == list(range(80))


def with_a_long_dead_end():
    graph = street_grid(9)
    nx.set_edge_attributes(graph, 100, "length")
    graph.add_node(100, x=11, y=20)
    graph.add_edge(40, 100, length=10**6)
    return load_network(graph)


def test_a_dead_end_that_costs_far_more_than_the_penalty_does_not_stay_broken():
    network, penalty = with_a_long_dead_end(), 10_000
    for seed in range(12):
        assert solve(network, 0, 80, "block", seed, t0=1000, t_min=1, penalty=penalty).valid


@pytest.mark.parametrize("mapped", [True, False])
def test_its_moves_do_not_depend_on_the_costs(city, mapped):
    if not mapped:
        city = Network(replace(city.streets, coordinates=None, geographic=False))
    lengths = np.random.default_rng(0).permutation(city.streets.lengths)
    kept = np.isin(np.arange(len(lengths)), city.segments)
    # Which of two parallel streets is kept is the network's business, and must stay as it is.
    shuffled = Network(replace(city.streets, lengths=np.where(kept, lengths, 1e9)))
    assert all(map(np.array_equal, block_tables(city), block_tables(shuffled)))


def on_a_map():
    graph = street_grid(5)
    for number, edge in enumerate(graph.edges):
        graph.edges[edge]["length"] = 100 + number * 7 % 23
    return load_network(graph)


def with_an_island(costs):
    graph = small_graph(3, 25, 30, costs=costs, node_costs=True)
    graph.add_edge("elsewhere", "apart", length=1)
    graph.add_node("alone")
    return network_of(graph)


@pytest.mark.parametrize(
    "make", [on_a_map, lambda: with_an_island("whole"), lambda: with_an_island("zeros")]
)
def test_the_kernel_passes_through_the_states_of_its_twin(make):
    network = make()
    cost = round(network.typical_cost)
    settings = {
        "t0": 20 * cost,
        "t_min": cost / 100,
        "penalty": 30 * cost,
        "max_steps": 4000,
        "seed": 1,
    }
    run = start_run(network, 0, 24, method="block", **settings)
    twin = BlockTwin(run.plan)
    assert follow(lambda _: twin, run) >= {"broken", "route"}
    assert twin.kinds == {"street", "block", "detour"}
    assert run.result().final_temperature == 0


@pytest.mark.parametrize(
    ("unmapped", "start", "moves", "penalty", "kinds"),
    [
        (False, "route", "blocks", 1000, {"bypass"}),
        (False, "route", "blocks", 4, {"bypass", "street", "block"}),
        (False, "route", "streets", 12, {"street"}),
        (True, "route", "detours", 1000, {"bypass"}),
        (True, "bits", "detours", 12, {"street", "block", "detour"}),
    ],
)
def test_so_it_does_with_other_moves(monkeypatch, unmapped, start, moves, penalty, kinds):
    monkeypatch.setattr(tables, "MODEL_NODES", range(100 * unmapped))
    monkeypatch.setattr(tables, "HUB_EDGES", 0)
    # Any later, and a graph this small leaves a detour nothing to improve.
    monkeypatch.setattr(engine, "UNMAPPED_DETOUR_HEAT", 1)
    network = with_an_island("zeros") if unmapped else on_a_map()
    cost = round(network.typical_cost)
    cooling = {"t0": 8 * cost, "t_min": cost / 100, "max_steps": 2000}
    settings = {"start": start, "moves": moves, "penalty": penalty * cost, "seed": 1}
    run = start_run(network, 0, 24, method="block", **cooling, **settings)
    twin = BlockTwin(run.plan)
    follow(lambda _: twin, run)
    assert twin.kinds >= kinds
