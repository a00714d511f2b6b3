"""Many-bit moves on the paper's QUBO, made in turn on a population of routes.

A *detour* leaves a route, walks until it meets the route again, and flips the bits of both arms.
Most walks are random. A *guided* walk is a crossover: where it meets other routes of the
population, it follows the one with the least left to go. A *cut* switches off a route's tail and
pays 2λ, and a walk that reaches the target mends it. Every move is judged by its real ΔE and
decided by Metropolis.
"""

from typing import ClassVar, NamedTuple

import numpy as np

from qubosa.anneal.engine import Engine, Progress, new_progress, note_energy, staged
from qubosa.anneal.method import EXTENSION, Method
from qubosa.anneal.methods.route.population import (
    OFF_ROUTE,
    Arm,
    Costs,
    Routes,
    grow_routes,
    new_arm,
    new_routes,
    reverse,
    splice,
)
from qubosa.anneal.methods.starts import new_tree
from qubosa.anneal.randomness import Random, draw_below, metropolis, new_random
from qubosa.anneal.schedule import Cooling, Schedule
from qubosa.arrays import Bits, Ints
from qubosa.compiled import inlined, kernel
from qubosa.network.model import Arcs
from qubosa.qubo.model import Qubo

# Work grows with the map as Dijkstra's does, and faster on maps past LARGE_MAP nodes.
STEPS_PER_NODE = 85
LARGE_MAP = 2000
FEWEST_STEPS = 1024
MOST_STEPS = 1_200_000
NODES_PER_REPLICA = 4
# Each replica starts by growing a tree over the map, which past this costs more than it brings.
MOST_REPLICAS = 320
# Bounds memory: replicas × nodes.
MOST_ENTRIES = 2_000_000
RANDOM_WALK_LIMIT = 30
GUIDED_EVERY = 3
FIRST_REACH = 4.0
# A replica keeps the turn for this many steps, while its arrays are in the processor's cache.
TURN = 16
# The replica that is shown. It alone is offered a cut, as each of its turns begins, so the others
# can always guide its mending.
LEAD = 0
# It has every eighth turn however many replicas there are, or on screen it would hardly move.
LEAD_EVERY = 8


class RouteRules(NamedTuple):
    target: int
    broken_energy: float
    cooling_rate: float
    # Guides are followed for at most FIRST_REACH × reach_growth ** step edges. Short at first, so
    # that routes on different sides of town each get good before they are compared.
    reach_growth: float


class Search(NamedTuple):
    routes: Routes
    best: Routes
    arm: Arm
    # The last step at which a walk entered each node.
    visited: np.ndarray
    # For each node, the replica through it that had the least left to go when last looked at.
    guides: Ints


def replica_count(node_count: int) -> int:
    return max(8, min(node_count // NODES_PER_REPLICA, MOST_REPLICAS, MOST_ENTRIES // node_count))


class Route(Method):
    name = "route"
    summary = "A population search: many routes swap stretches. It does as well with no heat."
    origin = EXTENSION
    written_for = ("degree",)
    starts = ("route",)
    weak_sliders: ClassVar = {
        "t0": "The variety of this search comes from its many routes, not from heat.",
        "penalty": "Its moves break no constraint, so any λ above half the route does as well.",
    }
    step_seconds = 4e-7

    def cooling(self, model: Qubo) -> Cooling:
        """Start warm enough to go round a block, and end cold enough to tell near ties apart."""
        cost, size = model.network.typical_cost, model.network.node_count
        steps = round(STEPS_PER_NODE * size * max(1, size / LARGE_MAP))
        return Cooling(cost / 2, cost / 500, min(max(steps, FEWEST_STEPS), MOST_STEPS))

    def within_reach(self, model: Qubo) -> bool:
        return self.cooling(model).steps < MOST_STEPS

    def population(self, model: Qubo) -> int:
        return replica_count(model.network.node_count)

    def engine(self, model: Qubo, schedule: Schedule, seed: int, start: str) -> Engine:
        return RouteEngine(model, schedule, seed)


class RouteEngine(Engine):
    def __init__(self, model: Qubo, schedule: Schedule, seed: int) -> None:
        arcs, size = model.network.arcs, model.network.node_count
        self._model = model
        self._random = new_random(seed)
        self._costs = Costs(model.variable_costs[:size], model.variable_costs[size:])
        growth = (1 + 2 * model.fewest_edges / FIRST_REACH) ** (1 / schedule.steps)
        self._rules = RouteRules(model.target_index, model.offset, schedule.rate, growth)
        routes = new_routes(replica_count(size), size, model.source_index)
        arm = new_arm(size)
        grow_routes(
            arcs, self._costs, routes, arm, new_tree(arcs), model.target_index, self._random
        )
        energies = routes.spent[np.arange(len(routes.lengths)), routes.lengths]
        best = Routes._make(table[[energies.argmin()]] for table in routes)
        self._search = Search(routes, best, arm, np.zeros(size, np.int64), np.ones(size, np.int32))
        self.progress = new_progress(schedule.t0, energies[LEAD])
        self.progress["best_energy"] = energies.min()

    def advance(self, last_step: int) -> None:
        arcs = self._model.network.arcs
        move_routes(
            arcs, self._costs, self._rules, self._search, self.progress, self._random, last_step
        )

    def current_state(self) -> Bits:
        return self._bits(self._search.routes, LEAD)

    def best_state(self) -> Bits:
        return self._bits(self._search.best, 0)

    def _bits(self, routes: Routes, row: int) -> Bits:
        bits = np.zeros(self._model.size, np.int8)
        if length := routes.lengths[row]:
            bits[routes.nodes[row, : length + 1]] = 1
            bits[self._model.network.node_count + routes.edges[row, :length]] = 1
        return bits


@kernel
def move_routes(
    arcs: Arcs,
    costs: Costs,
    rules: RouteRules,
    search: Search,
    records: np.ndarray,
    random: Random,
    last_step: int,
) -> None:
    progress, routes, arm = records[0], search.routes, search.arm
    replicas = len(routes.lengths)
    for step in range(progress.step + 1, last_step + 1):
        progress.temperature = staged(progress, step - 1, progress.temperature)
        row = _whose_turn(step // TURN, replicas)
        length = routes.lengths[row]
        if row == LEAD and step % TURN == 0 and length > 0:
            # Every other cut proposes the empty state, the minimum when λ is too small.
            first = 0 if step // (TURN * LEAD_EVERY) % 2 else draw_below(random, length)
            last, count = length, 0
            change = routes.spent[row, first] + rules.broken_energy - _energy(rules, routes, row)
        else:
            first = draw_below(random, length + 1)
            count = _walk(arcs, rules, search, row, first, step, random)
            if count == 0:
                progress.temperature *= rules.cooling_rate
                continue
            last = routes.place[row, arm.nodes[count]]
            change = 0.0
            if last == OFF_ROUTE:  # the walk reached the target, and mends a cut route
                last, change = length, -rules.broken_energy
            elif last < first:
                first, last = last, first
                reverse(arm, count)
            change += _arm_cost(costs, arm, count) - (
                routes.spent[row, last] - routes.spent[row, first]
            )
        if metropolis(random, change, progress.temperature):
            splice(costs, routes, row, first, last, arm, count)
            _note_move(rules, search, row, progress, step)
        progress.temperature *= rules.cooling_rate
    progress.step = last_step


@inlined
def _whose_turn(turn: int, replicas: int) -> int:
    if turn % LEAD_EVERY == 0:
        return LEAD
    return 1 + (turn - turn // LEAD_EVERY - 1) % (replicas - 1)


@inlined
def _walk(
    arcs: Arcs, rules: RouteRules, search: Search, row: int, first: int, step: int, random: Random
) -> int:
    """Fill the arm from the route's node `first` back to the route. Return its edges, 0 if lost."""
    routes, arm, visited = search.routes, search.arm, search.visited
    node = routes.nodes[row, first]
    if node == rules.target:
        return 0
    arm.nodes[0], visited[node] = node, step
    # The first edge must leave the route, though the walk may come back to these two nodes.
    behind = routes.nodes[row, max(first - 1, 0)]
    ahead = routes.nodes[row, min(first + 1, routes.lengths[row])]
    guided = draw_below(random, GUIDED_EVERY) == 0
    count, free_steps, guided_steps = 0, RANDOM_WALK_LIMIT, np.inf
    if guided and _is_whole(rules, routes, row):
        guided_steps = FIRST_REACH * rules.reach_growth**step
    while free_steps > 0 and guided_steps >= 0:
        onward, edge = _guidance(search, row, node) if guided else (OFF_ROUTE, 0)
        if onward != OFF_ROUTE and visited[onward] != step and onward != behind and onward != ahead:
            guided_steps -= 1
        else:
            free_steps -= 1
            arc = _random_exit(arcs, visited, node, behind, ahead, step, random)
            if arc < 0:
                if count <= 1:
                    return 0
                count -= 1  # a dead end: back out of it
                node = arm.nodes[count]
                continue
            onward, edge = arcs.heads[arc], arcs.edges[arc]
        arm.edges[count] = edge
        count += 1
        node = arm.nodes[count] = onward
        visited[node] = step
        behind = ahead = OFF_ROUTE
        if routes.place[row, node] != OFF_ROUTE or node == rules.target:
            return count
    return 0


@inlined
def _guidance(search: Search, row: int, node: int) -> tuple[int, int]:
    """Return the node and the edge by which this node's guide goes on."""
    routes, guide = search.routes, search.guides[node]
    there = routes.place[guide, node]
    if guide == row or there == OFF_ROUTE:
        return OFF_ROUTE, 0
    return np.int64(routes.nodes[guide, there + 1]), np.int64(routes.edges[guide, there])  # type: ignore[return-value]


@inlined
def _random_exit(
    arcs: Arcs, visited: Ints, node: int, behind: int, ahead: int, step: int, random: Random
) -> int:
    first, end = arcs.starts[node], arcs.starts[node + 1]
    arc = first + draw_below(random, end - first)
    for _ in range(first, end):
        head = arcs.heads[arc]
        if (visited[head] != step) & (head != behind) & (head != ahead):
            return arc
        arc = arc + 1 if arc + 1 < end else first
    return -1


@inlined
def _arm_cost(costs: Costs, arm: Arm, count: int) -> float:
    cost = 0.0
    for index in range(count):
        cost += costs.edges[arm.edges[index]] + costs.nodes[arm.nodes[index + 1]]
    return cost


@inlined
def _is_whole(rules: RouteRules, routes: Routes, row: int) -> bool:
    return routes.nodes[row, routes.lengths[row]] == rules.target


@inlined
def _energy(rules: RouteRules, routes: Routes, row: int) -> float:
    penalty = 0.0 if _is_whole(rules, routes, row) else rules.broken_energy
    return routes.spent[row, routes.lengths[row]] + penalty


@inlined
def _offer_as_guide(search: Search, row: int) -> None:
    routes = search.routes
    total = routes.spent[row, routes.lengths[row]]
    for index in range(routes.lengths[row]):
        node = routes.nodes[row, index]
        guide = search.guides[node]
        there = routes.place[guide, node]
        if there == OFF_ROUTE or total - routes.spent[row, index] < (
            routes.spent[guide, routes.lengths[guide]] - routes.spent[guide, there]
        ):
            search.guides[node] = row


@inlined
def _note_move(rules: RouteRules, search: Search, row: int, progress: Progress, step: int) -> None:
    routes, best = search.routes, search.best
    energy = _energy(rules, routes, row)
    progress.accepted += 1
    if row == LEAD:
        note_energy(progress, energy, step)
    else:
        _offer_as_guide(search, row)
    if energy < progress.best_energy:
        progress.best_energy, progress.best_step = energy, step
        best.lengths[0] = routes.lengths[row]
        for index in range(routes.lengths[row] + 1):
            best.nodes[0, index] = routes.nodes[row, index]
            best.edges[0, index] = routes.edges[row, index]
