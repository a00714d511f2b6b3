"""What one browser tab has open: its area, and each kind of problem on it."""

from typing import TYPE_CHECKING, Any, cast

from qubosa.anneal.trace import Recording
from qubosa.errors import QubosaError
from qubosa.network.catalog import find_area
from qubosa.network.model import Network
from qubosa.study.protocol import problem_behind
from qubosa.ui.areas import SMALL_AREA, UPLOAD_KEY, OpenArea, area_of, open_area
from qubosa.ui.own.playback import OwnPlayback
from qubosa.ui.playback import Playback, Viewer
from qubosa.ui.route.playback import RoutePlayback
from qubosa.ui.tour.playback import TourPlayback
from qubosa.ui.workers import Job

MOST_UNLISTED = 3
PLAYBACKS: dict[str, Any] = {each.kind: each for each in (RoutePlayback, TourPlayback, OwnPlayback)}


class Visit:
    """Widgets only show it and change it."""

    def __init__(self, area: OpenArea) -> None:
        self.viewer, self.area = Viewer(), area
        self.network: Network = area.network
        self.loading: Job | None = None
        # The circle that the Area page would crop to: latitude, longitude and radius.
        self.crop: tuple[float, float, float] | None = None
        self.crop_moved = False
        # The last few areas that no list on the server has, such as an upload, by their keys.
        self.unlisted: dict[str, OpenArea] = {}
        # The kind of problem that the open page, and so the link, is about.
        self.kind = RoutePlayback.kind
        self._playbacks: dict[str, Playback] = {}
        self.route = cast(RoutePlayback, self.playback)

    def playback_of(self, kind: str) -> Any:
        """Return the tab's problem of this kind, which is made when it is first wanted."""
        if kind not in self._playbacks:
            self._playbacks[kind] = PLAYBACKS[kind](self.viewer, self.area, self.network)
        return self._playbacks[kind]

    @property
    def playback(self) -> Playback:
        return self.playback_of(self.kind)

    @property
    def notices(self) -> list[str]:
        return self.viewer.notices

    def use_area(self, area: OpenArea) -> None:
        """Open other streets under the same rules, with their examples and automatic values."""
        streets, before = area.network.streets, self.network
        directed = before.directed and streets.has_one_way
        weight = before.weight if streets.has_travel_times else "length"
        network = area.variant(directed, weight)
        area.example_ends(network)  # refuses streets with no route before anything is changed
        if before.directed and not directed:
            self.notices.append(f"{network.name} has no one-way streets, so all are two-way.")
        if weight != before.weight:
            self.notices.append(f"{network.name} has no travel times, so the cost is length.")
        others = {self.area.key: self.area} if not find_area(self.area.key) else {}
        others |= {key: one for key, one in self.unlisted.items() if key not in others}
        others.pop(area.key, None)
        # An upload cannot be made again, so it is the last to go.
        keys = sorted(others, key=lambda key: key != UPLOAD_KEY)[:MOST_UNLISTED]
        self.unlisted = {key: others[key] for key in keys}
        self.area, self.network, self.crop, self.crop_moved = area, network, None, False
        for playback in self._playbacks.values():
            playback.use_area(area, network)

    def use_small_area(self) -> None:
        self.use_area(open_area(SMALL_AREA))

    def use_rules(self, *, directed: bool, weight: str) -> None:
        before = self.network
        try:
            self.network = self.area.variant(directed, weight)
        except QubosaError as error:
            self.notices.append(str(error))
            return
        for playback in self._playbacks.values():
            playback.use_network(self.network)
        if weight != before.weight:
            self._forget_the_unit()

    def _forget_the_unit(self) -> None:
        """A T0 or λ in metres would mean nothing in seconds."""
        each, with_unit = self._playbacks.values(), ("t0", "penalty", "t_min")
        if tuned := [one for one in each if any(map(one.is_chosen, with_unit))]:
            self.notices.append(
                "The cost has another unit now, so your earlier slider values were dropped."
            )
        for playback in tuned:
            playback.forget_values()

    def collect(self) -> None:
        """Take in what background work has finished: a new area, or a run."""
        if self.loading and self.loading.done and self.loading.result and not self.loading.stopped:
            area, self.loading = self.loading.result, None
            self.use_area(area)
        for playback in self._playbacks.values():
            playback.collect()

    def restore(self, recording: Recording) -> None:
        """Show a saved run, with its own streets, problem and settings."""
        problem = problem_behind(recording.result.model)
        network, self.kind = problem.network, problem.kind
        # The saved values replace these, so losing them needs no notice.
        self.playback.forget_values()
        if problem.on_streets:
            self._open_streets(network)
        self.playback.adopt(problem)
        self.playback.show_saved(recording)

    def _open_streets(self, network: Network) -> None:
        # On the same streets, the other pages keep their problems.
        if (area := area_of(network, self.area)) is not self.area:
            self.network = area.network
            self.use_area(area)
        if (network.directed, network.weight) != (self.network.directed, self.network.weight):
            self.use_rules(directed=network.directed, weight=network.weight)

    if not TYPE_CHECKING:
        # As released, a visit stands for its route.
        trip = property(lambda self: self.playback_of(TourPlayback.kind))
        touring = property(lambda self: self.kind == TourPlayback.kind)

        def __getattr__(self, name: str) -> Any:
            return getattr(super().__getattribute__("route"), name)
