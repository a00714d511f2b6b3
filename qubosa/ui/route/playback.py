"""One browser tab's route: its ends, its method and its runs."""

from collections.abc import Mapping

from qubosa.anneal.method import Method
from qubosa.anneal.methods import METHODS, method_to_watch
from qubosa.anneal.methods.block.method import Block
from qubosa.anneal.plan import default_method
from qubosa.anneal.settings import Settings
from qubosa.errors import QubosaError
from qubosa.network.model import Network
from qubosa.network.snapping import end_notes, nearest_node
from qubosa.network.streets import NodeId
from qubosa.study.diagnosis import Remedy
from qubosa.study.route.problem import RouteProblem
from qubosa.ui.areas import OpenArea
from qubosa.ui.playback import Playback, Viewer
from qubosa.ui.text import brief


class RoutePlayback(Playback):
    kind, page = "route", "Route"
    link_keys = ("from", "to")
    missing = "Pick a source and a target on the Route page first."
    problem: RouteProblem | None

    def __init__(self, viewer: Viewer, area: OpenArea, network: Network) -> None:
        self.source: NodeId | None = None
        self.target: NodeId | None = None
        # The method that the app had to set aside for this network, and the sentence that says so.
        self.set_aside: tuple[str, str] | None = None
        # Where "Automatic" leads back to from the paper's values.
        self.method_before_paper: str | None = None
        # How each end differs from the place that was asked for.
        self.end_notes: dict[NodeId, list[str]] = {}
        super().__init__(viewer, area, network, Settings(Block.name))

    @property
    def method_note(self) -> str:
        return self.set_aside[1] if self.set_aside else ""

    def open_example(self) -> None:
        self.end_notes = {}
        self.change(formulation=None)
        self.set_ends(*self.area.example_ends(self.network))
        self._fit_method()

    def use_network(self, network: Network) -> None:
        self.network = network
        self.set_ends(self.source, self.target)
        self._fit_method()

    def adopt(self, problem: RouteProblem) -> None:
        self.set_aside, self.end_notes = None, {}
        self.set_ends(problem.source, problem.target)

    def link(self) -> dict[str, object]:
        return {"from": self.source, "to": self.target}

    def follow_link(self, parameters: Mapping[str, str]) -> None:
        if parameters.keys() & self.link_keys:
            self.set_ends(*(self._node(parameters.get(name)) for name in self.link_keys))
        if "method" in parameters:
            self.set_aside = None
        elif {"start", "formulation"} & parameters.keys() and "moves" not in parameters:
            # These belong to some methods only, so the library chooses one that has them.
            self.settings, self.set_aside = Settings(), None

    def _node(self, text: str | None) -> NodeId | None:
        try:
            return (
                None if text is None else self.network.node_ids[self.network.index_of(brief(text))]
            )
        except QubosaError as error:
            self.notices.append(f"An end in the link was left out. {error}")
            return None

    @property
    def method(self) -> Method:
        settings = self.settings
        return METHODS[settings.method or default_method(self.network, settings.formulation)]

    @property
    def notes(self) -> list[str]:
        return [*(note for notes in self.end_notes.values() for note in notes), *self.network.notes]

    def two_way_problem(self) -> RouteProblem:
        """Return the present problem as the paper has it, with every street two-way."""
        problem: RouteProblem = self.require_problem()
        # The area's own variant, so that what is worked out for it is shared by all visitors.
        network = self.area.variant(False, self.network.weight)
        return (
            problem if network is self.network else RouteProblem(network, self.source, self.target)
        )

    def use_method(self, method: str | None) -> None:
        if not self.method.fitted_version:
            self.method_before_paper = self.method.name
        self.set_aside = None
        super().use_method(method)

    def able_method(self) -> str | None:
        usable = self.method.formulations_for(self.network)
        return None if usable else method_to_watch(self.network)[0]

    def follow(self, remedy: Remedy) -> None:
        self.set_aside = None
        super().follow(remedy)

    def make_automatic(self) -> None:
        if fitted := self.method.fitted_version:
            self.use_method(self.method_before_paper or fitted)
        else:
            super().make_automatic()

    def _fit_method(self) -> None:
        """Set aside a method that cannot do this job, and bring it back once it can."""
        wanted = METHODS[self.set_aside[0]] if self.set_aside else self.method
        other, reason = method_to_watch(self.network)
        usable = wanted.formulations_for(self.network)
        if not usable or (reason and wanted.name == Block.name):
            self.use_method(other)
            self.set_aside = wanted.name, f"The {wanted.name} method {reason}, so this is {other}."
        elif self.set_aside:
            self.use_method(wanted.name)
        elif (formulation := self.settings.formulation) and formulation not in usable:
            reason = f"The {formulation} formulation cannot obey one-way streets"
            self.notices.append(f"{reason}, so this is {usable[0]}.")
            self.change(formulation=None)

    def set_ends(self, source: NodeId | None, target: NodeId | None) -> None:
        same = source is not None and source == target
        self.source, self.target = source, None if same else target
        complete = self.source is not None and self.target is not None
        self.use_problem(RouteProblem(self.network, source, target) if complete else None)
        self.end_notes = {end: self.end_notes.get(end, []) for end in (source, target)}
        if same:
            self.hint = "That is the source itself. Pick another node as the target."

    def pick(self, latitude: float, longitude: float) -> None:
        """Take a click as the target if one is awaited, and else as a new source."""
        try:
            node = nearest_node(self.network, latitude, longitude)
        except QubosaError as error:
            self.hint = str(error)
            return
        place = latitude, longitude
        if self.source is not None and self.target is None:
            self.end_notes[node] = end_notes(self.network, "target", place, node, self.source)
            self.set_ends(self.source, node)
        else:
            self.end_notes[node] = end_notes(self.network, "source", place, node)
            self.set_ends(node, None)
