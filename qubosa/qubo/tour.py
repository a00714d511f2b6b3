"""A tour through many stops as a QUBO (Lucas, 2014). This is our extension of the paper."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np
from scipy import sparse

from qubosa.arrays import Bits, Floats, Ints
from qubosa.checks import positive_number
from qubosa.errors import EndsError, SettingError
from qubosa.network.canvas import is_canvas
from qubosa.network.model import Network
from qubosa.network.stops import Stop, as_stops, check_stops, drive, leg_table
from qubosa.network.streets import NodeId
from qubosa.qubo.decoding import Reading
from qubosa.qubo.model import Model, require_network

TOUR = "tour"
# Q has about 2n³ entries: two million at this size.
MOST_STOPS_IN_MATRIX = 100
# A skipped stop saves two legs and pays 2λ, so any λ above the longest leg is safe.
PENALTY_SHARE = 1.05
EMPTY = -1

Kind = Literal["tour", "skips", "broken", "missing"]


@dataclass(frozen=True, eq=False, repr=False)
class TourQubo(Model):
    """A tour as a QUBO. `build_tour_qubo` makes one.

    With n stops, bit `p * n + s` says that the stop numbered s is at place p of the order. Two bits
    at neighbouring places cost their leg. Each stop and each place adds λ(1 − its bits)².

    Attributes
    ----------
    matrix, offset, size
        As for a `Qubo`. Q is built on first use, and only for up to 100 stops.
    table
        The cost of the shortest drive from each stop to each other one.
    network, stops, penalty
        What it was built from.

    Examples
    --------
    >>> model = qubosa.build_tour_qubo(qubosa.synthetic_network(8, 3), [1, 4, 8])
    >>> model.decode([0, 1, 0, 1, 0, 0, 0, 0, 1]).order
    [1, 8, 4]
    """

    kind = TOUR
    few_bits_on = True
    network: Network
    stop_indexes: tuple[int, ...]
    table: Floats
    penalty: float
    formulation: str = TOUR
    # Every stop as it was listed. Several may share a node, and so a row of the table.
    listed: tuple[Stop, ...] = ()
    # The figure that stands in the table for a leg that is missing. No valid tour costs as much.
    no_leg: float = math.inf

    def __repr__(self) -> str:
        return f"<TourQubo: {len(self.table)} stops, {self.size:,} bits>"

    @cached_property
    def stops(self) -> tuple[NodeId, ...]:
        return tuple(self.network.node_ids[index] for index in self.stop_indexes)

    @cached_property
    def stops_at(self) -> list[list[Stop]]:
        """The listed stops of each row of the table."""
        by_node: dict[NodeId, list[Stop]] = {node: [] for node in self.stops}
        for stop in self.listed or as_stops(self.network, self.stops):
            by_node[stop.node].append(stop)
        return list(by_node.values())

    @property
    def is_table(self) -> bool:
        """Whether the table is the whole problem, with no streets under it."""
        return is_canvas(self.network)

    @property
    def given_table(self) -> Floats | None:
        """Such a table as it was given, infinite where a leg is missing."""
        return np.where(self.table < self.no_leg, self.table, np.inf) if self.is_table else None

    @property
    def typical_cost(self) -> float:
        if not self.is_table:
            return self.network.typical_cost
        return float(np.median(np.sort(self.table)[:, 1])) or 1.0

    @property
    def size(self) -> int:
        return self.table.size

    @property
    def offset(self) -> float:
        return 2 * len(self.table) * self.penalty

    @cached_property
    def matrix(self) -> sparse.csr_array:
        self.require_matrix()
        count = len(self.table)
        same, following = sparse.eye_array(count), sparse.csr_array(np.roll(np.eye(count), 1, 1))
        # λ(1 − Σx)² is λ, less λ for each bit, plus 2λ for each pair of bits.
        rule = sparse.csr_array(self.penalty * (2 * np.tri(count).T - 3 * np.eye(count)))
        legs = sparse.kron(following, sparse.csr_array(self.table), "csr")
        rules = sparse.kron(same, rule, "csr") + sparse.kron(rule, same, "csr")
        return sparse.csr_array(sparse.triu(legs + legs.T, format="csr") + rules)

    def require_matrix(self) -> None:
        if (count := len(self.table)) > MOST_STOPS_IN_MATRIX:
            raise SettingError(
                f"For {count} stops, Q would have {self.entry_count / 1e6:,.0f} million entries. "
                f"Flips, samplers and exports of Q take at most {MOST_STOPS_IN_MATRIX} stops."
            )

    @property
    def entry_count(self) -> int:
        return 2 * len(self.table) ** 3

    def facts(self) -> tuple[str, dict[str, str]]:
        return TOUR, {"bits": "place * stops + stop, each from 0"}

    def encode(self, order: Iterable[NodeId]) -> Bits:
        """Return the bits of the tour that visits all the stops in this order."""
        return bits_of(np.array(self.numbers_of(order)))

    def numbers_of(self, order: Iterable[NodeId]) -> list[int]:
        numbers = {index: number for number, index in enumerate(self.stop_indexes)}
        indexes = list(dict.fromkeys(self.network.index_of(stop) for stop in order))
        if sorted(indexes) != sorted(numbers):
            raise EndsError("An order must list each of the tour's stops once.")
        return [numbers[index] for index in indexes]

    def decode(self, state: Any) -> "TourState":
        """Read bits as a tour, with its `valid`, `cost`, `order`, `skipped` and `energy`."""
        count, bits = len(self.table), self._as_bits(state)
        places, stops = np.divmod(np.flatnonzero(bits.view(bool)), count)
        counts = np.array([np.bincount(each, minlength=count) for each in (places, stops)])
        at_places = np.full(count, EMPTY, np.int32)
        at_places[places] = stops
        kind: Kind = "tour" if counts.min() else "skips"
        missing = 0.0
        if counts.max() > 1:
            grid = bits.reshape(count, count)
            kind, length = "broken", (grid @ self.table * np.roll(grid, -1, 0)).sum()
        else:
            legs = self.table[*_legs(at_places).T]
            length, missing = math.fsum(legs[legs < self.no_leg]), legs[legs >= self.no_leg].sum()
            kind = "missing" if missing and kind == "tour" else kind
        penalties = self.penalty * int(((1 - counts) ** 2).sum()) + float(missing)
        return TourState(self, kind, float(length), penalties, at_places, stops, counts[1])


@dataclass(frozen=True, eq=False, repr=False)
class TourState(Reading):
    """A state of a tour's bits. Stops are numbered by their place in `model.stops`."""

    model: TourQubo
    # "skips" leaves stops out. "broken" has a stop at two places, or two stops at one.
    # "missing" needs a leg that the table does not have.
    kind: Kind
    length_energy: float
    penalty_energy: float
    # The stop at each place, or EMPTY. Where a broken state has several, it is the last.
    at_places: Ints
    # The stop of each bit that is on, place by place, and how many such bits each stop has.
    visited: np.ndarray
    visits: np.ndarray

    def __repr__(self) -> str:
        return f"<TourState: {self.kind}, energy {self.energy:g}>"

    @property
    def legs(self) -> np.ndarray:
        """A row (from, to) for each leg that is driven. An empty place leaves out two legs."""
        return _legs(self.at_places)

    @cached_property
    def numbers(self) -> list[int]:
        """The visited stops in order, each once, from the one that comes first in `model.stops`."""
        numbers = list(dict.fromkeys(self.visited.tolist()))
        first = numbers.index(min(numbers)) if numbers else 0
        return numbers[first:] + numbers[:first]

    @property
    def order(self) -> list[NodeId]:
        return [self.model.stops[number] for number in self.numbers]

    @property
    def visiting(self) -> list[Stop]:
        return [stop for number in self.numbers for stop in self.model.stops_at[number]]

    @property
    def skipped(self) -> list[NodeId]:
        return [self.model.stops[number] for number in np.flatnonzero(self.visits == 0)]

    @property
    def network(self) -> Network:
        return self.model.network

    @property
    def nodes(self) -> list[NodeId]:
        return [self.network.node_ids[index] for index in self.route_indexes.tolist()]

    @property
    def route_indexes(self) -> Ints:
        """The node numbers of the whole drive, as in `Decoded`. Only a valid tour has any."""
        return np.array([self.model.stop_indexes[0]] * self.valid + [*self._drive[0]], np.int32)

    @property
    def route_edges(self) -> Ints:
        return self._drive[1]

    @cached_property
    def _drive(self) -> tuple[Ints, Ints]:
        indexes, table = self.model.stop_indexes, self.model.table
        legs = _legs(np.array(self.numbers)) if self.valid else ()
        if self.model.is_table:
            return np.array([indexes[end] for _, end in legs], np.int32), np.empty(0, np.int32)
        return drive(self.network, ((indexes[a], indexes[b], table[a, b]) for a, b in legs))


def bits_of(at_places: np.ndarray) -> Bits:
    """Return the state with these stops, or EMPTY, at its places."""
    grid, filled = np.zeros((len(at_places),) * 2, np.int8), at_places != EMPTY
    grid[filled, at_places[filled]] = 1
    return grid.ravel()


def safe_penalty(table: Floats) -> float:
    return PENALTY_SHARE * float(table.max()) or 1.0


def _legs(at_places: np.ndarray) -> np.ndarray:
    legs = np.column_stack([at_places, np.roll(at_places, -1)])
    return legs[(legs != EMPTY).all(axis=1)]


def build_tour_qubo(
    network: Network, stops: Iterable[NodeId], penalty: float | None = None
) -> TourQubo:
    """Write the search for the shortest tour through many stops as a QUBO.

    Parameters
    ----------
    network, stops, penalty
        As in `solve_tour`.

    Returns
    -------
    TourQubo
        The model, which `sample` and the exports of Q take too.

    Examples
    --------
    >>> qubosa.build_tour_qubo(qubosa.synthetic_network(8, 3), [1, 4, 8]).matrix.shape
    (9, 9)
    """
    require_network(network)
    if penalty is not None:
        penalty = positive_number("The penalty λ", penalty)
    indexes = check_stops(network, listed := as_stops(network, stops))
    table = leg_table(network, indexes)
    return TourQubo(network, indexes, table, penalty or safe_penalty(table), listed=listed)


def table_qubo(network: Network, stops: Sequence[Stop], costs: Floats) -> TourQubo:
    """Take a canvas with a node for each stop. A cost is infinite where there is no leg."""
    known = np.isfinite(costs)
    no_leg = math.inf if known.all() else 2 * float(np.where(known, costs, 0).max(axis=1).sum()) + 1
    table = np.minimum(costs, no_leg)
    table.flags.writeable = False
    indexes = tuple(network.index_of(stop.node) for stop in stops)
    return TourQubo(
        network, indexes, table, safe_penalty(table), listed=tuple(stops), no_leg=no_leg
    )
