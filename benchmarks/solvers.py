"""Every solver behind one call, and a race of several on the same far pairs."""

import gc
import math
from collections.abc import Callable, Sequence
from functools import partial
from itertools import islice
from statistics import fmean
from typing import Any, NamedTuple, TypeVar

import networkx as nx
import numpy as np
from scipy.sparse import csgraph

from benchmarks.peers import PEER_NAMES, Sampler, installed_peers
from qubosa import Network, build_qubo, solve
from qubosa.anneal.methods import METHODS
from qubosa.anneal.methods.multiplier import straight_line_scale
from qubosa.clock import compute_clock
from qubosa.study.pairs import cost_matrix, far_pairs
from qubosa.study.route.problem import RouteProblem, dijkstra_graph
from qubosa.study.sampler_comparison import ANNEALER, TABU, Entrant, entrants_for
from qubosa.study.statistics import Statistics, summarize_trials
from qubosa.study.trials import Trial

DIJKSTRA, A_STAR, SCIPY = EXACT = ("networkx Dijkstra", "networkx A*", "SciPy Dijkstra")
FLIP_ON_CYCLE = "flip on cycle"
# The peers' own rows are on the default formulation; these are dwave-samplers' others.
ENTRANTS = (
    *(Entrant(ANNEALER, formulation) for formulation in ("flow", "cycle")),
    *(Entrant(TABU, formulation) for formulation in ("degree", "flow", "cycle")),
)
SOLVER_NAMES = (*EXACT, *METHODS, FLIP_ON_CYCLE, *PEER_NAMES, *(one.label for one in ENTRANTS))
PEER_SWEEPS = 1000

Value = TypeVar("Value")


class Answer(NamedTuple):
    # Infinite where there is no valid route.
    cost: float
    seconds: float
    proven: bool = False


class Standing(NamedTuple):
    statistics: Statistics
    # Runs that were both optimal and proven.
    proofs: int
    slowest_seconds: float


Solver = Callable[[RouteProblem, int], Answer]


def timed(function: Callable[..., Value], *arguments: Any, **options: Any) -> tuple[Value, float]:
    """Return the value and the processor time. As in timeit, the garbage collector waits."""
    gc.disable()
    try:
        began = compute_clock()
        return function(*arguments, **options), compute_clock() - began
    finally:
        gc.enable()


def race(network: Network, names: Sequence[str], pairs: int, runs: int) -> dict[str, Standing]:
    """Run Dijkstra and each named solver that can do the job, `runs` times on each far pair."""
    problems = [RouteProblem(network, *ends) for ends in islice(far_pairs(network), pairs)]
    solvers = {name: run for name, run in _solvers(network).items() if name in (DIJKSTRA, *names)}
    answers: dict[str, list[Answer]] = {name: [] for name in solvers}
    for solver in solvers.values():
        solver(problems[0], 0)
    # Solvers take turns, so that a slow spell of the machine falls on all of them.
    for lap in range(runs):
        for name, solver in solvers.items():
            answers[name] += map(solver, problems, range(lap * pairs, (lap + 1) * pairs))
    baseline = fmean(answer.seconds for answer in answers[DIJKSTRA])
    return {name: _standing(problems * runs, answers[name], baseline) for name in solvers}


def _standing(problems: list[RouteProblem], answers: list[Answer], baseline: float) -> Standing:
    trials, proofs = [], 0
    for seed, (problem, answer) in enumerate(zip(problems, answers, strict=True)):
        kind = "route" if math.isfinite(answer.cost) else "broken"
        trials.append(Trial(seed, kind, answer.cost, problem.gap(answer.cost), answer.seconds, ()))
        proofs += answer.proven and trials[-1].optimal
    slowest = max(answer.seconds for answer in answers)
    return Standing(summarize_trials(trials, baseline), proofs, slowest)


def _solvers(network: Network) -> dict[str, Solver]:
    """Whatever depends on the network alone is built here, outside the time."""
    solvers: dict[str, Solver] = {DIJKSTRA: partial(_networkx, nx.dijkstra_path)}
    if network.space_points is not None:
        points = (network.space_points * straight_line_scale(network)).tolist()
        a_star = partial(nx.astar_path, heuristic=lambda u, v: math.dist(points[u], points[v]))
        solvers[A_STAR] = partial(_networkx, a_star)
    matrix = cost_matrix(network)
    matrix.data = matrix.data + network.node_costs[matrix.indices]
    solvers[SCIPY] = partial(_scipy, matrix)
    for name, method in METHODS.items():
        if method.formulations_for(network):
            solvers[name] = partial(_ours, name)
    if not network.directed:
        solvers[FLIP_ON_CYCLE] = partial(_ours, "flip", formulation="cycle")
    solvers |= {name: partial(_peer, sampler) for name, sampler in installed_peers().items()}
    able = entrants_for(network)
    return solvers | {one.label: partial(_entrant, one) for one in ENTRANTS if one in able}


def _networkx(search: Callable[..., list[int]], problem: RouteProblem, seed: int) -> Answer:
    graph, (source, target) = dijkstra_graph(problem.network), _end_indexes(problem)
    path, seconds = timed(search, graph, source, target)
    cost = nx.path_weight(graph, path, "weight") - problem.network.node_costs[target]
    return Answer(cost, seconds)


def _scipy(matrix: Any, problem: RouteProblem, seed: int) -> Answer:
    source, target = _end_indexes(problem)
    (costs, _), seconds = timed(csgraph.dijkstra, matrix, indices=source, return_predecessors=True)
    return Answer(costs[target] - problem.network.node_costs[target], seconds)


def _ours(method: str, problem: RouteProblem, seed: int, **options: str) -> Answer:
    ends = problem.source, problem.target
    result, seconds = timed(solve, problem.network, *ends, method, seed, **options)
    return Answer(result.cost, seconds, result.proven)


def _peer(sampler: Sampler, problem: RouteProblem, seed: int) -> Answer:
    """One read of our QUBO, with the automatic λ. Building it is left out of the peer's time."""
    model = build_qubo(problem.network, problem.source, problem.target)
    samples, seconds = timed(sampler, model.to_bqm(), PEER_SWEEPS, 1, seed)
    state = samples.record.sample[0][np.argsort(list(samples.variables))]
    return Answer(model.decode(state).cost, seconds)


def _entrant(entrant: Entrant, problem: RouteProblem, seed: int) -> Answer:
    trial = entrant.run(problem, seed)
    return Answer(problem.optimum * (1 + trial.gap) if trial.valid else math.inf, trial.seconds)


def _end_indexes(problem: RouteProblem) -> tuple[int, int]:
    return problem.network.index_of(problem.source), problem.network.index_of(problem.target)
