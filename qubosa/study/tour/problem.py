"""A network, its stops, and the rivals that a tour is judged against."""

import math
import threading
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from qubosa.anneal.methods.tour.chain import TourEngine, tour_tables
from qubosa.anneal.methods.tour.method import short_leg, usual_cooling
from qubosa.anneal.plan import Plan, plan_run
from qubosa.anneal.result import AnyResult
from qubosa.anneal.run import Run
from qubosa.anneal.schedule import fill_schedule
from qubosa.anneal.settings import Settings
from qubosa.arrays import Floats
from qubosa.checks import positive_number
from qubosa.formatting import format_cost, format_count, format_seconds
from qubosa.network.geometry import wrapped
from qubosa.network.model import Network
from qubosa.network.streets import NodeId
from qubosa.progress import follow
from qubosa.qubo.tour import (
    EMPTY,
    TOUR,
    TourQubo,
    TourState,
    bits_of,
    build_tour_qubo,
    safe_penalty,
)
from qubosa.study.drawing import Mark, Sketch, Track, Waypoint, way_figures
from qubosa.study.exact_tour import ExactSearch, nearest_stop_order
from qubosa.study.protocol import Problem, Reference, Table, excess, stored_node
from qubosa.study.tour.verdict import judge_tour

KEPT_SEARCHES = 16
# Far from the seeds that people choose, so that the exact solver does not start from their run.
GUESS_SEED = 2**62
MOST_GUESS_STEPS = 8_000_000

_sharing = threading.Lock()


class ShortestTour(NamedTuple):
    """The best tour that the exact solver knows. It is the shortest only if that is `proven`."""

    tour: TourState
    cost: float
    order: list[NodeId]
    # Zero until the solver's first round.
    lower_bound: float
    proven: bool


class TourProblem(Problem):
    """Refuses stops that no tour can visit. Nothing here waits for the exact solver unasked."""

    kind, best_answer = TOUR, "shortest tour"

    def __init__(self, network: Network, stops: Iterable[NodeId]) -> None:
        self.model = build_tour_qubo(network, stops)
        self.network, self.stops = network, self.model.stops
        self._by_node = np.argsort(self.model.stop_indexes)
        self._shortest: tuple[object, ShortestTour] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return TourProblem, (self.network, self.stops)

    @classmethod
    def of_model(cls, model: TourQubo) -> "TourProblem":
        return cls(model.network, model.stops)

    @property
    def title(self) -> str:
        return f"{self.network.name}: a tour of {len(self.stops)} stops"

    def _plan(self, settings: Settings) -> Plan[TourQubo]:
        return plan_run(self.model, settings)

    def model_rows(self, model: TourQubo) -> Table:
        return [
            ("Variables", f"{model.size:,}, one for each stop and place"),
            ("Penalty λ", format_cost(model.penalty, model.unit)),
        ]

    def penalty_slider(self, plan: Plan[TourQubo]) -> tuple[float, float]:
        return (leg := short_leg(self.model.table)) / 2, 3 * leg

    def penalty_range(self) -> tuple[float, float]:
        return short_leg(self.model.table) / 2, self.model.penalty

    @cached_property
    def exact(self) -> ExactSearch:
        """The search that all problems with these stops share, in whichever order they are."""
        table = self.model.table[np.ix_(self._by_node, self._by_node)]
        with _sharing:
            return _search_for(table.tobytes())

    def exact_rounds(self, seconds: float) -> Iterator[float]:
        return self.exact.rounds(seconds - self.exact.seconds)

    def search(self, seconds: float) -> None:
        """Wait for the exact solver's proof, but no longer than this."""
        follow(self.exact.rounds(seconds), "Proving the shortest tour")

    @property
    def shortest(self) -> ShortestTour:
        """The exact solver's best. Tracing its drive takes time, so it is kept."""
        known = self.exact.known
        if self._shortest is None or self._shortest[0] != known:
            tour = self._tour(self._by_node[list(known.order)])
            bound = tour.cost if known.proven else known.lower_bound
            self._shortest = known, ShortestTour(tour, tour.cost, tour.order, bound, known.proven)
        return self._shortest[1]

    @property
    def reference(self) -> Reference:
        known = self.exact.known
        bound = known.lower_bound if known.lower_bound or known.proven else None
        return Reference("shortest tour" if known.proven else "lower bound", bound, known.proven)

    def reference_note(self) -> str:
        least = format_cost(self.optimum, self.network.unit)
        if self.exact.known.proven:
            return f"The shortest tour costs {least}."
        return f"There is no proof yet, so gaps are measured to the lower bound, {least}."

    @property
    def optimum(self) -> float:
        """A cost that no tour can beat. It is the shortest tour's once that is proven."""
        return self.exact.known.lower_bound

    def gap(self, cost: float) -> float:
        return math.nan if (least := self.reference.cost) is None else excess(cost, least)

    judge = judge_tour

    def describe_state(self, state: TourState) -> str:
        if state.valid:
            gap = self.describe_gap(state.cost)
            return f"a tour {gap} too long" if self.gap(state.cost) > 0 else "a tour"
        return f"no tour, {format_count(len(state.skipped), 'stop')} skipped"

    @cached_property
    def nearest_stop_tour(self) -> TourState:
        return self._tour(np.array(nearest_stop_order(self.model.table)))

    def without_heat(self, plan: Plan[TourQubo]) -> Plan[TourQubo]:
        """Return the same run, from the same start and for as many steps, with no uphill moves."""
        t0 = 1e-12 * short_leg(self.model.table)
        cold = replace(plan.settings, t0=t0, t_min=0, alpha=None, max_steps=plan.last_step)
        return self.plan(cold)

    def rival_table(self, result: AnyResult, cold: AnyResult | None = None) -> Table:
        cold, shortest = cold or Run(self.without_heat(result.plan)).finish(), self.shortest
        exact = "Exact (HiGHS)" if shortest.proven else "HiGHS so far, no proof"
        rows = [("", "Cost", "Gap", "Compute time")]
        for name, tour, seconds in (
            ("Annealed", result.decoded, format_seconds(result.seconds)),
            ("No heat", cold.decoded, format_seconds(cold.seconds)),
            ("Nearest stop", self.nearest_stop_tour, "–"),
            (exact, shortest.tour, format_seconds(self.exact.seconds)),
        ):
            cost = format_cost(tour.cost, self.network.unit) if tour.valid else "no tour"
            rows.append((name, cost, self.describe_gap(tour.cost), seconds))
        if not shortest.proven:
            rows.append(("Lower bound", format_cost(self.optimum, self.network.unit), "", ""))
        return rows

    def place_marks(self) -> list[Mark]:
        return stop_marks(self.model.stop_indexes)

    def reference_marks(self) -> list[Mark]:
        if self.reference.cost is None:
            return []
        shortest = self.shortest
        label = "Shortest tour" if shortest.proven else "Exact solver, no proof"
        cost = format_cost(shortest.cost, self.network.unit)
        return [Mark("exact", label, cost, edges=np.unique(shortest.tour.route_edges))]

    @staticmethod
    def state_marks(state: TourState) -> list[Mark]:
        if state.valid:
            return [Mark("annealed", "Annealed tour", edges=np.unique(state.route_edges))]
        nodes = np.array(state.model.stop_indexes)
        fault = "Skipped stop" if state.kind == "skips" else "Not visited once"
        return [
            Mark("failed", "Failed", legs=nodes[state.legs].tolist()),
            Mark("skipped", fault, nodes=nodes[state.visits != 1]),
        ]

    @staticmethod
    def sketch(state: TourState) -> Sketch:
        nodes = np.array(state.model.stop_indexes)
        order = np.where(state.at_places == EMPTY, -1, nodes[state.at_places])
        return Sketch(nodes[state.visits != 1], order=order)

    def document(self) -> dict[str, Any]:
        return {"stops": self.model.stop_indexes}

    @classmethod
    def from_document(cls, network: Network, document: Mapping[str, Any]) -> "TourProblem":
        return cls(network, (stored_node(network, "A stop", index) for index in document["stops"]))

    @property
    def question(self) -> dict[str, Any]:
        return {"stops": self.stops}

    def figures(self, result: AnyResult) -> dict[str, Any]:
        state = result.decoded
        # Without the exact solver's proof, the gap is the most that it can be.
        exact = {"exact_lower_bound": self.optimum, "exact_proven": self.exact.known.proven}
        order = {"order": state.order, "skipped": state.skipped}
        return way_figures(state) | super().figures(result) | order | exact

    def rival_figures(self, result: AnyResult) -> dict[str, Any]:
        return {
            "exact_cost": self.shortest.cost,
            "exact_order": self.shortest.order,
            "exact_seconds": self.exact.seconds,
            "no_heat_cost": Run(self.without_heat(result.plan)).finish().cost,
            "nearest_stop_cost": self.nearest_stop_tour.cost,
        }

    def answer_rows(self, result: AnyResult) -> list[dict[str, Any]]:
        """Each stop in driving order, and then each that was skipped, with no place."""
        model, state, network = self.model, result.decoded, self.network
        legs = {start: model.table[start, end] for start, end in state.legs}
        places = {number: place for place, number in enumerate(state.numbers, start=1)}
        rows = []
        for number in dict.fromkeys([*places, *range(len(model.stops))]):
            row = {"place": places.get(number), "stop": number + 1, "node": model.stops[number]}
            if network.geographic:
                row["lon"], row["lat"] = wrapped(network.positions[[model.stop_indexes[number]]])[0]
            rows.append(row | {"leg_to_next": legs.get(number)})
        return rows

    def tracks(self, result: AnyResult) -> list[Track]:
        best = self.shortest
        title = "Shortest tour" if best.proven else "The exact solver's tour, not proven"
        exact = Track("exact", title, best.tour, {"order": best.order, "proven": best.proven})
        return [Track("annealed", f"Annealed: {result.plan.label}", result.decoded, {}), exact]

    def waypoints(self, result: AnyResult) -> list[Waypoint]:
        places = {stop: place for place, stop in enumerate(result.decoded.order, start=1)}
        return [
            Waypoint(
                "stop",
                f"stop {places.get(stop, 'skipped')}",
                index,
                {"node": stop, "place": places.get(stop)},
            )
            for stop, index in zip(self.stops, self.model.stop_indexes, strict=True)
        ]

    def _tour(self, numbers: np.ndarray) -> TourState:
        return self.model.decode(bits_of(numbers))


def stop_marks(nodes: Sequence[int]) -> list[Mark]:
    return [Mark("stops", "Stop", nodes=nodes), Mark("source", "First stop", nodes=nodes[:1])]


def tour_problem(network: Network, stops: Iterable[NodeId]) -> Problem:
    """Ask for the shortest tour through many stops.

    Parameters
    ----------
    network, stops
        As in `solve_tour`.

    Returns
    -------
    Problem
        Its reference comes from the exact solver, HiGHS.

    Examples
    --------
    >>> net = qubosa.load_network("helsinki")
    >>> qubosa.tour_problem(net, qubosa.random_stops(net, 20)).anneal().valid
    True
    """
    return TourProblem(network, stops)


@lru_cache(KEPT_SEARCHES)
def _search_for(table: bytes) -> ExactSearch:
    costs = np.frombuffer(table)
    return ExactSearch(costs.reshape(math.isqrt(len(costs)), -1), _annealed_order)


def _annealed_order(table: Floats) -> list[int]:
    cooling = usual_cooling(table)
    schedule = fill_schedule(cooling, None, None, None, min(cooling.steps, MOST_GUESS_STEPS))
    engine = TourEngine(tour_tables(table, 100 * safe_penalty(table)), schedule, GUESS_SEED)
    engine.advance(schedule.steps)
    return engine.ring.best.tolist()


def shortest_tour(network: Network, stops: Iterable[NodeId], seconds: float = 30) -> ShortestTour:
    """Search for the shortest tour and its proof with HiGHS. No annealer ever sees the answer.

    Parameters
    ----------
    network, stops
        As in `solve_tour`.
    seconds
        The longest time to wait. Another call with the same stops goes on from there.

    Returns
    -------
    ShortestTour
        The `cost` and `order` of the best tour that is known, a `lower_bound` that no tour can
        beat, and whether the two meet, so that the tour is `proven` to be the shortest.

    Examples
    --------
    >>> net = qubosa.load_network("helsinki")
    >>> qubosa.shortest_tour(net, qubosa.random_stops(net, 20)).proven
    True
    """
    seconds = positive_number("The time limit", seconds)
    problem = TourProblem(network, stops)
    problem.search(seconds)
    return problem.shortest
