"""What a class is asked to do: one problem, a budget of steps, and settings to choose."""

import json
import math
from collections.abc import Collection, Generator, Iterator, Mapping
from dataclasses import asdict, dataclass, replace
from itertools import chain, product
from statistics import fmean
from typing import Any

from qubosa.anneal.methods import offered
from qubosa.anneal.run import Run
from qubosa.anneal.schedule import GEOMETRIC, SHAPES
from qubosa.anneal.settings import Settings, given_settings
from qubosa.checks import whole_number
from qubosa.errors import SettingError
from qubosa.study.protocol import Problem, excess
from qubosa.study.trials import nth_run

SETTINGS = ("t0", "alpha", "penalty", "schedule", "moves")
FEWEST_STEPS, MOST_STEPS, MOST_TRIES = 1000, 500_000, 50
# A try makes about this many steps in all, so that a whole class is scored at once.
STEPS_A_TRY, FEWEST_RUNS, MOST_RUNS = 1_000_000, 4, 24
# What a run that is not valid counts as. No run counts as more, or breaking a rule would pay.
WORST_GAP = 1.0

# For each free setting, the place of its value among the options.
Choice = tuple[int, ...]


@dataclass(frozen=True)
class Task:
    """It is stored with its round, so it holds every value and leaves none to a later version."""

    kind: str
    # The query of a link that asks for the problem.
    link: str
    title: str
    unit: str
    runs: int
    tries: int
    fixed: dict[str, Any]
    options: dict[str, list[Any]]
    # The options nearest to the automatic values.
    usual: list[int]
    # The cost that gaps are measured to. It is only a bound unless it is proven.
    reference: float
    proven: bool
    cold_score: float = WORST_GAP
    cold_restarts: int = 1

    def as_text(self) -> str:
        return json.dumps(asdict(self))

    @property
    def steps(self) -> int:
        return int(self.fixed["max_steps"])

    @property
    def plane(self) -> list[list[Choice]]:
        """Rows for the first free setting and columns for the second. Any others are as usual."""
        first, second, *_ = *(range(len(values)) for values in self.options.values()), [0]
        return [
            [(row, column, *self.usual[2:])[: len(self.usual)] for column in second]
            for row in first
        ]

    def best_on_plane(self, scores: Mapping[Choice, float]) -> Choice:
        return min(chain(*self.plane), key=scores.__getitem__)

    def checked(self, choice: Any) -> Choice:
        sizes = list(map(len, self.options.values()))
        if not isinstance(choice, list | tuple) or len(choice) != len(sizes):
            raise SettingError("This try does not fit the task. Reload the page.")
        return tuple(
            whole_number("A choice", place, least=0, most=size - 1)
            for place, size in zip(choice, sizes, strict=True)
        )

    def values(self, choice: Choice) -> dict[str, Any]:
        return {name: self.options[name][at] for name, at in zip(self.options, choice, strict=True)}

    def settings(self, choice: Choice) -> Settings:
        """Every run takes the whole budget. α says how cold it ends, whatever its schedule is."""
        values = self.fixed | self.values(choice)
        if "alpha" in values:
            geometric = values.get("schedule", GEOMETRIC) == GEOMETRIC
            values["t_min"] = 0 if geometric else values["t0"] * values["alpha"] ** self.steps
        return given_settings(None, values)


def mean_gap(
    problem: Problem, settings: Settings, runs: int, reference: float
) -> Generator[float, None, float]:
    """Score settings by the best states of their runs, as a verdict does. Yield the share done."""
    gaps: list[float] = []
    for number in range(runs):
        yield number / runs
        run = Run(problem.plan(nth_run(settings, number)))
        run.advance(run.plan.last_step)
        cost = run.plan.model.decode(run.engine.best_state()).cost
        gaps.append(min(excess(problem.sign * cost, problem.sign * reference), WORST_GAP))
    return fmean(gaps)


def set_task(
    problem: Problem, link: str, steps: int, tries: int, free: Collection[str], seconds: float
) -> Generator[float, None, Task]:
    """Fit the options to the problem and score its rival. The exact solver gets `seconds`."""
    steps = whole_number("The number of steps", steps, least=FEWEST_STEPS, most=MOST_STEPS)
    tries = whole_number("The number of tries", tries, least=1, most=MOST_TRIES)
    start = replace(problem.challenge_settings(), max_steps=steps)
    options = {name: values for name, values in options_for(problem, start).items() if name in free}
    if not options:
        raise SettingError("Leave at least one setting for the students to choose.")
    yield from (0.0 for _ in problem.exact_rounds(seconds))
    _, reference, proven, _ = problem.reference
    if not reference:
        raise SettingError("No best answer is known for this problem, so it cannot be scored.")
    plan = problem.plan(start)
    usual = plan.settings.chosen() | {"schedule": GEOMETRIC, "moves": plan.moves}
    task = Task(
        problem.kind,
        link,
        problem.title,
        problem.unit,
        min(max(STEPS_A_TRY // steps, FEWEST_RUNS), MOST_RUNS),
        tries,
        {
            name: value
            for name, value in usual.items()
            if value and name not in (*options, "alpha", "t_min")
        },
        options,
        [_nearest(name, values, usual[name]) for name, values in options.items()],
        reference,
        proven,
    )
    for rival in _rivals(problem, task):
        score = yield from mean_gap(problem, rival, task.runs, reference)
        if score < task.cold_score:
            task = replace(task, cold_score=score, cold_restarts=int(rival.restarts or 1))
    return task


def options_for(problem: Problem, start: Settings) -> dict[str, list[Any]]:
    """Return values that reach from too small to too large, for each setting that can be free."""
    plan = problem.plan(start)
    t0, steps, penalty = plan.schedule.t0, plan.last_step, plan.model.penalty
    falls = _series((1, 1.5, 2.5, 4, 6), 0.39 / steps, 401 / steps)
    low, high = problem.penalty_range()
    high = max(high, 3 * problem.plan(replace(start, penalty=None)).model.penalty)
    options: dict[str, list[Any]] = {
        "t0": _series((1, 2, 5), t0 / 300, 50 * t0),
        "alpha": [round(1 - fall, 10) for fall in reversed(falls)],
        "penalty": _series((1, 1.2, 2, 3, 5), low, high) if penalty else [],
        "schedule": list(SHAPES),
        "moves": list(offered(plan.method, "moves")),
    }
    return {name: values for name, values in options.items() if len(values) > 1}


def _rivals(problem: Problem, task: Task) -> Iterator[Settings]:
    """Yield cold restarts with each kind of move, and with fewer and more descents than usual."""
    usual = task.settings(tuple(task.usual)).with_no_heat()
    for moves, share in product(task.options.get("moves", [usual.moves]), (0.5, 1, 2)):
        cold = replace(usual, moves=moves)
        yield replace(cold, restarts=math.ceil(share * (problem.plan(cold).restarts or 1)))


def _series(digits: tuple[float, ...], low: float, high: float) -> list[float]:
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    numbers = (float(f"{digit}e{decade}") for decade in decades for digit in digits)
    return [number for number in numbers if low <= number <= high]


def _nearest(name: str, values: list[Any], wanted: Any) -> int:
    if isinstance(wanted, str):
        return values.index(wanted)
    sizes = [1 - one if name == "alpha" else one for one in (*values, wanted)]
    return min(range(len(values)), key=lambda at: abs(math.log(sizes[at] / sizes[-1])))
