"""Measure `block` on maps and transport models, and with each of its mechanisms taken away.

python -m benchmarks.block [--data FOLDER] [--pairs N] [GROUP ...]
"""

import argparse
import os
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice, product
from pathlib import Path
from typing import NamedTuple

import networkx as nx
import numpy as np

from benchmarks.solvers import DIJKSTRA, race, timed
from benchmarks.targets import CROPPED, TOWNS, WIDER, _crops
from qubosa import Network, Result, Settings, load_network
from qubosa.anneal.plan import Plan
from qubosa.anneal.run import Run
from qubosa.formatting import format_seconds
from qubosa.study.pairs import far_pairs
from qubosa.study.route.problem import RouteProblem

Solver = Callable[[RouteProblem, Settings], Result]


class Score(NamedTuple):
    best: float
    last: float
    valid: float
    seconds: float
    # The time of a run over that of networkx.dijkstra_path.
    ratio: float


def automatic(problem: RouteProblem, settings: Settings) -> Result:
    return Run(problem.plan(settings)).finish()


def changed(change: Callable[[Plan, float], dict[str, float]]) -> Solver:
    def solve(problem: RouteProblem, settings: Settings) -> Result:
        values = change(problem.plan(settings), problem.optimum)
        return automatic(problem, replace(settings, **values))  # type: ignore[arg-type]

    return solve


def quenched_once_whole(problem: RouteProblem, settings: Settings) -> Result:
    """Keep the heat that joins the loose ends, and take all later steps at T = 0."""
    run = Run(problem.plan(settings))
    while not run.done and run.plan.model.decode(run.engine.current_state()).kind == "broken":
        run.advance(1000)
    run.progress["temperature"] = 0.0
    return run.finish()


CHANGES: dict[str, Solver] = {
    "Nothing": automatic,
    "T0 at a thirtieth": changed(lambda plan, _: {"t0": plan.schedule.t0 / 30}),
    "A tenth of the steps": changed(lambda plan, _: {"max_steps": plan.last_step // 10}),
    "A hundredth of the steps": changed(lambda plan, _: {"max_steps": plan.last_step // 100}),
    "No cooling": changed(lambda plan, _: {"alpha": 1 - 1e-12, "max_steps": plan.last_step}),
    "λ = 0.05 c_P": changed(lambda _, optimum: {"penalty": 0.05 * optimum}),
    "λ = 1,000 c_P": changed(lambda _, optimum: {"penalty": 1000 * optimum}),
    "T = 0 once the loose ends have met": quenched_once_whole,
}


def score(network: Network, pairs: int, solve: Solver = automatic) -> Score:
    rows: list[list[float]] = []
    for seed, ends in enumerate(islice(far_pairs(network), pairs)):
        problem, settings = RouteProblem(network, *ends), Settings("block", seed=seed)
        if seed == 0:
            automatic(problem, settings)  # compiles, and finds the network's blocks
        result, seconds = timed(solve, problem, settings)
        found = [not problem.gap(cost) for cost in (result.cost, result.final.cost)]
        rows.append([*found, result.valid, seconds])
    best, last, valid, seconds = np.mean(rows, axis=0)
    exact = race(network, [], pairs, runs=3)[DIJKSTRA].statistics.dijkstra_seconds
    return Score(best, last, valid, seconds, seconds / exact)


def town_rows(data: Path | None, pairs: int) -> Iterator[str]:
    yield "| Map | Nodes | Valid | p | Ends on it | One run | × Dijkstra |\n|---|" + "--:|" * 6
    files = [data / file for file in (*TOWNS, WIDER)] if data else []
    for network in map(load_network, ["helsinki", *files]):
        one = score(network, pairs)
        yield (
            f"| {network.name} | {network.node_count:,} | {one.valid:.2f} | {one.best:.2f} | "
            f"{one.last:.2f} | {format_seconds(one.seconds)} | {one.ratio:.0f} |"
        )


def crop_rows(data: Path | None, pairs: int) -> Iterator[str]:
    yield (
        "| Crops of | Nodes | Least p | Least ends on it | Most × Dijkstra |\n|---|" + "--:|" * 4
    )
    sources: list[tuple[str | Path, str | None]] = [("gothenburg", None)]
    sources += [(data / file, mode) for file, mode in CROPPED] if data else []
    for source, mode in sources:
        network = load_network(source, mode=mode)
        towns = list(_crops(network))
        scores, sizes = [score(town, pairs) for town in towns], [t.node_count for t in towns]
        best, last, *_ = np.min(scores, axis=0)
        yield (
            f"| {network.name} | {min(sizes)} to {max(sizes)} | {best:.2f} | {last:.2f} | "
            f"{max(one.ratio for one in scores):.0f} |"
        )


def change_rows(data: Path | None, pairs: int) -> Iterator[str]:
    towns = [load_network("helsinki"), *(load_network(data / file) for file in TOWNS[:2] if data)]
    yield f"| Changed | {' | '.join(town.name for town in towns)} |\n|---|" + "--:|" * len(towns)
    for name, solve in CHANGES.items():
        scores = (score(town, pairs, solve) for town in towns)
        yield f"| {name} | {' | '.join(f'{one.best:.2f} ({one.last:.2f})' for one in scores)} |"


def move_rows(data: Path | None, pairs: int) -> Iterator[str]:
    yield "| Map | No heat, 10⁶ steps | 10⁴ steps | 10⁵ | 10⁶ |\n|---|" + "--:|" * 4
    cases = [(1e-6, 10**6), (None, 10**4), (None, 10**5), (None, 10**6)]
    files = [data / file for file in (*TOWNS, WIDER)] if data else []
    for network in map(load_network, ["helsinki", *files]):
        problems = [RouteProblem(network, *ends) for ends in islice(far_pairs(network), pairs)]
        cells = []
        for t0, steps in cases:
            settings, gaps = (
                Settings("block", t0, max_steps=steps, start="route", moves="blocks"),
                [],
            )
            for seed, problem in enumerate(problems):
                result = automatic(problem, replace(settings, seed=seed))
                gaps.append([problem.gap(result.cost), problem.gap(result.final.cost)])
            cells.append("{:.1%} ({:.1%})".format(*np.mean(gaps, axis=0)))
        yield f"| {network.name} | {' | '.join(cells)} |"


def transport_model(side: int, *, passable: bool) -> Network:
    """Return a grid with gaps and no positions, whose hubs have free links to distant nodes."""
    random, grid = np.random.default_rng(side), nx.grid_2d_graph(side, side)
    graph = nx.Graph(edge for edge in grid.edges if random.random() < 0.8)
    nx.set_edge_attributes(
        graph, {edge: random.integers(40, 251) for edge in graph.edges}, "length"
    )
    for hub in range(side**2 // 12):
        # A hub that routes may not pass has a cost, as a TNTP file's zones do.
        graph.add_node(hub, cost=0 if passable else 10**6)
        places = random.integers(side, size=2) + random.integers(-3, 4, (random.integers(3, 7), 2))
        graph.add_edges_from(
            ((hub, tuple(at)) for at in places.clip(0, side - 1).tolist()), length=0
        )
    return load_network(nx.convert_node_labels_to_integers(graph))


def model_rows(data: Path | None, pairs: int) -> Iterator[str]:
    yield "| Hubs | Nodes | p | Ends on it | One run |\n|---|" + "--:|" * 4
    # Models of one size differ much, so each row is the mean of three.
    for passable, side in product((True, False), (15, 26, 36)):
        models = [transport_model(side + more, passable=passable) for more in range(3)]
        one = Score(*np.mean([score(model, pairs) for model in models], axis=0))
        yield (
            f"| {'Open' if passable else 'Closed'} | {models[0].node_count:,} to "
            f"{models[-1].node_count:,} | {one.best:.2f} | {one.last:.2f} | "
            f"{format_seconds(one.seconds)} |"
        )


GROUPS = {
    "towns": town_rows,
    "crops": crop_rows,
    "changes": change_rows,
    "moves": move_rows,
    "models": model_rows,
}


def main() -> None:
    parser = argparse.ArgumentParser(description="Measure the block method.")
    parser.add_argument("groups", nargs="*", metavar="GROUP", help=f"of {', '.join(GROUPS)}")
    parser.add_argument("--data", type=Path, default=os.environ.get("QUBOSA_TEST_DATA"))
    parser.add_argument("--pairs", type=int, default=100)
    arguments = parser.parse_args()
    if unknown := set(arguments.groups) - set(GROUPS):
        parser.error(f"there is no group {unknown.pop()}")
    for group in arguments.groups or GROUPS:
        for row in GROUPS[group](arguments.data, arguments.pairs):
            print(row, flush=True)
        print()


if __name__ == "__main__":
    main()
