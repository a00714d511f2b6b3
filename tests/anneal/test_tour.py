"""The tour's QUBO and its annealers, against Q itself, networkx and a plain twin."""

from collections import Counter
from itertools import islice, pairwise, product

import networkx as nx
import numpy as np
import pytest

import qubosa
from qubosa import Settings
from qubosa.anneal.plan import plan_run
from qubosa.anneal.run import Run
from qubosa.anneal.trace import record
from qubosa.qubo.tour import build_tour_qubo
from tests.anneal.tour_twin import moments
from tests.support import random_graph, weighted_graph


def one_way_town(seed, directed=True):
    graph = random_graph(seed, 12, 14, directed=directed)
    nx.add_cycle(graph, range(12), length=7)
    return graph


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("penalty", [4, 40])
@pytest.mark.parametrize("chosen", ["stretches", "exchange", "insert", "reverse", "mixed"])
def test_the_kernel_passes_through_the_states_of_its_twin(directed, penalty, chosen):
    network = qubosa.load_network(one_way_town(3, directed), directed=directed)
    plan = plan_run(
        build_tour_qubo(network, range(9)),
        Settings(t0=15, t_min=1, penalty=penalty, max_steps=1500, moves=chosen),
    )
    run, moves = Run(plan), Counter()
    for current, best, move in islice(moments(plan), plan.last_step + 1):
        assert run.engine.current_state().tolist() == current.tolist()
        assert run.engine.best_state().tolist() == best.tolist()
        assert run.progress["energy"] == current @ plan.model.matrix @ current + plan.model.offset
        moves[move] += 1
        run.advance(1)
    counts = run.result().move_counts
    assert {kind: one.accepted for kind, one in counts.items()} == {
        kind: moves[kind] for kind in counts
    }
    assert all(moves[kind] for kind in counts if kind != "skip" or penalty == 4)
    assert sum(one.tried for one in counts.values()) == run.step
    assert np.array_equal(Run(plan).finish().final_state, current)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("chosen", ["adaptive", "relink"])
@pytest.mark.parametrize(("count", "penalty"), [(3, 40), (4, 40), (12, 4), (12, 40)])
def test_every_step_leaves_an_order_whose_energy_is_that_of_q(directed, chosen, count, penalty):
    network = qubosa.load_network(one_way_town(3, directed), directed=directed)
    settings = Settings(t0=15, t_min=1, penalty=penalty, max_steps=2500, moves=chosen)
    run = Run(plan := plan_run(build_tour_qubo(network, range(count)), settings))
    q, first = plan.model.matrix.toarray(), run.progress["energy"]
    while not run.done:
        run.advance(1)
        ring, state = run.engine.ring, run.engine.current_state()
        assert ring.place[ring.order].tolist() == list(range(count))
        assert run.progress["energy"] == state @ q @ state + plan.model.offset
    result = run.result()
    assert sum(one.gained for one in result.move_counts.values()) == first - result.final_energy
    assert np.array_equal(Run(plan).finish().final_state, state)


def test_adaptive_moves_favour_the_kind_that_moves_the_energy():
    network = qubosa.load_network("helsinki")
    problem = qubosa.tour_problem(network, qubosa.random_stops(network, 60))
    even, adaptive = (
        problem.anneal(moves=one, max_steps=10**5).move_counts for one in ("mixed", "adaptive")
    )
    assert even["reverse"].tried == pytest.approx(even["exchange"].tried, rel=0.05)
    assert adaptive["reverse"].tried > 1.3 * adaptive["exchange"].tried


def test_a_tour_starts_where_it_is_told():
    network = qubosa.load_network("helsinki")
    problem = qubosa.tour_problem(network, stops := qubosa.random_stops(network, 30))
    given = problem.anneal(start=stops[::-1], t0=0, max_steps=1)
    assert given.frames[0].energy == problem.model.energy(problem.model.encode(stops[::-1]))
    assert qubosa.open_run(qubosa.save_run(given)).result.settings == given.settings
    nearest = problem.anneal(start="nearest", max_steps=1)
    assert nearest.frames[0].energy == problem.nearest_stop_tour.cost
    with pytest.raises(qubosa.EndsError, match="each of the tour's stops once"):
        problem.anneal(start=stops[1:])


@pytest.mark.parametrize("count", [3, 4])
def test_the_lowest_of_all_states_is_the_shortest_tour(count):
    network = qubosa.load_network(one_way_town(count), directed=True)
    model = qubosa.build_tour_qubo(network, range(count))
    states, q = np.array(list(product((0, 1), repeat=model.size))), model.matrix.toarray()
    energies = (states @ q * states).sum(axis=1) + model.offset
    assert not np.tril(q, -1).any()
    lowest = model.decode(states[energies.argmin()])
    assert lowest.cost == qubosa.shortest_tour(network, range(count)).cost
    for row in np.random.default_rng(0).choice(len(states), 300):
        assert model.energy(states[row]) == pytest.approx(energies[row])


@pytest.mark.parametrize("weight", ["length", "travel_time"])
def test_the_drive_obeys_one_way_streets_and_costs_what_the_tour_does(weight):
    network = qubosa.load_network("helsinki", directed=True, weight=weight)
    stops, graph = qubosa.random_stops(network, 25), network.to_networkx()
    tour = qubosa.solve_tour(network, stops, max_steps=20_000)
    legs = pairwise([*tour.order, stops[0]])
    assert sorted(tour.order) == sorted(stops)
    assert tour.order[0] == tour.nodes[0] == tour.nodes[-1] == stops[0]
    assert tour.cost == pytest.approx(sum(nx.dijkstra_path_length(graph, *leg) for leg in legs))
    assert tour.cost == pytest.approx(nx.path_weight(graph, tour.nodes, "weight"))
    assert tour.cost == pytest.approx(network.costs[tour.decoded.route_edges].sum())
    model = qubosa.build_tour_qubo(network, stops)
    assert tour.state @ model.matrix @ tour.state + model.offset == pytest.approx(tour.energy)
    assert model.decode(model.encode(tour.order)).cost == tour.cost


def test_free_streets_and_stops_with_a_cost_of_their_own():
    graph = weighted_graph([(0, 1, 0), (1, 2, 0), (2, 3, 5)])
    nx.set_node_attributes(graph, {0: 0, 1: 2, 2: 0, 3: 100}, "cost")
    tour = qubosa.solve_tour(qubosa.load_network(graph), [0, 2, 3], max_steps=100)
    assert (tour.cost, tour.nodes) == (14, [0, 1, 2, 3, 2, 1, 0])


def test_flips_and_samplers_solve_a_few_stops_and_no_more():
    samplers = pytest.importorskip("dwave.samplers")
    network = qubosa.load_network("helsinki")
    few, many = (qubosa.random_stops(network, count) for count in (5, 25))
    best = qubosa.shortest_tour(network, few).cost
    model, sampler = qubosa.build_tour_qubo(network, few), samplers.SimulatedAnnealingSampler()
    assert qubosa.sample(model, sampler, num_reads=50, seed=1)[0].cost == pytest.approx(best)
    assert qubosa.solve_tour(network, few, method="flip").cost == pytest.approx(best)
    flips = qubosa.solve_tour(network, many, method="flip", max_steps=10**6)
    assert flips.cost > 1.3 * qubosa.solve_tour(network, many, max_steps=10**5).cost
    assert flips.verdict.remedy.changes["method"] == "tour"


def test_500_stops_have_small_frames_from_the_first_steps_on_but_no_matrix():
    network = qubosa.load_network("gothenburg")
    plan = plan_run(
        build_tour_qubo(network, qubosa.random_stops(network, 500)), Settings(max_steps=200_000)
    )
    recording = record(Run(plan))
    frames, model = recording.frames, plan.model
    assert len(frames) > 200
    assert max(len(frame.packed_state) for frame in frames) == 4 * 500
    assert sum(frame.energy > frames[0].energy / 2 for frame in frames) > 8
    assert model.decode(frames[-1].state(model.size)).order == recording.result.final.order
    for refused in (model.to_bqm, lambda: qubosa.solve_tour(network, model.stops, method="flip")):
        with pytest.raises(qubosa.SettingError, match="at most 100 stops"):
            refused()


def test_the_methods_of_routes_and_of_tours_do_not_mix():
    network = qubosa.synthetic_network(8, 3)
    with pytest.raises(qubosa.SettingError, match="one of tour, flip; not 'block'"):
        qubosa.solve_tour(network, [1, 2, 3], method="block")
    with pytest.raises(qubosa.SettingError, match="cannot start from a random valid route"):
        plan_run(build_tour_qubo(network, [1, 2, 3]), Settings(start="route"))
    with pytest.raises(qubosa.SettingError, match="tour"):
        qubosa.solve(network, 1, 2, "tour")
