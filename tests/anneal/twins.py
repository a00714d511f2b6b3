"""A slow, obvious twin of each kernel. They take every ΔE from Q itself, never from a shortcut.

Each yields its state at the start and after every step. With whole costs the arithmetic is exact,
so a kernel that reads the same random stream must pass through the very same states.
"""

import math
from collections import Counter
from itertools import cycle, pairwise
from typing import NamedTuple

import networkx as nx
import numpy as np

from qubosa.anneal.matrix.kernels import WINDOWS
from qubosa.anneal.methods import starts
from qubosa.anneal.methods.route import method as route


class Stream:
    """SplitMix64 on Python's own integers."""

    def __init__(self, seed):
        self.state = seed

    def bits(self):
        z = self.state = (self.state + 0x9E3779B97F4A7C15) % 2**64
        z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        z = (z ^ z >> 27) * 0x94D049BB133111EB % 2**64
        return z ^ z >> 31

    def below(self, count):
        return (self.bits() >> 32) * count >> 32

    def accepts(self, change, temperature):
        if change <= 0 or change > 37 * temperature:
            return change <= 0
        return (self.bits() >> 11) / 2**53 < math.exp(-change / temperature)


class Moment(NamedTuple):
    current: np.ndarray
    best: np.ndarray
    multipliers: list | None = None


class Twin:
    """What the twins share. Nodes are numbers, and a path is a list of them."""

    def __init__(self, plan):
        self.plan, self.model = plan, plan.model
        self.source, self.target = self.model.source_index, self.model.target_index
        self.q = self.model.matrix.toarray()
        self.stream = Stream(plan.seed)
        network = self.model.network
        self.graph = nx.convert_node_labels_to_integers(network.to_networkx())
        self.neighbours = {node: sorted(self.graph[node]) for node in self.graph}

    def energy(self, bits):
        return bits @ self.q @ bits + self.model.offset

    def bits(self, path):
        return self.model.encode([self.model.network.node_ids[node] for node in path])

    def path_energy(self, path):
        return self.energy(self.bits(path))

    def temperatures(self):
        temperature = self.plan.schedule.t0
        for _ in range(self.plan.schedule.steps):
            yield temperature
            temperature *= self.plan.schedule.alpha

    def tree_path(self, root, wear):
        """The path between the ends in a random tree, or None if the root cannot reach them."""
        tree, frontier, node = nx.empty_graph([root]), [], root
        while self.source not in tree or self.target not in tree:
            frontier += [(node, head) for head in self.neighbours[node] if head not in tree]
            while node in tree:
                if not frontier:
                    return None
                pick = self.stream.below(len(frontier))
                if self.stream.below(2 + wear[frozenset(frontier[pick])]) < 2:
                    frontier[pick], frontier[-1] = frontier[-1], frontier[pick]
                    tail, node = frontier.pop()
            tree.add_edge(tail, node)
        return nx.shortest_path(tree, self.source, self.target)


class FlipTwin(Twin):
    """Algorithm 1."""

    def moments(self):
        if self.plan.start == "route":
            x = best = self.bits(self.tree_path(self.source, Counter()))
        else:
            x = best = starts.random_bits(self.model, self.plan.seed)
        yield Moment(x, best)
        for temperature in self.temperatures():
            candidate = x.copy()
            candidate[self.stream.below(len(x))] ^= 1
            if self.stream.accepts(self.energy(candidate) - self.energy(x), temperature):
                x = candidate
            if self.energy(x) < self.energy(best):
                best = x
            yield Moment(x, best)


class RouteTwin(Twin):
    def moments(self):
        self.paths = self.first_paths()
        self.guides = dict.fromkeys(self.graph, 1)
        best = min(self.paths, key=self.path_energy)
        yield Moment(self.bits(self.paths[0]), self.bits(best))
        row, others = 0, cycle(range(1, len(self.paths)))
        for step, temperature in enumerate(self.temperatures(), start=1):
            lap, turn = divmod(step // route.TURN, route.LEAD_EVERY)
            if step % route.TURN == 0:
                row = next(others) if turn else 0
            path = self.paths[row]
            if row == 0 and step % route.TURN == 0 and len(path) > 1:
                candidate = path[: 1 + (0 if lap % 2 else self.stream.below(len(path) - 1))]
            else:
                candidate = self.detour(row, step)
            if candidate and self.stream.accepts(
                self.path_energy(candidate) - self.path_energy(path), temperature
            ):
                self.paths[row] = candidate
                best = min(best, candidate, key=self.path_energy)
                for node in candidate if row else ():
                    if self.left_to_go(row, node) < self.left_to_go(self.guides[node], node):
                        self.guides[node] = row
            yield Moment(self.bits(self.paths[0]), self.bits(best))

    def first_paths(self):
        paths, wear = [], Counter()
        for row in range(route.replica_count(len(self.graph))):
            root = self.source if row % 3 == 2 else self.stream.below(len(self.graph))
            paths.append(self.tree_path(root, wear) or self.tree_path(self.source, wear))
            for edge in map(frozenset, pairwise(paths[-1])):
                wear[edge] = min(wear[edge] + 1, starts.MOST_WEAR)
        return paths

    def left_to_go(self, row, node):
        path, tolls = self.paths[row], self.model.variable_costs
        if node not in path:
            return math.inf
        rest = path[path.index(node) :]
        return sum(self.graph[u][v]["weight"] + tolls[v] for u, v in pairwise(rest))

    def detour(self, row, step):
        path = self.paths[row]
        first = self.stream.below(len(path))
        arm = self.walk(row, first, step) if path[first] != self.target else None
        if arm is None:
            return None
        if arm[-1] not in path:
            return path[:first] + arm
        last = path.index(arm[-1])
        if last < first:
            first, last, arm = last, first, arm[::-1]
        return path[:first] + arm + path[last + 1 :]

    def walk(self, row, first, step):
        path = self.paths[row]
        arm, visited = [path[first]], {path[first]}
        guided = self.stream.below(route.GUIDED_EVERY) == 0
        growth = 1 + 2 * self.model.fewest_edges / route.FIRST_REACH
        reach = route.FIRST_REACH * growth ** (step / self.plan.schedule.steps)
        if path[-1] != self.target:
            reach = math.inf
        free_steps = route.RANDOM_WALK_LIMIT
        while free_steps > 0 and reach >= 0:
            node = arm[-1]
            barred = visited | set(path[max(first - 1, 0) : first + 2] if len(arm) == 1 else ())
            guide = self.paths[self.guides[node]]
            follows = guided and guide is not path and node in guide
            if follows and (onward := guide[guide.index(node) + 1]) not in barred:
                reach -= 1
            else:
                free_steps -= 1
                ways = self.neighbours[node]
                turn = self.stream.below(len(ways))
                ways = [way for way in ways[turn:] + ways[:turn] if way not in barred]
                if not ways:
                    if len(arm) <= 2:
                        return None
                    arm.pop()
                    continue
                onward = ways[0]
            arm.append(onward)
            visited.add(onward)
            if onward in path or onward == self.target:
                return arm
        return None


class MultiplierTwin(Twin):
    """For networks without coordinates, where every μ starts at zero."""

    def moments(self):
        self.mu = [0.0] * len(self.graph)
        # The only node from which each of these may still be entered.
        self.entrance = {self.source: None}
        self.path = self.best = [self.source]
        yield self.moment()
        for temperature in self.temperatures():
            self.warm_step(temperature)
            yield self.moment()
            if self.bound_meets_best():
                return
        self.start_over()
        yield self.moment()
        while True:
            done = self.frozen_step()
            yield self.moment()
            if done:
                return

    def moment(self):
        if self.path[-1] == self.target:
            self.best = min(self.best, self.path, key=lambda p: (self.path_energy(p), len(p) == 1))
        return Moment(self.bits(self.path), self.bits(self.best), list(self.mu))

    def bound_meets_best(self):
        return len(self.best) > 1 and self.path_energy(self.best) <= self.mu[self.source]

    def offer(self, tail, head):
        toll = 0 if head in (self.source, self.target) else self.model.network.node_costs[head]
        return self.graph[tail][head]["weight"] + toll + self.mu[head]

    def slack(self, tail, head):
        return self.offer(tail, head) - self.mu[tail]

    def is_open(self, tail, head):
        return self.entrance.get(head, tail) == tail

    def raise_multiplier(self, node):
        offers = [(self.offer(node, v), v) for v in self.neighbours[node] if self.is_open(node, v)]
        self.mu[node], cheapest = min(offers, default=(math.inf, None))
        return cheapest

    def last_slack(self):
        return self.slack(*self.path[-2:]) if len(self.path) > 1 else 0

    def start_over(self):
        for node in reversed(self.path[:-1]):
            self.raise_multiplier(node)
        self.path = [self.source]

    def warm_step(self, temperature):
        head = self.path[-1]
        if head == self.target:
            self.start_over()
            return
        onward = self.raise_multiplier(head)
        pick = self.stream.below(len(self.neighbours[head]))
        if not self.stream.accepts(self.last_slack(), temperature):
            self.path = self.path[:-1]
            return
        tried = self.neighbours[head][pick]
        if self.is_open(head, tried) and self.stream.accepts(self.slack(head, tried), temperature):
            onward = tried
        kept = self.path.index(onward) if onward in self.path else len(self.path)
        self.path = [*self.path[:kept], onward]

    def frozen_step(self):
        head = self.path[-1]
        onward = self.raise_multiplier(head)
        if self.last_slack() > 0:
            self.path = self.path[:-1]
            return False
        if head == self.source and self.bound_meets_best():
            return True
        self.entrance[onward] = head
        self.path = [*self.path, onward]
        return onward == self.target


def sweep_twin(q, sweeps, reads, seed, t0, t_min):
    """The lowest state that ended a sweep, for each read."""
    random = np.random.default_rng(seed)
    temperatures = [*np.geomspace(t0, t_min, sweeps - 1), 0]
    found = []
    for x in random.integers(0, 2, (reads, len(q)), np.int8):
        allowances = random.standard_exponential(len(q) + WINDOWS)
        windows = random.integers(0, WINDOWS, sweeps)
        ends_of_sweeps = [x]
        for temperature, window in zip(temperatures, windows, strict=True):
            for variable in range(len(q)):
                y = x.copy()
                y[variable] ^= 1
                if y @ q @ y - x @ q @ x < temperature * allowances[window + variable]:
                    x = y
            ends_of_sweeps.append(x)
        found.append(min(ends_of_sweeps, key=lambda state: state @ q @ state))
    return np.array(found)
