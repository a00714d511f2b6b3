"""The shortest tour and its proof, from HiGHS, in rounds that can be left and taken up again.

Each leg is a variable, and each stop has one leg in and one out. A solution may then fall apart
into small loops, so a cut forbids each loop that appears (Dantzig, Fulkerson and Johnson, 1954).
The first rounds allow fractions of legs, which is quick and gives a close lower bound. The later
ones ask for whole legs, among those that this bound has not ruled out.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import optimize, sparse
from scipy.sparse import csgraph

from qubosa.anneal.methods.tour.tables import nearest_stop_order
from qubosa.arrays import Flags, Floats
from qubosa.compiled import kernel
from qubosa.study.highs import Search, options

# HiGHS's tolerances are absolute, so costs are scaled until the first tour has this length.
SCALED_LENGTH = 1e5
# Under the share at which two tours count as a tie.
ROUNDING = 5e-10
# The search for thin cuts takes n³ steps, and cannot be left.
MOST_STOPS_FOR_CUTS = 700
# How many legs for each stop the two kinds of round begin with. More are added as needed.
RELAXED_LEGS, WHOLE_LEGS = 8, 25
MOST_STOPS_QUICKLY = 150


class Knowledge(NamedTuple):
    """The best order so far, as rows of the table, and a cost that no tour can beat."""

    order: tuple[int, ...]
    cost: float
    lower_bound: float

    @property
    def proven(self) -> bool:
        return self.lower_bound >= self.cost


def tour_cost(table: Floats, order: list[int]) -> float:
    return float(table[order, np.roll(order, -1)].sum())


class ExactSearch(Search):
    """`guess` gives a good tour. That rules out many legs, and so makes the proof quicker."""

    def __init__(self, table: Floats, guess: Callable[[Floats], list[int]]) -> None:
        order, size = nearest_stop_order(table), len(table)
        self.known = Knowledge(tuple(order), tour_cost(table, order), 0.0)
        super().__init__(large=size > MOST_STOPS_QUICKLY)
        self._table, self._guess = table, guess
        self._unit = self.known.cost / SCALED_LENGTH
        self._whole = not (table % 1).any()
        # With equal costs both ways, one variable serves both directions of a leg.
        self._two_way = np.array_equal(table, table.T)
        self._possible = ~(np.tri if self._two_way else np.eye)(size, dtype=bool)
        near = table <= np.sort(table)[:, [min(RELAXED_LEGS, size - 1)]]
        self._legs, self._room = self._with_tour(near, order), WHOLE_LEGS * size
        # A row for each set of stops that must not form a loop.
        self._cuts = np.zeros((0, size), bool)
        # For each leg, a cost that no tour with it can beat. It comes with the last relaxed round.
        self._floors: Floats | None = None

    @property
    def ended(self) -> bool:
        return self.known.proven

    def solve_round(self, seconds: float) -> None:
        (self._relaxed_round if self._floors is None else self._whole_round)(seconds)

    def _relaxed_round(self, seconds: float) -> None:
        if not self.seconds:
            self._learn(self._guess(self._table))
            self._unit = self.known.cost / SCALED_LENGTH or 1.0
            self._legs = self._with_tour(self._legs, list(self.known.order))
        tails, heads = np.nonzero(self._legs)
        costs, size = self._table / self._unit, len(self._table)
        degrees, wanted, inside, most = self._constraints(tails, heads)
        found = optimize.linprog(
            costs[tails, heads], inside, most, degrees, wanted, (0, 1), options=options(seconds)
        )
        if not found.success:
            return
        # These multipliers give a bound for all legs, also those that the round left out.
        multipliers, tolls = found.eqlin.marginals, np.minimum(found.ineqlin.marginals, 0)
        cuts = self._cuts[tolls < 0]
        extra = (
            costs
            - multipliers[:size, None]
            - multipliers[-size:]
            - (cuts.T * tolls[tolls < 0]) @ cuts
        )
        bound = multipliers @ wanted + tolls @ most + np.minimum(extra, 0)[self._possible].sum()
        self._learn(bound=bound * self._unit)
        missing = self._possible & ~self._legs & (extra < -1e-6)
        if missing.any():
            self._legs |= missing & (extra <= np.sort(extra[missing])[: 2 * size][-1])
        if not self._cut_loops(tails, heads, found.x) and not missing.any():
            self._floors = (bound + np.maximum(extra, 0)) * self._unit

    def _whole_round(self, seconds: float) -> None:
        """Solve among the legs with the lowest floors. Any other tour costs `ceiling` or more."""
        assert self._floors is not None
        order, floors = list(self.known.order), np.where(self._possible, self._floors, np.inf)
        ceiling = min(self.known.cost, np.sort(floors, None)[min(self._room, floors.size - 1)])
        tails, heads = np.nonzero(self._with_tour(floors < ceiling, order))
        degrees, wanted, inside, most = self._constraints(tails, heads)
        found = optimize.milp(
            self._table[tails, heads] / self._unit,
            integrality=1,
            bounds=(0, 1),
            constraints=[(degrees, wanted, wanted), (inside, -np.inf, most)],
            options=options(seconds) | {"mip_rel_gap": 0},
        )
        if found.x is not None:
            self._cut_loops(tails, heads, found.x.round())
            bound = found.mip_dual_bound * self._unit
            self._room *= 2 if bound >= ceiling else 1
            self._learn(bound=min(bound, ceiling))

    def _with_tour(self, legs: Flags, order: list[int]) -> Flags:
        """Add a tour's legs, so that a round always has a solution."""
        legs[order, np.roll(order, -1)] = True
        return (legs | legs.T if self._two_way else legs) & self._possible

    def _constraints(
        self, tails: np.ndarray, heads: np.ndarray
    ) -> tuple[sparse.sparray, Floats, sparse.sparray, Floats]:
        """Return the legs at each stop and their due number; those in each cut and their limit."""
        size = len(self._table)
        stops = sparse.eye_array(size, format="csc")
        out, into = stops[:, tails], stops[:, heads]
        degrees = out + into if self._two_way else sparse.vstack([out, into])
        wanted = np.full(degrees.shape[0], 2.0 if self._two_way else 1.0)
        inside = sparse.csr_array(self._cuts[:, tails] & self._cuts[:, heads], dtype=float)
        return degrees, wanted, inside, self._cuts.sum(axis=1) - 1.0

    def _cut_loops(self, tails: np.ndarray, heads: np.ndarray, shares: Floats) -> bool:
        """Forbid this solution's loops and say if it had any. With none, it may be a tour."""
        size = len(self._table)
        used = np.zeros((size, size))
        used[tails, heads] = np.where(shares > 1e-6, shares, 0)
        count, labels = csgraph.connected_components(used, directed=False)
        cuts = labels == np.arange(count if count > 1 else 0)[:, None]
        if count == 1 and size <= MOST_STOPS_FOR_CUTS:
            cuts = _thin_cuts(used + used.T)
        if not len(cuts) and np.count_nonzero(used) == size:
            self._learn(csgraph.depth_first_order(used, 0, not self._two_way, False).tolist())
        # Either side of a cut says the same, and the smaller has fewer legs.
        cuts ^= (2 * cuts.sum(axis=1) > size)[:, None]
        self._cuts = np.vstack([self._cuts, cuts])
        return bool(len(cuts))

    def _learn(self, order: list[int] | None = None, bound: float = 0.0) -> None:
        known = self.known
        if order and (cost := tour_cost(self._table, order)) < known.cost:
            known = known._replace(order=tuple(order), cost=cost)
        if self._whole:
            bound = math.ceil(bound - 1e-3 - ROUNDING * bound)
        bound = max(known.lower_bound, float(bound))
        met = bound >= known.cost * (1 - ROUNDING)
        self.known = known._replace(lower_bound=known.cost if met else bound)


@kernel
def _thin_cuts(weights: Floats) -> Flags:
    """Return sets of stops that less than two legs join to the rest (Stoer and Wagner, 1997)."""
    size = len(weights)
    members, thin = np.zeros((size, size), np.bool_), np.zeros(size, np.bool_)
    merged = np.zeros(size, np.bool_)
    for stop in range(size):
        members[stop, stop] = True
    for left in range(size, 1, -1):
        pull, added, before, last = np.zeros(size), merged.copy(), -1, -1
        for _ in range(left):
            before, last = last, -1
            for stop in range(size):
                if not added[stop]:
                    pull[stop] += weights[before, stop] if before >= 0 else 0.0
                    if last < 0 or pull[stop] > pull[last]:
                        last = stop
            added[last] = True
        thin[last], merged[last] = pull[last] < 2 - 1e-4, True
        for stop in range(size):
            members[before, stop] |= members[last, stop]
            weights[before, stop] += weights[last, stop]
            weights[stop, before] = weights[before, stop]
    return members[thin]
