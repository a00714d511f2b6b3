"""A network, its stops, and the rivals that a tour is judged against."""

import math
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property, lru_cache
from os import PathLike
from typing import Any, NamedTuple

import numpy as np

from qubosa.anneal.methods.tour.chain import TourEngine
from qubosa.anneal.methods.tour.method import usual_cooling
from qubosa.anneal.methods.tour.tables import nearest_stop_order, short_leg, tour_tables
from qubosa.anneal.plan import Plan, plan_run
from qubosa.anneal.result import AnyResult
from qubosa.anneal.schedule import fill_schedule
from qubosa.anneal.settings import Settings
from qubosa.arrays import Floats
from qubosa.checks import positive_number
from qubosa.errors import EndsError, SettingError
from qubosa.formatting import format_cost, format_count
from qubosa.network.canvas import canvas
from qubosa.network.model import Network
from qubosa.network.readers.parsing.content import label_of
from qubosa.network.readers.stops.legs import read_legs, read_tour_file
from qubosa.network.readers.stops.tsplib import write_order
from qubosa.network.stops import Stops, as_stops, sharing_notes
from qubosa.network.streets import NodeId
from qubosa.progress import follow
from qubosa.qubo.model import require_network
from qubosa.qubo.tour import (
    EMPTY,
    TOUR,
    TourQubo,
    TourState,
    bits_of,
    build_tour_qubo,
    safe_penalty,
    table_qubo,
)
from qubosa.study.drawing import Mark, Sketch, Track, Waypoint, way_figures
from qubosa.study.protocol import BRIEF_SECONDS, Problem, Reference, Table, excess
from qubosa.study.tour.answer import (
    arrows_of,
    calls_of,
    order_rows,
    order_table,
    stop_marks,
    way_mark,
)
from qubosa.study.tour.exact import ExactSearch
from qubosa.study.tour.stored import stored_tour, tour_document
from qubosa.study.tour.verdict import judge_tour

KEPT_SEARCHES, MOST_STOPS_SHARED = 16, 500
TWO_WAY = "One-way streets were ignored, so the tour may drive against them."
NO_TOUR = "The table allows no tour: every order of the stops needs a leg that is missing."
# Far from the seeds that people choose, so that the exact solver does not start from their run.
GUESS_SEED = 2**62
MOST_GUESS_STEPS = 4_000_000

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
    no_answer, answer_name = "no tour", "order"

    def __init__(
        self,
        network: Network,
        stops: Iterable[Any],
        table: Floats | None = None,
        reference: Iterable[NodeId] | None = None,
    ) -> None:
        """With a `table`, the network is only a canvas. `reference` is an order to measure by."""
        self.given_notes = stops.notes if isinstance(stops, Stops) else []
        require_network(network)
        listed = as_stops(network, stops)
        self.model = (
            build_tour_qubo(network, listed)
            if table is None
            else table_qubo(network, listed, table)
        )
        self.network, self.stops = network, self.model.stops
        self._by_node = np.argsort(self.model.stop_indexes)
        self._shortest: tuple[object, ShortestTour] | None = None
        self.given = (
            None
            if reference is None
            else self._tour(np.array(self.model.numbers_of(self.order_in(reference))))
        )
        if self.given and not self.given.valid:
            raise EndsError("The reference tour drives a leg that the table does not have.")

    def __reduce__(self) -> tuple[Any, ...]:
        return TourProblem, (
            self.network,
            self.model.listed,
            self.model.given_table,
            self.given and self.given.order,
        )

    def order_in(self, given: Any) -> list[NodeId]:
        """Take the ids of the stops in some order, or a TSPLIB .tour file of their numbers."""
        if not (isinstance(given, str | PathLike) or hasattr(given, "read")):
            return list(given)
        nodes, numbers = (
            {stop.number: stop.node for stop in self.model.listed},
            read_tour_file(given),
        )
        if sorted(numbers) != sorted(nodes):
            raise EndsError(
                f"{label_of(given).file_name} must list each of the {len(nodes):,} stops once, by "
                "its number."
            )
        return [nodes[number] for number in numbers]

    def anneal(self, *, settings: Settings | None = None, **values: Any) -> Any:
        start = values.get("start")
        if isinstance(start, PathLike) or (isinstance(start, str) and "." in start):
            values["start"] = self.order_in(start)
        return super().anneal(settings=settings, **values)

    @property
    def is_impossible(self) -> bool:
        """Whether the exact solver has shown that every order needs a missing leg."""
        return self.exact.known.lower_bound > self.model.no_leg / 2

    @classmethod
    def of_model(cls, model: TourQubo) -> "TourProblem":
        return cls(model.network, model.listed or model.stops, model.given_table)

    @property
    def title(self) -> str:
        return f"{self.network.name}: a tour of {len(self.model.listed):,} stops"

    @property
    def notes(self) -> tuple[str, ...]:
        ignored = self.network.streets.has_one_way and not self.network.directed
        return (
            *self.network.notes,
            *self.given_notes,
            *sharing_notes(self.model.listed),
            *[TWO_WAY] * ignored,
        )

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

    def challenge_settings(self) -> Settings:
        # So high a λ that even the hottest run skips no stop.
        penalty = float(f"{500 * self.model.penalty:.1g}")
        return Settings(penalty=penalty, max_steps=500 * len(self.stops))

    @cached_property
    def exact(self) -> ExactSearch:
        """The search that all problems with these stops share, in whichever order they are."""
        table = self.model.table[np.ix_(self._by_node, self._by_node)]
        if len(table) > MOST_STOPS_SHARED:
            return ExactSearch(table, _annealed_order)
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
        if self.given:
            return Reference(
                "reference tour",
                self.given.cost,
                known.proven and not excess(self.given.cost, known.cost),
                is_bound=False,
            )
        bound = known.lower_bound if known.lower_bound or known.proven else None
        return Reference("shortest tour" if known.proven else "lower bound", bound, known.proven)

    def reference_note(self) -> str:
        least = format_cost(self.optimum, self.network.unit)
        if self.given:
            given = format_cost(self.given.cost, self.unit)
            return f"Gaps are measured to your reference tour, {given}."
        if self.exact.known.proven:
            return f"The shortest tour costs {least}."
        return f"There is no proof yet, so gaps are measured to the lower bound, {least}."

    @property
    def optimum(self) -> float:
        """A cost that no tour can beat. It is the shortest tour's once that is proven."""
        return self.exact.known.lower_bound

    judge = judge_tour

    def describe_state(self, state: TourState) -> str:
        if state.valid:
            gap = self.describe_gap(state.cost)
            return f"a tour {gap} too long" if self.gap(state.cost) > 0 else "a tour"
        if state.kind == "missing":
            return "no tour, since a leg is missing"
        return f"no tour, {format_count(len(state.skipped), 'stop')} skipped"

    @cached_property
    def nearest_stop_tour(self) -> TourState:
        return self._tour(np.array(nearest_stop_order(self.model.table)))

    def rival_table(self, result: AnyResult, cold: AnyResult | None = None) -> Table:
        shortest = self.shortest
        exact = "Exact (HiGHS)" if shortest.proven else "HiGHS so far, no proof"
        rows = [
            *super().rival_table(result, cold),
            self.rival_row("Nearest stop", self.nearest_stop_tour, math.nan),
            self.rival_row(exact, shortest.tour, self.exact.seconds),
        ]
        if self.given:
            rows.append(self.rival_row("Your reference", self.given, math.nan))
        if not shortest.proven:
            rows.append(("Lower bound", format_cost(self.optimum, self.network.unit), "", ""))
        return rows

    def place_marks(self) -> list[Mark]:
        return stop_marks(self.network, self.model.listed)

    def reference_marks(self) -> list[Mark]:
        if self.reference.cost is None:
            return []
        if self.given:
            return [way_mark("exact", "Your reference", self.given)]
        shortest = self.shortest
        label = "Shortest tour" if shortest.proven else "Exact solver, no proof"
        cost = format_cost(shortest.cost, self.network.unit)
        return [way_mark("exact", label, shortest.tour)._replace(detail=cost)]

    @staticmethod
    def state_marks(state: TourState) -> list[Mark]:
        if state.valid:
            return [way_mark("annealed", "Annealed tour", state)._replace(arrows=arrows_of(state))]
        nodes = np.array(state.model.stop_indexes)
        if state.kind == "missing":
            missing = state.model.table[*state.legs.T] >= state.model.no_leg
            return [
                Mark("failed", "Failed", legs=nodes[state.legs].tolist()),
                Mark("broken", "Missing leg", legs=nodes[state.legs[missing]].tolist()),
            ]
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
        reference = self.given.order if self.given else None
        return tour_document(self.model, reference, self.given_notes)

    @classmethod
    def from_document(cls, network: Network, document: Mapping[str, Any]) -> "TourProblem":
        return cls(network, *stored_tour(network, document))

    @property
    def question(self) -> dict[str, Any]:
        return {"stops": self.stops}

    def figures(self, result: AnyResult) -> dict[str, Any]:
        state = result.decoded
        # Without the exact solver's proof, the gap is the most that it can be.
        exact = {"exact_lower_bound": self.optimum, "exact_proven": self.exact.known.proven}
        order = {"order": state.order, "skipped": state.skipped}
        calls = [call for call in calls_of(state) if call.place]
        order["numbers"] = [call.stop.number for call in calls]
        order["names"] = [call.stop.name for call in calls]
        order["legs"] = [call.leg for call in calls]
        return way_figures(state) | super().figures(result) | order | exact

    def rival_figures(self, result: AnyResult) -> dict[str, Any]:
        return {
            "exact_cost": self.shortest.cost,
            "exact_order": self.shortest.order,
            "exact_seconds": self.exact.seconds,
            **super().rival_figures(result),
            "nearest_stop_cost": self.nearest_stop_tour.cost,
        }

    def answer_rows(self, result: AnyResult) -> list[dict[str, Any]]:
        return order_rows(result.decoded)

    def answer_table(self, result: AnyResult) -> Table:
        return order_table(result.decoded)

    def own_exports(self) -> dict[str, Callable[[AnyResult], str]]:
        def tour_file(result: AnyResult) -> str:
            if not result.valid:
                raise SettingError("This run found no valid tour, so there is no .tour to write.")
            numbers = [stop.number for stop in result.decoded.visiting]
            return write_order(" ".join(self.network.name.split()), numbers, result.cost)

        return {".tour": tour_file}

    def tracks(self, result: AnyResult) -> list[Track]:
        best = self.shortest
        title = "Shortest tour" if best.proven else "The exact solver's tour, not proven"
        exact = Track("exact", title, best.tour, {"order": best.order, "proven": best.proven})
        return [Track("annealed", f"Annealed: {result.plan.label}", result.decoded, {}), exact]

    def waypoints(self, result: AnyResult) -> list[Waypoint]:
        calls = sorted(calls_of(result.decoded), key=lambda call: call.stop.number)
        return [
            Waypoint(
                "stop", call.stop.title, self.network.index_of(call.stop.node), call.properties()
            )
            for call in calls
        ]

    def _tour(self, numbers: np.ndarray) -> TourState:
        return self.model.decode(bits_of(numbers))


def tour_problem(
    network: Any,
    stops: Iterable[Any] | None = None,
    *,
    reference: Any = None,
    layer: str | None = None,
) -> TourProblem:
    """Ask for the shortest tour through many stops, on streets or by a table of legs.

    Parameters
    ----------
    network, stops
        As in `solve_tour`. Or give one argument, which is then the whole problem: a square array of
        costs, an array of x and y, or a file that holds either of them or is in TSPLIB's format.
    reference
        A tour to measure gaps by: a TSPLIB .tour file, or a list of the stops. Without it, they are
        measured to what the exact solver, HiGHS, can prove.
    layer
        The sheet to read, if the file is a workbook.

    Returns
    -------
    Problem
        Its runs give a `Tour`.

    Examples
    --------
    >>> costs = [[0, 1, 9, 2], [1, 0, 3, 9], [9, 3, 0, 4], [2, 9, 4, 0]]
    >>> qubosa.tour_problem(costs).anneal().cost
    10.0
    """
    if stops is not None or isinstance(network, Network):
        return TourProblem(network, stops, reference=reference)  # type: ignore[arg-type]
    name, table, listed, points, notes = read_legs(network, layer)
    if points is None:
        angles = np.linspace(0, 2 * math.pi, len(listed), endpoint=False)
        points = np.column_stack([np.sin(angles), np.cos(angles)])
    places = {stop.node: (x, y) for stop, (x, y) in zip(listed, points.tolist(), strict=True)}
    drawn = canvas(name, places, [stop.name for stop in listed])
    problem = TourProblem(drawn, Stops.of(listed, notes), table, reference)
    if np.isinf(table).any():
        _require_a_tour(problem)
    return problem


def _require_a_tour(problem: TourProblem) -> None:
    """A table with few legs may allow no tour, and only a search can tell."""
    rounds = problem.exact.rounds(BRIEF_SECONDS)
    while problem.exact.known.cost >= problem.model.no_leg:
        if problem.is_impossible:
            raise EndsError(NO_TOUR)
        if next(rounds, None) is None:
            return


@lru_cache(KEPT_SEARCHES)
def _search_for(table: bytes) -> ExactSearch:
    costs = np.frombuffer(table)
    return ExactSearch(costs.reshape(math.isqrt(len(costs)), -1), _annealed_order)


def _annealed_order(table: Floats) -> list[int]:
    cooling = usual_cooling(table, "relink")
    schedule = fill_schedule(cooling, None, None, None, min(cooling.steps, MOST_GUESS_STEPS))
    engine = TourEngine(
        tour_tables(table, 100 * safe_penalty(table), relinking=True),
        schedule,
        GUESS_SEED,
        "relink",
    )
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
