"""Measure the tour annealer against proven optima, its own weaker settings and other solvers.

python -m benchmarks.tours helsinki gothenburg city.graphml --peers

--peers needs the extra `tour-peers`. Exact tours take long, so --cache can keep them in a file.
"""

import argparse
import json
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import fmean

import networkx as nx
import numpy as np

import qubosa
from qubosa.anneal.run import Run
from qubosa.anneal.settings import Settings
from qubosa.arrays import Floats
from qubosa.formatting import format_table
from qubosa.study.tour.exact import tour_cost
from qubosa.study.tour.problem import TourProblem

RULES = {
    "two-way": (False, "length"),
    "one-way": (True, "length"),
    "travel time": (True, "travel_time"),
}
MOST_GAP = 0.5
# Heat and cold restarts are compared again with this many times fewer steps.
SCARCE = 30
# The other solvers get this many times the annealer's time.
PEER_PATIENCE = 10
# They take whole numbers.
LONGEST_WHOLE_LEG = 1e6


def or_tools(table: Floats, seconds: float) -> list[int]:
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    manager = pywrapcp.RoutingIndexManager(len(table), 1, 0)
    routing = pywrapcp.RoutingModel(manager)
    routing.SetArcCostEvaluatorOfAllVehicles(routing.RegisterTransitMatrix(_whole(table).tolist()))
    search = pywrapcp.DefaultRoutingSearchParameters()
    search.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PATH_CHEAPEST_ARC
    search.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    # Its own limit is on the wall clock, which would cheat it on a busy machine.
    end = time.process_time() + seconds
    routing.AddAtSolutionCallback(
        lambda: time.process_time() > end and routing.solver().FinishCurrentSearch()
    )
    search.time_limit.FromSeconds(round(20 * seconds) + 1)
    solution, index, order = routing.SolveWithParameters(search), routing.Start(0), []
    while not routing.IsEnd(index):
        order.append(manager.IndexToNode(index))
        index = solution.Value(routing.NextVar(index))
    return order


def py_vrp(table: Floats, seconds: float) -> list[int]:
    import pyvrp

    legs, count = _whole(table), len(table)
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in range(count)],
        clients=[pyvrp.Client(stop) for stop in range(1, count)],
        depots=[pyvrp.Depot(0)],
        vehicle_types=[pyvrp.VehicleType(1)],
        distance_matrices=[legs],
        duration_matrices=[0 * legs],
    )
    end = time.process_time() + seconds
    (route,) = pyvrp.solve(data, lambda _: time.process_time() > end, display=False).best.routes()
    return [0, *(visit.idx + 1 for visit in route if visit.is_client())]


def networkx_annealer(table: Floats, seconds: float) -> list[int]:
    """It has no time limit, and runs with its default settings from the nearest-stop tour."""
    graph = nx.from_numpy_array(table + 1e-9 * (1 - np.eye(len(table))), create_using=nx.DiGraph)
    return list(nx.approximation.simulated_annealing_tsp(graph, "greedy", seed=0)[:-1])


PEERS: dict[str, Callable[[Floats, float], list[int]]] = {
    "OR-Tools": or_tools,
    "PyVRP": py_vrp,
    "networkx": networkx_annealer,
}


def _whole(table: Floats) -> np.ndarray:
    if not (table % 1).any():
        return table.astype(np.int64)
    return np.rint(table * (LONGEST_WHOLE_LEG / table.max())).astype(np.int64)


def peer_cost(name: str, table: Floats, our_seconds: float) -> float:
    order = PEERS[name](table, PEER_PATIENCE * our_seconds)
    if sorted(order) != list(range(len(table))):
        raise RuntimeError(f"{name} gave no tour")
    return tour_cost(table, order)


def costs(problem: TourProblem, seed: int, peers: bool) -> Iterator[tuple[str, float]]:
    """Yield the cost of each solver's tour, and last the annealer's time."""
    plan = problem.plan(Settings(seed=seed))
    tour = Run(plan).finish()
    yield "annealed", tour.cost
    yield "cold", problem.cold_rival(tour).cost
    short = problem.anneal(seed=seed, max_steps=tour.steps // SCARCE)
    yield f"steps/{SCARCE}", short.cost
    yield f"cold/{SCARCE}", problem.cold_rival(short).cost
    yield "nearest", problem.nearest_stop_tour.cost
    for name in PEERS if peers else ():
        yield name, peer_cost(name, problem.model.table, tour.seconds)
    yield "seconds", tour.seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("areas", nargs="+")
    add("--rules", nargs="+", choices=RULES, default=list(RULES))
    add("--stops", type=int, default=100)
    add("--tours", type=int, default=3, help="sets of random stops for each row")
    add("--seeds", type=int, default=2, help="runs on each set; the other solvers get one")
    add("--seconds", type=float, default=120, help="for each exact tour")
    add("--peers", action="store_true")
    add("--cache", type=Path)
    args = parser.parse_args()
    bounds = json.loads(args.cache.read_text()) if args.cache and args.cache.exists() else {}
    rows = []
    for area in args.areas:
        for rule in args.rules:
            directed, weight = RULES[rule]
            network = qubosa.load_network(area, directed=directed, weight=weight)
            figures, proofs = defaultdict(list), 0
            for number in range(args.tours):
                stops = qubosa.random_stops(network, args.stops, 1000 + number)
                key = f"{network.name} {rule} {args.stops} {number}"
                if key not in bounds:
                    best = qubosa.shortest_tour(network, stops, args.seconds)
                    bounds[key] = best.lower_bound, best.proven
                    if args.cache:
                        args.cache.write_text(json.dumps(bounds))
                bound, proven = bounds[key]
                proofs += proven
                for seed in range(args.seeds):
                    peers = args.peers and not seed
                    for name, cost in costs(TourProblem(network, stops), seed, peers):
                        figures[name].append(
                            cost if name == "seconds" else 100 * (cost / bound - 1)
                        )
            means = {name: fmean(values) for name, values in figures.items()}
            met = means["annealed"] <= min(MOST_GAP, means.get("OR-Tools", MOST_GAP))
            cells = [f"{mean:.2f}" for mean in means.values()]
            rows.append([network.name, rule, f"{proofs}/{args.tours}", *cells, "met" * met])
    print("Mean gaps in %. Where a tour has no proof, they are measured to its lower bound.")
    print(format_table([["", "", "proven", *means, "targets"], *rows]))


if __name__ == "__main__":
    main()
