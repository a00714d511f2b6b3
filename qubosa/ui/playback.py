"""One problem's settings and runs in one browser tab, whatever kind of problem it is."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import Any, ClassVar

from qubosa.anneal.method import SLIDERS, Method
from qubosa.anneal.methods import REGISTRY
from qubosa.anneal.plan import Plan
from qubosa.anneal.schedule import GEOMETRIC, MAX_STEPS
from qubosa.anneal.settings import Settings, given_settings
from qubosa.anneal.trace import Frame, Recording, retimed
from qubosa.errors import EndsError, QubosaError
from qubosa.network.model import Network
from qubosa.study.diagnosis import Remedy
from qubosa.ui.areas import UPLOAD_KEY, OpenArea
from qubosa.ui.live_run import LiveRun
from qubosa.ui.workers import Job
from qubosa.views.film import Film

RUNS_KEPT, MOST_KEPT = 5, 4
NO_HEAT = "no heat"
FITTED = ("t0", "alpha", "penalty", "max_steps", "t_min")
# A quick run is waited for, so that its result comes with the same drawing of the page.
WAIT_SECONDS, INSTANT_WAIT_SECONDS = 0.25, 1.0
# How long a run takes to show, in seconds. Compute time is measured apart from this.
SPEEDS = {"Slow": 20.0, "Normal": 6.0, "Fast": 2.0, "Instant": 0.0}


@dataclass
class Viewer:
    """How a tab shows its runs."""

    speed: str = "Normal"
    show_multipliers: bool = False
    show_parts: bool = False
    show_capacity: bool = False
    presenting: bool = False
    # Whether a change of the problem or its settings starts a run.
    follows_sliders: bool = True
    # Said once, at the next drawing of the page.
    notices: list[str] = field(default_factory=list)


@dataclass
class Study:
    """Many runs, in progress or done. `data` is None until the worker has made it."""

    problem: Any
    settings: Settings
    job: Job
    data: Any = None


class Playback(ABC):
    # A key of `Model.kind`, the title of its page, and the parameters that mark a link as its own.
    kind: ClassVar[str]
    page: ClassVar[str]
    link_keys: ClassVar[tuple[str, ...]]
    # Why no run can be planned while there is no problem.
    missing: str

    def __init__(
        self, viewer: Viewer, area: OpenArea, network: Network, settings: Settings
    ) -> None:
        self.viewer, self.area, self.network, self.settings = viewer, area, network, settings
        self.problem: Any = None
        # Values that the user did not choose. They only keep a slider from following another.
        self._held: dict[str, Any] = {}
        self._answered: tuple[Any, Settings] = None, settings
        self.live: LiveRun | None = None
        # Runs on the present problem only, oldest first, so that none can look current when not.
        self.runs: list[Recording] = []
        # How many earlier ones have been let go, so that a run keeps its number.
        self.runs_dropped = 0
        self._untimed: Recording | None = None
        # The live run or else the latest, for the browser; and the frames of the run before it.
        self.film: Film | None = None
        self.ghost: tuple[Frame, ...] = ()
        self.studies: dict[str, Study] = {}
        # While there is no problem, the sliders keep the scale of the last one.
        self.last_planned: tuple[Any, Plan] | None = None
        # Whether the page should fill itself with a finished run when it is next shown.
        self.wants_example = True
        # Why the last click or typed place was not taken.
        self.hint = ""
        # Settings to compare, and the steps and runs of that comparison, if they were chosen.
        self.kept: list[Settings] = []
        self.comparison_size: dict[str, int] = {}
        # A link that holds a whole comparison repeats it.
        self.wants_comparison = False
        self.open_example()

    @abstractmethod
    def open_example(self) -> None:
        """Take up the problem that these streets open on."""

    @abstractmethod
    def use_network(self, network: Network) -> None:
        """Keep the problem under other rules for the same streets."""

    @abstractmethod
    def adopt(self, problem: Any) -> None:
        """Ask a saved run's question, on the streets that are open."""

    @abstractmethod
    def link(self) -> dict[str, object]: ...

    @abstractmethod
    def follow_link(self, parameters: Mapping[str, str]) -> None: ...

    def use_area(self, area: OpenArea, network: Network) -> None:
        self.area, self.network = area, network
        self.forget_values()
        self.open_example()
        self.wants_example = True

    @property
    def method(self) -> Method[Any]:
        methods = REGISTRY[self.kind]
        return methods[self.settings.method or next(iter(methods))]

    @property
    def canvas(self) -> Network:
        """What the problem is drawn on, whatever the rules of the streets are."""
        on_streets = self.problem is None or self.problem.on_streets
        return self.area.network if on_streets else self.problem.network

    @property
    def shown_network(self) -> Network:
        return self.network if self.canvas is self.area.network else self.canvas

    @property
    def linkable(self) -> bool:
        """Whether a link can hold the problem. It cannot hold a file."""
        return self.area.key != UPLOAD_KEY

    @property
    def method_note(self) -> str:
        """Why the app chose another method than the user did."""
        return ""

    @property
    @abstractmethod
    def notes(self) -> list[str]:
        """All that was assumed or doubted about the streets and the places on them."""

    @abstractmethod
    def pick(self, latitude: float, longitude: float) -> None:
        """Take a click on the map."""

    def able_method(self) -> str | None:
        """Return a method that can run on these streets, if the present one cannot."""
        return None

    def use_method(self, method: str | None) -> None:
        """Switch method and return to its own values: one method's α means nothing to another."""
        self.settings = Settings(method, seed=self.settings.seed)
        for study in self.studies.values():
            study.job.stop()

    @property
    def notices(self) -> list[str]:
        return self.viewer.notices

    @property
    def frames(self) -> tuple[Frame, ...]:
        return self.live.frames if self.live else self.runs[-1].frames if self.runs else ()

    @property
    def finished(self) -> Recording | None:
        """The run that is shown, once it has been computed."""
        return self.runs[-1] if self.runs and not self.live else None

    def require_problem(self) -> Any:
        if self.problem is None:
            raise EndsError(self.missing)
        return self.problem

    def plan(self) -> Plan:
        """Return the run that the controls describe, or raise what stands in its way."""
        plan: Plan = self.require_problem().plan(self.settings)
        self.last_planned = self.problem, plan
        return plan

    def change(self, **values: Any) -> None:
        try:
            self.settings = replace(self.settings, **values)
        except QubosaError as error:
            self.notices.append(str(error))

    def is_chosen(self, name: str) -> bool:
        """Whether the user set this value, by hand or in a link."""
        return getattr(self.settings, name) not in (None, self._held.get(name))

    @property
    def held(self) -> list[str]:
        return [name for name, value in self._held.items() if getattr(self.settings, name) == value]

    def count_as_held(self, names: Collection[str]) -> None:
        values = {name: getattr(self.settings, name) for name in FITTED if name in names}
        self._held = {name: value for name, value in values.items() if value is not None}

    def slide(self, name: str, value: float) -> None:
        """Move one slider and no other, where the library would fit the others to it."""
        self._held.pop(name, None)
        self.change(**{name: value})
        if self.last_planned:
            self._hold(*self.last_planned)

    def use_schedule(self, name: str) -> None:
        """Take a shape of schedule, or NO_HEAT."""
        if name == NO_HEAT:
            self.settings = self.settings.with_no_heat()
        else:
            t0 = self.settings.t0 or None
            self.change(schedule=None if name == GEOMETRIC else name, restarts=None, t0=t0)

    def keep_settings(self) -> None:
        """Keep what the user chose. All that are compared share their seeds and steps."""
        blanks: dict[str, Any] = {name: None for name in FITTED if not self.is_chosen(name)}
        kept = given_settings(self.settings, blanks | {"max_steps": None, "seed": 0})
        if kept not in self.kept and len(self.kept) < MOST_KEPT:
            self.kept.append(kept)

    def follow(self, remedy: Remedy) -> None:
        self.settings = remedy.apply(self.settings)
        self.anneal()

    def make_automatic(self) -> None:
        self.forget_values()

    def forget_values(self) -> None:
        self._held = {}
        self.change(**dict.fromkeys(FITTED))

    def use_problem(self, problem: Any) -> None:
        """Drop all results, and give the sliders that were only held the new problem's values."""
        if self.live:
            self.live.job.stop()
        for study in self.studies.values():
            study.job.stop()
        self.problem, self.live, self.runs, self.studies = problem, None, [], {}
        self.runs_dropped, self.film, self.ghost, self.hint = 0, None, (), ""
        self._untimed = None
        self.refit()

    def refit(self) -> None:
        """Work out the held values again, after a change on which automatic values depend."""
        if (held := self.held) and self.problem:
            self.change(**dict.fromkeys(held))
            with suppress(QubosaError):
                self._hold(self.problem, self.problem.plan(_automatic(self.settings)))

    def _hold(self, problem: Any, before: Plan) -> None:
        def hold(name: str, value: float) -> None:
            self._held[name] = value
            self.change(**{name: value})

        if not self.is_chosen("max_steps"):
            self.change(max_steps=None)
        with suppress(QubosaError):
            # In the order in which one automatic value depends on another.
            for name in ("penalty", "t0", "alpha"):
                now, then = (
                    getattr(p.settings, name) for p in (problem.plan(self.settings), before)
                )
                if getattr(self.settings, name) is None and now != then:
                    hold(name, then)
            plan = problem.plan(self.settings)
            # A limit that already cut the cooling short is meant to, as the paper's is.
            meant = plan.method.from_paper or (self.is_chosen("max_steps") and _cut_short(before))
            if _cut_short(plan) and not meant:
                for_proof = plan.schedule.max_steps * plan.method.proves
                hold("max_steps", min(plan.schedule.cooling_steps + for_proof, MAX_STEPS))

    def anneal(self, *, instantly: bool = False) -> None:
        self._answered, self.wants_example = (self.problem, self.settings), False
        try:
            plan = self.plan()
        except QubosaError:
            return  # the page shows why
        self.collect()
        if self.film and self.film.plan.settings != plan.settings:
            self.ghost = self.frames
        self.hint = ""
        self.film = Film(plan, autoplay=not instantly)
        self.live = LiveRun(self.film)
        watched = SPEEDS[self.viewer.speed] and not instantly
        self.live.job.wait(WAIT_SECONDS if watched else INSTANT_WAIT_SECONDS)
        self.collect()

    def keep_up(self) -> None:
        """Open on a finished run instead of an empty form, and answer any change."""
        if self.wants_example:
            self.anneal(instantly=True)
        elif (self.problem, self.settings) != self._answered and self.viewer.follows_sliders:
            self.anneal()

    def collect(self) -> None:
        """Take in a run that has been computed."""
        if self.live and self.live.job.done:
            if self.live.job.error:
                self.notices.append(str(self.live.job.error))
            elif self.live.recording:
                self.runs_dropped += len(self.runs) == RUNS_KEPT
                self.runs = [*self.runs, self.live.recording][-RUNS_KEPT:]
                self._untimed = self.live.recording
            if not self.runs or self.runs[-1] is not self.live.recording:
                self.film = Film(self.runs[-1].result.plan) if self.runs else None
            self.live = None

    def time_last_run(self) -> None:
        """Time the run again without frames. That doubles its cost, so it waits to be asked for."""
        if self.finished and self.finished is self._untimed:
            self.runs[-1] = retimed(self.finished)

    def show_saved(self, recording: Recording) -> None:
        """Show a saved run of the present problem, with as many settings automatic as can be."""
        plan, self._held = recording.result.plan, {}
        self.settings, self.wants_example = plan.settings, False
        if self.problem:
            self.settings = _least_settings(self.problem, plan.settings)
            self.runs, self.film = [recording], Film(plan)
        self._answered = self.problem, self.settings


def _automatic(settings: Settings) -> Settings:
    """Return these settings with the three sliders left to the method."""
    blanks: dict[str, Any] = dict.fromkeys(SLIDERS)
    return replace(settings, **blanks)


def _cut_short(plan: Plan) -> bool:
    # A cooling that was fitted to its limit can come out one step longer.
    return plan.schedule.cooling_steps > plan.schedule.max_steps + 1


def _least_settings(problem: Any, settings: Settings) -> Settings:
    for count in range(len(FITTED), 0, -1):
        for names in combinations(FITTED, count):
            blanks: dict[str, Any] = dict.fromkeys(names)
            fewer = replace(settings, **blanks)
            with suppress(QubosaError):
                if problem.plan(fewer).settings == settings:
                    return fewer
    return settings
