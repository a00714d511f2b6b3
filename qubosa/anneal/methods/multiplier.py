"""Single flips on the flow QUBO, with a learned multiplier μ a node: annealing and dual ascent.

The arcs that are on form a path from the source to one unbalanced node, the head. With the
multipliers the arc u→v costs c + μ_v − μ_u, its *slack*. Every route shifts by the same μ_source,
and no slack is negative, so μ_source is a lower bound on every route.

Below T_min the walk goes on at T = 0, as the auction algorithm. Its path then has no slack, so it
is a shortest path to its head, and every other arc into that node can stay off for good. That
ends the endless bidding around cycles of tiny or zero cost.
"""

from typing import TYPE_CHECKING, ClassVar, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from qubosa.anneal.engine import Engine, Progress, new_progress, note_energy, staged
from qubosa.anneal.method import EXTENSION, Method
from qubosa.anneal.randomness import Random, draw_below, metropolis, new_random
from qubosa.anneal.schedule import MAX_STEPS, Cooling, Schedule, fill_schedule
from qubosa.arrays import Bits, Floats, Ints
from qubosa.compiled import inlined, kernel
from qubosa.network.model import Arcs, Network
from qubosa.qubo.model import Qubo

if TYPE_CHECKING:
    from qubosa.anneal.settings import Settings

WARM_STEPS_PER_EDGE = 100
# A schedule that is still warm after this many steps is not waited for.
MOST_WARM_STEPS = 10**7
# A bound within this share of the best route has met it.
ROUNDING = 1e-13
# Each term can move two floating-point sums of the same costs apart by less than this share.
ERROR_PER_TERM = 2.0**-50
ANY_ARC = -1
NO_ARC = -2
OFF_PATH = -1
CURRENT, BEST = 0, 1

_straight_line_scales: WeakKeyDictionary[Network, float] = WeakKeyDictionary()


class WalkRules(NamedTuple):
    source: int
    target: int
    broken_energy: float
    cooling_rate: float
    # The walk is at T = 0 after this many steps.
    warm_steps: int


class Walk(NamedTuple):
    multipliers: Floats
    # The only arc that may still enter each node, or ANY_ARC.
    entrance: Ints
    # The cheapest arc out of each node when last looked at; it spares most searches for it.
    exits: Ints
    # Each node's place along the path, or OFF_PATH.
    place: Ints
    path: Ints
    # spent[k] is the cost of the path's first k arcs.
    spent: Floats
    best_path: Ints
    # The number of arcs in the CURRENT path and in the BEST.
    lengths: Ints


class Multiplier(Method):
    name = "multiplier"
    summary = "An exact auction algorithm with a warm-up. It proves its route, and needs no heat."
    origin = EXTENSION
    written_for = ("flow",)
    starts = ()
    weak_sliders: ClassVar = {
        "t0": "Heat only finds a few routes early. The proof comes afterwards, at T = 0.",
        "alpha": "It only sets the length of the warm-up before the proof.",
        "penalty": "It does not steer the search, so any λ above half the route does as well.",
    }
    proves = True

    def cooling(self, model: Qubo) -> Cooling:
        """Stay warm just long enough to find a few routes; the proof needs no heat."""
        cost = model.network.typical_cost
        return Cooling(10 * cost, cost / 20, WARM_STEPS_PER_EDGE * max(1, model.fewest_edges))

    def schedule(self, model: Qubo, chosen: "Settings") -> Schedule:
        warm = fill_schedule(self.cooling(model), chosen.t0, chosen.alpha, chosen.t_min, None)
        limit = chosen.max_steps or _step_limit(model, warm.cooling_steps)
        return Schedule(warm.t0, warm.alpha, warm.t_min, limit)

    def engine(self, model: Qubo, schedule: Schedule, seed: int, start: str) -> Engine:
        return MultiplierEngine(model, schedule, seed)


def _step_limit(model: Qubo, cooling_steps: int) -> int:
    """Return a limit that cannot come before the proof, unless the cooling itself is too slow."""
    if cooling_steps > MOST_WARM_STEPS:
        return MOST_WARM_STEPS
    # At T = 0 the head turns back only at a new node or at a newly closed arc, and each turn
    # costs at most one trip to the source and out again.
    nodes = model.network.node_count
    return min(cooling_steps + 2 * nodes * (nodes + model.size), MAX_STEPS)


class MultiplierEngine(Engine):
    def __init__(self, model: Qubo, schedule: Schedule, seed: int) -> None:
        network, source, target = model.network, model.source_index, model.target_index
        self._model = model
        self._random = new_random(seed)
        self._arcs = Arcs(*network.arcs[:3], model.variable_costs, network.arcs.edges)
        self._rules = WalkRules(source, target, model.offset, schedule.rate, schedule.cooling_steps)
        self._walk = _new_walk(_first_multipliers(network, target), source)
        self.progress = new_progress(schedule.t0, model.offset)

    def advance(self, last_step: int) -> None:
        common = (self._arcs, self._rules, self._walk, self.progress)
        warm_steps = self._rules.warm_steps
        walk_warm(*common, self._random, min(last_step, warm_steps))
        if last_step > warm_steps and not self.progress[0]["settled"]:
            walk_frozen(*common, last_step)

    def current_state(self) -> Bits:
        return self._model.encode_arcs(self._walk.path[: self._walk.lengths[CURRENT]])

    def best_state(self) -> Bits:
        return self._model.encode_arcs(self._walk.best_path[: self._walk.lengths[BEST]])

    def lower_bound(self) -> float:
        bound = float(self._walk.multipliers[self._model.source_index])
        costs = self._arcs.costs
        if bound.is_integer() and bound < 2**53 and np.array_equal(costs, costs.round()):
            return bound
        # Rounded down, so that it also stays below an optimum that was summed in another order.
        return bound * (1 - self._model.network.node_count * ERROR_PER_TERM)

    def multipliers(self) -> Floats:
        return self._walk.multipliers.copy()


def _new_walk(multipliers: Floats, source: int) -> Walk:
    size = len(multipliers)
    entrance, place = np.full((2, size), ANY_ARC, np.int32)
    entrance[source], place[source] = NO_ARC, 0
    exits, path, best_path = np.full((3, size), NO_ARC, np.int32)
    lengths = np.zeros(2, np.int32)
    return Walk(multipliers, entrance, exits, place, path, np.zeros(size), best_path, lengths)


def straight_line_scale(network: Network) -> float:
    """Return the factor on straight-line distances under which none exceeds an edge's cost."""
    points = network.space_points
    if points is None:
        return 0.0
    if network not in _straight_line_scales:
        spans = np.linalg.norm(points[network.tails] - points[network.heads], axis=1)
        ratios = network.costs[spans > 0] / spans[spans > 0]
        _straight_line_scales[network] = float(ratios.min()) * (1 - 1e-9) if len(ratios) else 0.0
    return _straight_line_scales[network]


def _first_multipliers(network: Network, target: int) -> Floats:
    """Return straight-line distances to the target, scaled so that no slack is negative."""
    if network.space_points is None:
        return np.zeros(network.node_count)
    return _scaled_distances(network.space_points, target, straight_line_scale(network))


@kernel
def _scaled_distances(points: Floats, target: int, scale: float) -> Floats:
    distances = np.empty(len(points))
    x, y, z = points[target]
    for node in range(len(points)):
        square = (
            (points[node, 0] - x) ** 2 + (points[node, 1] - y) ** 2 + (points[node, 2] - z) ** 2
        )
        distances[node] = scale * np.sqrt(square)
    return distances


@kernel
def walk_warm(
    arcs: Arcs, rules: WalkRules, walk: Walk, records: np.ndarray, random: Random, last_step: int
) -> None:
    """Put the path's last arc, then a random next arc, to the Metropolis test on its slack."""
    progress, multipliers = records[0], walk.multipliers
    length, head = walk.lengths[CURRENT], _head(arcs, rules, walk)
    while progress.step < last_step and not progress.settled:
        progress.temperature = staged(progress, progress.step, progress.temperature)
        progress.step += 1
        if head == rules.target:
            keep, arc = 0, NO_ARC
            _raise_along_path(arcs, walk, length)
        else:
            keep, arc = length, _raise_multiplier(arcs, walk, head)
            slack = _slack(arcs, walk, walk.path[length - 1]) if length else 0.0
            tried = arcs.starts[head] + draw_below(
                random, arcs.starts[head + 1] - arcs.starts[head]
            )
            if not metropolis(random, slack, progress.temperature):
                keep, arc = length - 1, NO_ARC
            elif _is_open(arcs, walk, tried) and metropolis(
                random, _slack(arcs, walk, tried), progress.temperature
            ):
                arc = tried
                progress.accepted += 1
            if arc != NO_ARC and walk.place[arcs.heads[arc]] != OFF_PATH:
                keep, arc = walk.place[arcs.heads[arc]], NO_ARC  # erase the loop it would close
        while length > keep:
            walk.place[head] = OFF_PATH
            length -= 1
            head = arcs.tails[walk.path[length]]
        if arc != NO_ARC:
            head = _extend(arcs, walk, length, arc)
            length += 1
            walk.place[head] = length
        _note_state(rules, walk, progress, head, length)
        progress.settled = _bound_meets_best(walk, progress, multipliers[rules.source])
        progress.temperature *= rules.cooling_rate
    walk.lengths[CURRENT] = length


@kernel
def walk_frozen(
    arcs: Arcs, rules: WalkRules, walk: Walk, records: np.ndarray, last_step: int
) -> None:
    """The same walk at T = 0, where an arc stays on only while it has no slack."""
    progress, step = records[0], records[0].step
    length, head = walk.lengths[CURRENT], _head(arcs, rules, walk)
    if step == rules.warm_steps:  # the warm path may have slack, so start afresh
        progress.step = step = step + 1
        _raise_along_path(arcs, walk, length)
        progress.temperature, length, head = 0.0, 0, rules.source
        _note_state(rules, walk, progress, head, length)
    settled = False
    while step < last_step and not settled:
        step += 1
        arc = walk.exits[head]
        if arc == NO_ARC or _slack(arcs, walk, arc) > 0 or not _is_open(arcs, walk, arc):
            arc = walk.exits[head] = _raise_multiplier(arcs, walk, head)
        if length and _slack(arcs, walk, walk.path[length - 1]) > 0:
            length -= 1
            head = arcs.tails[walk.path[length]]
        elif length == 0 and _bound_meets_best(walk, progress, walk.multipliers[head]):
            settled = True
        else:
            head = _extend(arcs, walk, length, arc)
            length += 1
            walk.entrance[head] = arc
            settled = head == rules.target
        progress.step = step
        _note_state(rules, walk, progress, head, length)
    progress.step, progress.settled, walk.lengths[CURRENT] = step, settled, length


@inlined
def _head(arcs: Arcs, rules: WalkRules, walk: Walk) -> int:
    length = walk.lengths[CURRENT]
    return arcs.heads[walk.path[length - 1]] if length else rules.source


@inlined
def _extend(arcs: Arcs, walk: Walk, length: int, arc: int) -> int:
    walk.path[length] = arc
    walk.spent[length + 1] = walk.spent[length] + arcs.costs[arc]
    return arcs.heads[arc]


@inlined
def _slack(arcs: Arcs, walk: Walk, arc: int) -> float:
    return arcs.costs[arc] + walk.multipliers[arcs.heads[arc]] - walk.multipliers[arcs.tails[arc]]


@inlined
def _is_open(arcs: Arcs, walk: Walk, arc: int) -> bool:
    only = walk.entrance[arcs.heads[arc]]
    return (only == ANY_ARC) | (only == arc)


@inlined
def _raise_multiplier(arcs: Arcs, walk: Walk, node: int) -> int:
    """Raise μ to the least c + μ_v of the node's open arcs (∞ if none), and return that arc."""
    least, cheapest = np.inf, NO_ARC
    for arc in range(arcs.starts[node], arcs.starts[node + 1]):
        offer = arcs.costs[arc] + walk.multipliers[arcs.heads[arc]]
        if _is_open(arcs, walk, arc) & (offer < least):
            least, cheapest = offer, arc
    walk.multipliers[node] = least
    return cheapest


@inlined
def _raise_along_path(arcs: Arcs, walk: Walk, length: int) -> None:
    """Carry what the walk learned back to the source, before its bits are cleared."""
    for index in range(length - 1, -1, -1):
        _raise_multiplier(arcs, walk, arcs.tails[walk.path[index]])


@inlined
def _note_state(rules: WalkRules, walk: Walk, progress: Progress, head: int, length: int) -> None:
    arrived = head == rules.target
    energy = walk.spent[length] + (0.0 if arrived else rules.broken_energy)
    note_energy(progress, energy, progress.step)
    # A route wins a tie with the empty state, which is the best until a route is found.
    if arrived and (
        energy < progress.best_energy or (energy == progress.best_energy and not walk.lengths[BEST])
    ):
        progress.best_energy, progress.best_step = energy, progress.step
        walk.lengths[BEST] = length
        for index in range(length):
            walk.best_path[index] = walk.path[index]


@inlined
def _bound_meets_best(walk: Walk, progress: Progress, bound: float) -> bool:
    return walk.lengths[BEST] > 0 and progress.best_energy <= bound * (1 + ROUNDING)
