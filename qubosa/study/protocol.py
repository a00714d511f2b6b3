"""What qubosa asks of any problem. Only a problem's own folder knows which kind it is."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple
from weakref import WeakKeyDictionary

from qubosa.anneal.plan import Plan
from qubosa.anneal.result import AnyResult, Result
from qubosa.anneal.run import Run
from qubosa.anneal.settings import AUTO, Settings, given_settings
from qubosa.checks import require_type, whole_number
from qubosa.errors import SettingError
from qubosa.formatting import format_cost, format_count, format_number, format_seconds
from qubosa.network.canvas import is_canvas
from qubosa.network.model import Network
from qubosa.network.streets import NodeId
from qubosa.progress import follow
from qubosa.qubo.model import Model
from qubosa.study.drawing import Mark, Sketch, Track, Waypoint
from qubosa.study.verdict import TIE, Verdict

if TYPE_CHECKING:
    import qubosa
    from qubosa.study.sweep import Axes

# By `Model.kind`, which saved runs store too. They are named, since each imports this module.
KINDS = {
    "route": "qubosa.study.route.problem:RouteProblem",
    "tour": "qubosa.study.tour.problem:TourProblem",
    "qubo": "qubosa.study.own.problem:OwnProblem",
}
# What an exact solver gets in all when a result is printed, drawn or exported.
BRIEF_SECONDS, LOOKING = 3.0, "Looking for the best answer"
# In seconds of compute time. A study that would take longer is refused.
DEFAULT_TIME_LIMIT = 3600.0

Table = Sequence[Sequence[str]]

_planned_by: "WeakKeyDictionary[Model, Problem]" = WeakKeyDictionary()


class Reference(NamedTuple):
    """What runs are judged against: the best cost, a bound on it, or None if neither is known."""

    # For the chart's line.
    name: str
    cost: float | None
    proven: bool
    # Without a proof, the cost is a bound unless the user gave it.
    is_bound: bool = True


class Problem(ABC):
    """A question that annealing can answer. `route_problem`, `tour_problem` and `qubo_problem`
    each make one.

    Attributes
    ----------
    network
        The streets that it is drawn on.
    reference
        What runs are judged against: its `name`, its `cost`, and whether that is `proven` to be
        the best. No annealer ever sees it.

    Examples
    --------
    >>> net = qubosa.load_network("helsinki-blocks")
    >>> problem = qubosa.route_problem(net, 1380411608, 25345665)
    >>> problem.anneal(seed=1).cost == problem.reference.cost
    True
    """

    kind: ClassVar[str]
    # What is looked for, in a sentence.
    best_answer: ClassVar[str] = "best answer"
    no_answer: ClassVar[str] = "not valid"
    # What its `answer_rows` hold.
    answer_name: ClassVar[str] = "bits"
    # Whether R, a run's time over the exact solver's, means anything.
    timed: ClassVar[bool] = False
    # Whether λ is the first thing worth sweeping.
    penalty_first: ClassVar[bool] = False
    network: Network

    def anneal(self, *, settings: Settings | None = None, **values: Any) -> "qubosa.Result":
        """Make one run. It takes the keywords of `Settings`, and what is left out is automatic."""
        return Run(self.plan(given_settings(settings, values))).finish()

    def sweep(
        self,
        axes: "Axes",
        *,
        runs: int = 20,
        settings: Settings | None = None,
        executor: Executor | None = None,
        time_limit: float = DEFAULT_TIME_LIMIT,
        **values: Any,
    ) -> "qubosa.Sweep":
        """Repeat a run at every point of a grid of settings, as `sweep` does."""
        from qubosa.study.sweep import Sweep

        study = Sweep(self, given_settings(settings, values), axes, runs, time_limit)
        follow(study.fill_on(executor, study.runs), "Sweeping")
        follow(self.exact_rounds(BRIEF_SECONDS), LOOKING)
        return study

    def compare(
        self,
        entries: Mapping[str, Mapping[str, Any] | Settings],
        *,
        steps: int | None = None,
        runs: int = 20,
        executor: Executor | None = None,
        time_limit: float = DEFAULT_TIME_LIMIT,
        **values: Any,
    ) -> "qubosa.Comparison":
        """Run each of these named settings `runs` times, with the same seeds and the same `steps`.

        Further keywords hold for all entries. With no `steps`, all take those of the first.
        """
        from qubosa.study.comparison import Comparison

        study = Comparison(self, entries, steps, runs, time_limit, values)
        follow(study.fill_on(executor, study.runs), "Comparing")
        follow(self.exact_rounds(BRIEF_SECONDS), LOOKING)
        return study

    def tune(
        self, seconds: float = 10.0, *, settings: Settings | None = None, **values: Any
    ) -> "qubosa.Tuner":
        """Search for better settings for this long, as `tune` does."""
        from qubosa.study.tuner import Tuner

        tuner = Tuner(self, given_settings(settings, values), seconds)
        follow(tuner.run(), "Tuning")
        return tuner

    # 1. Its model, and the scale of its λ.

    @property
    @abstractmethod
    def title(self) -> str: ...

    @classmethod
    @abstractmethod
    def of_model(cls, model: Any) -> "Problem":
        """Return the problem behind a model that none planned, as those of `solve` are."""

    @abstractmethod
    def _plan(self, settings: Settings) -> Plan[Any]:
        """The plan's model must be its own: one that the problem holds would never be freed."""

    def plan(self, settings: Settings) -> Plan[Any]:
        plan = self._plan(settings)
        _planned_by[plan.model] = self
        return plan

    def without_heat(self, plan: Plan[Any]) -> Plan[Any]:
        """Return a run's fair rival: cold restarts from random states, with the same steps."""
        cold = plan.settings.with_no_heat(plan.restarts or AUTO)
        return self.plan(replace(cold, max_steps=plan.last_step, start=None))

    @property
    def unit(self) -> str:
        return self.network.unit

    @property
    def sign(self) -> int:
        """−1 if a higher cost is better."""
        return 1

    @property
    def on_streets(self) -> bool:
        """False if its network is only a canvas that was made to draw it on."""
        return not is_canvas(self.network)

    @property
    def notes(self) -> tuple[str, ...]:
        return self.network.notes

    @abstractmethod
    def model_rows(self, model: Any) -> Table: ...

    @abstractmethod
    def penalty_slider(self, plan: Plan[Any]) -> tuple[float, float]:
        """Return the ends of λ's slider, with the value at which runs fail near the middle."""

    @abstractmethod
    def penalty_range(self) -> tuple[float, float]:
        """Return the ends of a sweep in which the effect of λ shows."""

    def penalty_landmarks(self) -> tuple[dict[str, float], str]:
        """Return values of λ to mark on a chart, and a sentence that explains them."""
        return {}, ""

    def challenge_settings(self) -> Settings:
        """Return what a class starts from: so few steps that the settings matter."""
        return Settings(max_steps=100 * self.plan(Settings()).model.size)

    # 2. Its reference and its verdict.

    @property
    @abstractmethod
    def reference(self) -> Reference: ...

    @abstractmethod
    def reference_note(self) -> str:
        """Return a sentence on the reference, for the foot of a table."""

    @property
    def baseline_seconds(self) -> float:
        """The time that R compares with, or NaN if no solver's time serves as a yardstick."""
        return math.nan

    def exact_rounds(self, seconds: float) -> Iterator[float]:
        """Let the exact solver work until it has had this long in all, yielding the share done."""
        return iter(())

    def gap(self, cost: float) -> float:
        """Return by what share a cost misses the reference: 0 for a tie, NaN with no reference."""
        best = self.reference.cost
        return math.nan if best is None else excess(self.sign * cost, self.sign * best)

    def proves_best(self, result: AnyResult) -> bool:
        return result.valid and self.reference.proven and self.judge(result).outcome == "optimal"

    def describe_gap(self, cost: float) -> str:
        """Write a gap as `1.2%`, as `at most 1.2%` while there is no proof, or as a dash."""
        percent = 100 * self.gap(cost)
        if not math.isfinite(percent):
            return "–"
        if self.reference.proven or not self.reference.is_bound or not percent:
            return f"{format_number(percent, 2)}%"
        digit = 10.0 ** (math.floor(math.log10(percent)) - 1)
        return f"at most {format_number(math.ceil(percent / digit) * digit, 2)}%"

    @abstractmethod
    def judge(self, result: AnyResult) -> Verdict: ...

    @abstractmethod
    def describe_state(self, state: Any) -> str:
        """Say in a few words what a decoded state is."""

    def rival_table(self, result: AnyResult, cold: AnyResult | None = None) -> Table:
        """Return a row of titles, and rows for the run and its rivals. `cold` is one, if made."""
        runs = [] if result.plan.restarts else [("Annealed", result)]
        cold = cold or self.cold_rival(result)
        runs.append((format_count(cold.plan.restarts or 1, "cold restart"), cold))
        rows = [self.rival_row(name, run.decoded, run.seconds) for name, run in runs]
        return [("", "Cost", "Gap", "Compute time"), *rows]

    def rival_row(self, name: str, state: Any, seconds: float) -> tuple[str, ...]:
        cost = format_cost(state.cost, self.unit) if state.valid else self.no_answer
        return name, cost, self.describe_gap(state.cost), format_seconds(seconds)

    def cold_rival(self, result: AnyResult) -> AnyResult:
        return result if result.plan.restarts else Run(self.without_heat(result.plan)).finish()

    # 3. How it is drawn.

    def place_marks(self) -> list[Mark]:
        """Return the question itself, such as the ends or the stops."""
        return []

    def reference_marks(self) -> list[Mark]:
        return []

    @staticmethod
    @abstractmethod
    def state_marks(state: Any) -> list[Mark]: ...

    def result_marks(self, result: AnyResult) -> list[Mark]:
        return self.state_marks(result.decoded)

    @staticmethod
    @abstractmethod
    def sketch(state: Any) -> Sketch: ...

    def edges_taken(self, state: Any) -> tuple[int, ...]:
        """Return the edges that a map of many runs counts, if such a map says anything."""
        return ()

    # 4. How it is written down.

    @abstractmethod
    def document(self) -> dict[str, Any]:
        """Return JSON from which, with the network, `read_problem` makes this problem again."""

    @classmethod
    @abstractmethod
    def from_document(cls, network: Network, document: Mapping[str, Any]) -> "Problem": ...

    @property
    @abstractmethod
    def question(self) -> dict[str, Any]:
        """What was asked, in the user's own ids, under the keys of the JSON outputs."""

    def context(self) -> dict[str, Any]:
        """Return what was asked, and whose data it was asked of."""
        network = self.network
        return {
            "area": network.name,
            **self.question,
            "directed": network.directed,
            "weight": network.weight,
            "unit": self.unit,
            "credit": network.streets.credit,
            "notes": list(self.notes),
        }

    def figures(self, result: AnyResult) -> dict[str, Any]:
        """Return a run's outcome and settings under the names that every JSON output gives them."""
        valid = result.valid
        return {
            "valid": valid,
            "kind": result.decoded.kind,
            "cost": result.cost if valid else None,
            "gap": self.gap(result.cost) if valid else None,
            "energy": result.energy,
            "final_kind": result.final.kind,
            "final_energy": result.final_energy,
            "lower_bound": result.lower_bound,
            "proven": self.proves_best(result),
            "steps": result.steps,
            "finished": result.finished,
            "seconds": result.seconds,
            **result.plan.settings.as_dict(),
            "as_published": result.plan.as_published,
            "variables": result.model.size,
        }

    def rival_figures(self, result: AnyResult) -> dict[str, Any]:
        cold = self.cold_rival(result)
        return {"no_heat_cost": cold.cost, "no_heat_restarts": cold.plan.restarts}

    def answer_rows(self, result: AnyResult) -> list[dict[str, Any]]:
        """Return the answer as a table. With no rows, a CSV export holds the run's history."""
        return []

    def answer_table(self, result: AnyResult) -> Table:
        """Return the answer for a reader, under a row of titles, unless the map says it all."""
        return []

    def own_exports(self) -> dict[str, Callable[[AnyResult], str]]:
        """Return what writes each format that only this kind of problem has, by its suffix."""
        return {}

    def tracks(self, result: AnyResult) -> list[Track]:
        """Return the run's way along the streets, and then the reference's."""
        return []

    @abstractmethod
    def waypoints(self, result: AnyResult) -> list[Waypoint]: ...


def problem_type(kind: str) -> type[Problem]:
    found: type[Problem] = resolve_name(KINDS[kind])
    return found


def problem_behind(model: Model) -> Problem:
    if model not in _planned_by:
        _planned_by[model] = problem_type(model.kind).of_model(model)
    return _planned_by[model]


def problem_of(result: AnyResult) -> Problem:
    """Return the problem that a result answers, once its exact solver has had a brief turn."""
    problem = problem_behind(result.model)
    follow(problem.exact_rounds(BRIEF_SECONDS), LOOKING)
    return problem


def problem_and_result(
    first: Problem | AnyResult, second: AnyResult | None
) -> tuple[Problem, AnyResult]:
    """Read the arguments of an export: a result alone, or a problem and then its result."""
    result = second if isinstance(first, Problem) else first
    require_type("The run", result, Result, "a result from qubosa.solve()")
    assert isinstance(result, Result)
    if isinstance(first, Problem):
        return first, result
    require_type("After a result, the second argument", second, type(None), "left out")
    return problem_of(result), result


def read_problem(network: Network, document: Mapping[str, Any]) -> Problem:
    """Make a problem again from its `document()`. Files from before tours name no kind."""
    if (kind := document.get("kind", "route")) not in KINDS:
        raise SettingError("Its kind of problem is unknown here. Update qubosa to open it.")
    return problem_type(kind).from_document(network, document)


def stored_node(network: Network, name: str, index: object) -> NodeId:
    return network.node_ids[whole_number(name, index, least=0, most=network.node_count - 1)]


def excess(cost: float, least: float) -> float:
    """Return by what share a cost is above another; 0 for a tie."""
    if cost - least <= abs(least) * TIE:
        return 0.0
    return (cost - least) / abs(least) if least else math.inf
