"""One browser tab's tour: its stops, or a table that is the whole problem."""

import io
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from typing import Any, cast
from urllib.parse import quote, unquote

from qubosa.anneal.settings import Settings
from qubosa.errors import ElsewhereError, EndsError, QubosaError
from qubosa.network.model import Network
from qubosa.network.readers.stops.lists import read_stops
from qubosa.network.snapping import distances_from, end_notes, nearest_node
from qubosa.network.stops import (
    EXAMPLE_SEED,
    FEWEST_STOPS,
    Stop,
    Stops,
    as_stops,
    check_stops,
    cut_off,
    example_stops,
    random_stops,
)
from qubosa.network.streets import NodeId
from qubosa.qubo.tour import TOUR
from qubosa.study.tour.problem import TWO_WAY, TourProblem
from qubosa.ui.areas import UPLOAD_KEY, OpenArea
from qubosa.ui.playback import Viewer
from qubosa.ui.rivalled import RivalledPlayback
from qubosa.ui.text import brief, shortened

MOST_STOPS = 500
# A click this near a stop, in metres, is the browser's way of naming that stop.
ON_THE_DOT = 0.5


class StopFile(io.BytesIO):
    def __init__(self, name: str, content: bytes) -> None:
        super().__init__(content)
        self.name = name


class TourPlayback(RivalledPlayback):
    kind, page = TOUR, "Tour"
    link_keys = ("stops", "random")
    problem: TourProblem | None

    def __init__(self, viewer: Viewer, area: OpenArea, network: Network) -> None:
        self.listed = Stops.of([])
        # The seed that drew the stops, unless they were chosen.
        self.draw: int | None = None
        self.click_notes: list[str] = []
        # The last list that was given, its sheet, and why it or a table was not taken.
        self.file: StopFile | None = None
        self.layer: str | None = None
        self.refusal: QubosaError | None = None
        # The user's own stops on the areas that were open before.
        self._elsewhere: dict[object, Stops] = {}
        self._last_number = 0
        super().__init__(viewer, area, network, Settings(TOUR))

    @property
    def stops(self) -> list[NodeId]:
        return self.listed.ids

    @property
    def on_streets(self) -> bool:
        return self.problem is None or self.problem.on_streets

    @property
    def linkable(self) -> bool:
        return self.on_streets and super().linkable

    @property
    def notes(self) -> list[str]:
        if self.problem is None:
            return [*self.listed.notes, *self.network.notes]
        # For random stops, which nobody will drive to, the figures say it.
        said = (note for note in self.problem.notes if note != TWO_WAY or self.draw is None)
        return [*self.click_notes, *said]

    @property
    def unreachable(self) -> list[NodeId]:
        """The stops that no tour through the others can visit."""
        network = self.network
        indexes = [] if self.problem else list(map(network.index_of, self.stops))
        return [network.node_ids[index] for index in cut_off(network, indexes)]

    def remove(self, nodes: Collection[NodeId]) -> None:
        self._change_rows([stop for stop in self.listed.rows if stop.node not in nodes])

    def remove_unreachable(self) -> None:
        self.remove(self.unreachable)

    def use_area(self, area: OpenArea, network: Network) -> None:
        if not self.on_streets:
            self.area, self.network, self.listed = area, network, Stops.of([])
            return
        if own := self.draw is None and bool(self.stops):
            self._elsewhere[self.area.identity] = self.listed
        before, waiting = self.network.name, isinstance(self.refusal, ElsewhereError)
        super().use_area(area, network)
        if waiting:
            self.read_file()
        if area.identity in self._elsewhere and (self.refusal or not waiting):
            self.use_stops(self._elsewhere[area.identity])
        elif own and not waiting:
            self.notices.append(
                f"Your stops are kept. They come back when you open {before} again."
            )

    def open_example(self) -> None:
        try:
            self.use_stops(example_stops(self.network))
            self.draw = EXAMPLE_SEED
        except QubosaError as error:
            self.use_stops([])
            self.hint = str(error)

    def use_stops(self, stops: Iterable[Any]) -> None:
        """Keep the stops even if no tour can visit them, so that a click can mend that."""
        rows = as_stops(self.network, stops)
        _check_size(len(rows))
        self.listed = stops if isinstance(stops, Stops) else Stops.of(rows)
        self.draw, self.click_notes = None, []
        self._last_number = max((stop.number for stop in rows), default=0)
        try:
            self.use_problem(TourProblem(self.network, self.listed))
        except QubosaError as error:
            self.use_problem(None)
            self.missing = str(error)
            self.hint = self.missing if len(rows) >= FEWEST_STOPS and not self.unreachable else ""

    def _change_rows(self, rows: list[Stop]) -> None:
        """A number that was in use is never given to another stop."""
        last = self._last_number
        self.use_stops(Stops.of(rows, self.listed.notes, self.listed.layers))
        self._last_number = max(last, self._last_number)

    def use_random(self, count: int, seed: int) -> None:
        _check_size(count)
        self.use_stops(random_stops(self.network, count, seed))
        self.draw = seed

    def read_file(self, *, skip_unusable: bool = False) -> None:
        if self.file:
            self.attempt(
                lambda: self.use_stops(
                    read_stops(
                        self.network,
                        cast(StopFile, self.file),
                        layer=self.layer,
                        skip_unusable=skip_unusable,
                    )
                )
            )

    def attempt(self, change: Callable[[], object]) -> None:
        try:
            change()
            self.refusal = None
        except QubosaError as error:
            self.refusal = error.with_traceback(None)

    def use_network(self, network: Network) -> None:
        self.network, draw = network, self.draw
        if self.on_streets:
            self._change_rows(list(self.listed.rows))
            # Other rules draw other stops, so the link must list these.
            self.draw = draw if draw is not None and self._is_drawn(draw) else None

    def _is_drawn(self, seed: int) -> bool:
        with suppress(QubosaError):
            return random_stops(self.network, len(self.stops), seed) == self.stops
        return False

    def adopt(self, problem: TourProblem) -> None:
        _check_size(len(problem.model.listed))
        if problem.on_streets:
            self.use_stops(Stops.of(problem.model.listed, problem.given_notes))
        else:
            self.forget_values()
            self.use_problem(problem)

    def link(self) -> dict[str, object]:
        if not self.on_streets:
            return {"stops": UPLOAD_KEY}
        if self.draw is not None:
            return {"random": len(self.stops), "draw": self.draw}
        numbers = [stop.number for stop in self.listed.rows]
        in_a_row = numbers == list(range(1, len(numbers) + 1))
        stops = ",".join(quote(str(stop), safe="") for stop in self.stops)
        return {"stops": stops, "numbers": None if in_a_row else ",".join(map(str, numbers))}

    def follow_link(self, parameters: Mapping[str, str]) -> None:
        try:
            if parameters.get("stops") == UPLOAD_KEY:
                raise EndsError("They came from a table in a file, which a link cannot hold.")
            if "stops" in parameters:
                nodes = [
                    brief(unquote(one)) for one in parameters["stops"].split(",", MOST_STOPS) if one
                ]
                numbers = parameters.get("numbers", "").split(",", MOST_STOPS)
                given = map(int, numbers) if any(numbers) else range(1, len(nodes) + 1)
                self.use_stops([Stop(*pair) for pair in zip(given, nodes, strict=True)])
            elif parameters.keys() & {"random", "draw"}:
                self.use_random(
                    int(parameters.get("random", len(self.stops))), int(parameters.get("draw", 0))
                )
        except (ValueError, QubosaError) as error:
            cause = error if isinstance(error, QubosaError) else "A number in it is wrong."
            self.notices.append(f"The link's stops were left out. {shortened(cause)}")

    def pick(self, latitude: float, longitude: float) -> None:
        """Remove the stop that was clicked, or add one."""
        if not self.on_streets:
            self.hint = "A click cannot change a table. Use Stops to go back to the streets."
            return
        network = self.network
        try:
            node, distances = (
                nearest_node(network, latitude, longitude),
                distances_from(network, latitude, longitude),
            )
            near = [
                one
                for one in self.stops
                if network.geographic and distances[network.index_of(one)] < ON_THE_DOT
            ]
            if node in self.stops or near:
                self.remove([node if node in self.stops else near[0]])
            else:
                rows = [*self.listed.rows, Stop(self._last_number + 1, node)]
                check_stops(network, rows, fewest=0)
                self._change_rows(rows)
                self.click_notes = end_notes(network, "new stop", (latitude, longitude), node)
        except QubosaError as error:
            self.hint = str(error)


def _check_size(count: int) -> None:
    if count > MOST_STOPS:
        raise EndsError(
            f"The app takes at most {MOST_STOPS} stops. The command qubosa tour takes 2,000."
        )
