"""Everything that one browser tab has chosen and run. Widgets only show it and change it."""

from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

from qubosa.anneal.block.method import Block
from qubosa.anneal.method import Method
from qubosa.anneal.methods import METHODS, method_to_watch
from qubosa.anneal.plan import Plan, default_method, plan_run
from qubosa.anneal.settings import Settings
from qubosa.anneal.trace import Frame, Recording
from qubosa.errors import EndsError, QubosaError
from qubosa.network.model import Network
from qubosa.network.snapping import end_notes, nearest_node
from qubosa.network.streets import NodeId
from qubosa.study.problem import Problem
from qubosa.ui.areas import OpenArea, area_of
from qubosa.ui.live_run import SPEEDS, LiveRun, Replay
from qubosa.ui.workers import Job

RUNS_KEPT = 5
FITTED = ("t0", "alpha", "penalty", "max_steps", "t_min")
# A quick run is waited for, so that its result comes with the same drawing of the page.
INSTANT_WAIT_SECONDS = 1.0


@dataclass
class Study:
    """Many runs, in progress or done. `data` is None until the worker has made it."""

    problem: Problem
    settings: Settings
    job: Job
    data: Any = None


class Visit:
    def __init__(self, area: OpenArea) -> None:
        self.area = area
        self.network: Network = area.network
        self.source: NodeId | None = None
        self.target: NodeId | None = None
        self.problem: Problem | None = None
        self.settings = Settings(Block.name)
        # The method that the app had to set aside for this network, and the sentence that says so.
        self.set_aside: tuple[str, str] | None = None
        # Where "Automatic" leads back to from the paper's values.
        self.method_before_paper: str | None = None
        self.last_plan: Plan | None = None
        self.speed = "Normal"
        self.show_prices = False
        self.show_parts = False
        self.presenting = False
        # Whether a change of settings starts a run, and the settings last answered so.
        self.follows_sliders = True
        self._answered = self.settings
        # The frames of the run before the one that is shown.
        self.ghost: tuple[Frame, ...] = ()
        # How each end differs from the place that was asked for.
        self.end_notes: dict[NodeId, list[str]] = {}
        self.live: LiveRun | None = None
        # Runs on the present problem only, oldest first, so that none can look current when not.
        self.runs: list[Recording] = []
        # How many earlier ones have been let go, so that a run keeps its number.
        self.runs_dropped = 0
        self.replay: Replay | None = None
        self.studies: dict[str, Study] = {}
        self.loading: Job | None = None
        # The circle that the Area page would crop to: latitude, longitude and radius.
        self.crop: tuple[float, float, float] | None = None
        # Whether the Route page should fill itself with a run when it is next shown.
        self.wants_example = True
        # Said once, at the next drawing of the page.
        self.notices: list[str] = []
        # Why the last click or typed end was not taken.
        self.hint = ""
        self.set_ends(*area.example_ends())
        self._fit_method()

    @property
    def method(self) -> Method:
        settings = self.settings
        return METHODS[settings.method or default_method(self.network, settings.formulation)]

    @property
    def notes(self) -> list[str]:
        """All that was assumed or doubted about the streets and the ends."""
        return [*(note for notes in self.end_notes.values() for note in notes), *self.network.notes]

    def require_problem(self) -> Problem:
        if self.problem is None:
            raise EndsError("Pick a source and a target on the Route page first.")
        return self.problem

    def plan(self) -> Plan:
        """Return the run that the controls describe, or raise what stands in its way."""
        return self.require_problem().plan(self.settings)

    @property
    def is_moving(self) -> bool:
        """Whether a live run or a replay is on its way."""
        if self.live:
            return not self.live.job.done and not (self.live.paused and self.live.job.running)
        return self.replay is not None and self.replay.playing and not self._replay_is_over()

    def shown_run(self) -> tuple[Plan, tuple[Frame, ...]] | None:
        """Return the live run, or else the latest."""
        if self.live:
            return self.live.plan, self.live.frames
        return (self.runs[-1].result.plan, self.runs[-1].frames) if self.runs else None

    def cursor(self) -> int | None:
        """Return the frame that the viewer has moved to, if any."""
        shown = self.shown_run()
        if self.replay is None or shown is None or not shown[1]:
            return None
        return self.replay.position(len(shown[1]), SPEEDS[self.speed])

    def use_speed(self, speed: str) -> None:
        self.speed = speed
        if self.live:
            self.live.duration = SPEEDS[speed]

    def change(self, **values: Any) -> None:
        try:
            self.settings = replace(self.settings, **values)
        except QubosaError as error:
            self.notices.append(str(error))

    def use_method(self, method: str | None) -> None:
        """Switch method and return to its own values: one method's α means nothing to another."""
        if not self.method.fitted_version:
            self.method_before_paper = self.method.name
        self.settings, self.set_aside = Settings(method, seed=self.settings.seed), None

    def make_automatic(self) -> None:
        if fitted := self.method.fitted_version:
            self.use_method(self.method_before_paper or fitted)
        else:
            self.change(**dict.fromkeys(FITTED))

    def use_area(self, area: OpenArea) -> None:
        """Open other streets under the same rules, with their example ends and automatic values."""
        streets, before = area.network.streets, self.network
        directed = before.directed and streets.has_one_way
        weight = before.weight if streets.has_travel_times else "length"
        network = area.variant(directed, weight)
        ends = area.example_ends(network)
        if before.directed and not directed:
            self.notices.append(f"{network.name} has no one-way streets, so all are two-way.")
        if weight != before.weight:
            self.notices.append(f"{network.name} has no travel times, so the cost is length.")
        self.area, self.network, self.crop, self.end_notes = area, network, None, {}
        self.settings = Settings(self.settings.method, seed=self.settings.seed)
        self.set_ends(*ends)
        self._fit_method()
        self.wants_example = True

    def use_rules(self, *, directed: bool, weight: str) -> None:
        try:
            self.network = self.area.variant(directed, weight)
        except QubosaError as error:
            self.notices.append(str(error))
        else:
            self.set_ends(self.source, self.target)
            self._fit_method()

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
        elif self.settings.formulation not in usable:
            self.change(formulation=None)

    def set_ends(self, source: NodeId | None, target: NodeId | None) -> None:
        self.hint = ""
        if source is not None and source == target:
            self.hint = "That is the source itself. Pick another intersection as the target."
            target = None
        self.source, self.target = source, target
        complete = source is not None and target is not None
        self.problem = Problem(self.network, source, target) if complete else None
        if self.live:
            self.live.job.stop()
        for study in self.studies.values():
            study.job.stop()
        self.live, self.runs, self.replay, self.studies = None, [], None, {}
        self.runs_dropped, self.ghost = 0, ()
        self.end_notes = {end: self.end_notes.get(end, []) for end in (source, target)}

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

    def anneal(self, *, instantly: bool = False) -> None:
        try:
            plan = self.plan()
        except QubosaError:
            return  # the page shows why
        self.collect()
        shown = self.shown_run()
        self.ghost = shown[1] if shown else ()
        live = self.live = LiveRun(plan, 0.0 if instantly else SPEEDS[self.speed])
        self.replay, self.wants_example, self.hint = None, False, ""
        self._answered = self.settings
        if not live.duration:
            live.job.wait(INSTANT_WAIT_SECONDS)
            self.collect()

    def keep_up(self) -> None:
        """Open on a finished run instead of an empty form, and answer any change of settings."""
        changed, self._answered = self.settings != self._answered, self.settings
        if self.wants_example:
            self.wants_example = False
            self.anneal(instantly=True)
        elif changed and self.follows_sliders:
            self.anneal()

    def collect(self) -> None:
        """Take in what background work has finished: a new area, or a run."""
        if self.loading and self.loading.done and self.loading.result and not self.loading.stopped:
            area, self.loading = self.loading.result, None
            self.use_area(area)
        if self.live and self.live.job.done:
            if self.live.job.error:
                self.notices.append(str(self.live.job.error))
            elif self.live.recording:
                self.runs_dropped += len(self.runs) == RUNS_KEPT
                self.runs = [*self.runs, self.live.recording][-RUNS_KEPT:]
            self.live, self.replay = None, None
        if self.replay and self.replay.playing and self._replay_is_over():
            self.replay = None

    def restore(self, recording: Recording) -> None:
        """Show a saved run, with its own streets, ends and settings."""
        model = recording.result.model
        network = model.network
        self.area, self.network, self.crop = area_of(network, self.area), network, None
        self.settings = self._answered = _least_settings(recording.result.plan)
        self.set_aside, self.end_notes = None, {}
        self.set_ends(model.source, model.target)
        self.runs, self.wants_example = [recording] if self.problem else [], False

    def _replay_is_over(self) -> bool:
        return not self.runs or self.cursor() == len(self.runs[-1].frames) - 1


def _least_settings(plan: Plan) -> Settings:
    """Return settings for this run with as much as possible automatic, to suit other ends too."""
    model, settings = plan.model, plan.settings
    for count in range(len(FITTED), 0, -1):
        for names in combinations(FITTED, count):
            automatic: dict[str, Any] = dict.fromkeys(names)
            fewer = replace(settings, **automatic)
            with suppress(QubosaError):
                if plan_run(model.network, model.source, model.target, fewer).settings == settings:
                    return fewer
    return settings
