"""One browser tab's tour: its stops, its runs, and its rivals' work in the background."""

from collections.abc import Mapping, Sequence
from urllib.parse import quote, unquote

from qubosa.anneal.result import AnyResult
from qubosa.anneal.run import Run
from qubosa.anneal.settings import Settings
from qubosa.errors import QubosaError
from qubosa.network.model import Network
from qubosa.network.snapping import end_notes, nearest_node
from qubosa.network.stops import (
    EXAMPLE_SEED,
    FEWEST_STOPS,
    MOST_STOPS,
    check_count,
    check_stops,
    cut_off,
    example_stops,
    random_stops,
)
from qubosa.network.streets import NodeId
from qubosa.qubo.tour import TOUR
from qubosa.study.tour.problem import TourProblem
from qubosa.ui.areas import OpenArea
from qubosa.ui.jobs import start_job
from qubosa.ui.live_run import CHUNK_STEPS
from qubosa.ui.playback import Playback, Viewer
from qubosa.ui.text import brief, shortened
from qubosa.ui.workers import LIVE, Job, Lane, Work

# What the exact solver gets for a set of stops, and again each time that more is asked for.
SEARCH_SECONDS = 30.0
# A round of the exact solver cannot be interrupted, so large tours queue apart from small ones.
MOST_STOPS_QUICKLY = 100
QUICK_PROOFS, SLOW_PROOFS = (Lane(name, 1, gives_way_to=LIVE) for name in ("proof", "slow-proof"))
COLD_RUNS = Lane("no-heat", 1)


class TourPlayback(Playback):
    kind, page = TOUR, "Tour"
    link_keys = ("stops", "random")
    problem: TourProblem | None

    def __init__(self, viewer: Viewer, area: OpenArea, network: Network) -> None:
        self.stops: list[NodeId] = []
        # The seed that drew the stops, unless they were chosen.
        self.draw: int | None = None
        self.stop_notes: list[str] = []
        self.search: Job | None = None
        # Its result is the run that is shown, made again with no heat.
        self.cold_run: Job | None = None
        self._cold_for: str | None = None
        super().__init__(viewer, area, network, Settings(TOUR))

    @property
    def notes(self) -> list[str]:
        return [*self.stop_notes, *self.network.notes]

    @property
    def unreachable(self) -> list[NodeId]:
        """The stops that no tour through the others can visit."""
        network = self.network
        indexes = [] if self.problem else list(map(network.index_of, self.stops))
        return [network.node_ids[index] for index in cut_off(network, indexes)]

    def remove_unreachable(self) -> None:
        unreachable = self.unreachable
        self.use_stops([stop for stop in self.stops if stop not in unreachable], self.stop_notes)

    def open_example(self) -> None:
        try:
            self.use_stops(example_stops(self.network))
            self.draw = EXAMPLE_SEED
        except QubosaError as error:
            self.use_stops([])
            self.hint = str(error)

    def use_stops(self, stops: Sequence[NodeId], notes: Sequence[str] = ()) -> None:
        """Keep the stops even if no tour can visit them, so that a click can mend that."""
        self.stops, self.stop_notes, self.draw = list(stops), list(notes), None
        if self.search:
            self.search.stop()
        self.search = None
        try:
            self.use_problem(TourProblem(self.network, stops))
        except QubosaError as error:
            self.use_problem(None)
            self.missing = str(error)
            self.hint = self.missing if len(stops) >= FEWEST_STOPS else ""

    def use_random(self, count: int, seed: int) -> None:
        try:
            self.use_stops(random_stops(self.network, count, seed))
        except QubosaError as error:
            self.hint = str(error)
        else:
            self.draw = seed

    def use_network(self, network: Network) -> None:
        self.network = network
        self.use_stops(self.stops, self.stop_notes)

    def adopt(self, problem: TourProblem) -> None:
        self.use_stops(problem.stops)

    def link(self) -> dict[str, object]:
        if self.draw is not None:
            return {"random": len(self.stops), "draw": self.draw}
        return {"stops": ",".join(quote(str(stop), safe="") for stop in self.stops)}

    def follow_link(self, parameters: Mapping[str, str]) -> None:
        network = self.network
        try:
            if "stops" in parameters:
                listed = parameters["stops"].split(",", MOST_STOPS)
                check_count(
                    len(named := [brief(unquote(stop)) for stop in listed if stop]), fewest=0
                )
                self.use_stops([network.node_ids[network.index_of(stop)] for stop in named])
            elif parameters.keys() & {"random", "draw"}:
                count, draw = parameters.get("random", len(self.stops)), parameters.get("draw", 0)
                self.use_stops(random_stops(network, int(count), int(draw)))
                self.draw = int(draw)
        except (ValueError, QubosaError) as error:
            cause = (
                error if isinstance(error, QubosaError) else "A number in it is not a whole number."
            )
            self.notices.append(f"The link's stops were left out. {shortened(cause)}")

    def pick(self, latitude: float, longitude: float) -> None:
        """Remove the stop that was clicked, or add one."""
        try:
            node = nearest_node(self.network, latitude, longitude)
            if node in self.stops:
                self.use_stops([stop for stop in self.stops if stop != node])
            else:
                check_stops(self.network, [*self.stops, node], fewest=0)
                notes = end_notes(self.network, "new stop", (latitude, longitude), node)
                self.use_stops([*self.stops, node], notes)
        except QubosaError as error:
            self.hint = str(error)

    def keep_up(self) -> None:
        self.start_search()
        super().keep_up()
        if self.problem and self.film and self.film.id != self._cold_for:
            problem, plan, self._cold_for = self.problem, self.film.plan, self.film.id
            self.cold_run = Job(lambda job: _run_cold(Run(problem.without_heat(plan))))
            start_job(COLD_RUNS, self.cold_run)
        if self.cold_run and self.finished and not self.finished.result.finished:
            self.cold_run.stop()

    def start_search(self, *, again: bool = False) -> None:
        """Give the exact solver its time, less what others with these stops have given it."""
        if self.problem and (again or not self.search) and not self.problem.exact.known.proven:
            exact = self.problem.exact
            seconds = SEARCH_SECONDS - (0 if again else exact.seconds)
            self.search = Job(lambda job: (share for share in exact.rounds(seconds)))
            quick = len(self.stops) <= MOST_STOPS_QUICKLY
            start_job(QUICK_PROOFS if quick else SLOW_PROOFS, self.search)

    @property
    def cold_result(self) -> AnyResult | None:
        return self.cold_run.result if self.cold_run else None


def _run_cold(run: Run) -> Work:
    while not run.done:
        run.advance(CHUNK_STEPS)
        yield 0.0
    return run.result()
