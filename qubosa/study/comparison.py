"""Named settings side by side, with equal steps and the same seeds."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from qubosa.anneal.schedule import GEOMETRIC, MAX_STEPS
from qubosa.anneal.settings import HEAT, Settings, given_settings
from qubosa.checks import one_of, positive_number, require_type, whole_number
from qubosa.display import Summarised, presenter
from qubosa.errors import SettingError
from qubosa.progress import follow
from qubosa.study.experiment import Experiment, refuse_oversized
from qubosa.study.protocol import Problem
from qubosa.study.statistics import Statistics

if TYPE_CHECKING:
    import pandas as pd
    from plotly.graph_objects import Figure

MOST_ENTRIES = 50
# "Gap against steps" repeats the comparison with the steps divided by each of these.
FEWER_STEPS = (64, 16, 4)


class Comparison(Summarised, Experiment):
    """The measurements of named settings. `Problem.compare` makes one, and it prints as a table.

    Attributes
    ----------
    names, cases
        Each entry's name, and its `Settings`.
    steps, runs
        The steps that each run may take, and the number of runs of each entry.

    Examples
    --------
    >>> net = qubosa.load_network("helsinki")
    >>> problem = qubosa.tour_problem(net, qubosa.random_stops(net, 20))
    >>> entries = {"mine": {"t0": 50}, "cold": {"restarts": 20}}
    >>> problem.compare(entries, steps=10_000, runs=5).table()["steps"].tolist()
    [10000, 10000]
    """

    def __init__(
        self,
        problem: Problem,
        entries: Mapping[str, Mapping[str, Any] | Settings],
        steps: int | None,
        runs: int,
        time_limit: float,
        shared: Mapping[str, Any],
    ) -> None:
        if not isinstance(entries, Mapping) or not 1 <= len(entries) <= MOST_ENTRIES:
            raise SettingError(
                f"Give from 1 to {MOST_ENTRIES} named settings as a dict, such as "
                '{"mine": {"t0": 50}, "cold": {"restarts": 20}}.'
            )
        shared = dict(shared)
        steps, seed = shared.pop("max_steps", steps), shared.pop("seed", 0)
        self.names = list(map(str, entries))
        self.runs = whole_number("The number of runs", runs, least=1, most=10**9)
        cases = [_checked(problem, name, entry, shared) for name, entry in entries.items()]
        steps = problem.plan(cases[0]).last_step or 1 if steps is None else steps
        self.steps = whole_number("The number of steps", steps, least=1, most=MAX_STEPS)
        cases = [with_steps(replace(case, seed=seed), self.steps) for case in cases]
        limit = positive_number("The time limit", time_limit)
        refuse_oversized(problem, cases, self.runs * len(cases), limit)
        super().__init__(problem, cases)
        budgets = [self.steps // share for share in FEWER_STEPS if self.steps >= share]
        self.shorter = {
            budget: Experiment(problem, [with_steps(case, budget) for case in cases])
            for budget in budgets
        }

    def fill_shorter(self) -> Iterator[float]:
        for done, experiment in enumerate(self.shorter.values()):
            for share in experiment.fill_on(None, self.runs - len(experiment.trials[-1])):
                yield (done + share) / len(self.shorter)

    def steps_taken(self, case: int) -> int:
        return self.problem.plan(self.cases[case]).last_step

    def rows(self) -> list[dict[str, object]]:
        rows = []
        for case, name in enumerate(self.names):
            if figures := self.statistics(case):
                row = {"name": name, "steps": self.steps_taken(case), "runs": figures.runs}
                row["p_valid"] = figures.validity.value
                row |= zip(("mean_cost", "cost_low", "cost_high"), figures.cost, strict=True)
                if self.problem.reference.cost is not None:
                    row |= zip(("mean_gap", "gap_low", "gap_high"), figures.gap, strict=True)
                    row["p_success"] = figures.success.value
                rows.append(row | {"t_run_s": figures.run_seconds} | self._values_used(case))
        return rows

    def _values_used(self, case: int) -> dict[str, object]:
        return {"name": self.names[case]} | super()._values_used(case)

    def conclusion(self) -> str:
        """Say which entry did best, and whether that is more than chance."""
        measured = {
            name: one for case, name in enumerate(self.names) if (one := self.statistics(case))
        }
        sign = self.problem.sign
        valid = {name: one for name, one in measured.items() if one.validity.value}
        if len(measured) < 2 or not valid:
            return "" if valid or not measured else "No run was valid."
        best = min(
            valid, key=lambda name: (-valid[name].validity.value, sign * valid[name].cost.value)
        )
        if valid[best].runs < 3:
            return "There are too few runs to tell the entries apart."

        def overlaps(one: Statistics) -> bool:
            cost, lead = one.cost, valid[best].cost
            better = sign * cost.value <= sign * lead.value
            alike = better or (cost.low <= lead.high and lead.low <= cost.high)
            return alike and one.validity.high >= valid[best].validity.low

        if close := [name for name, one in valid.items() if name != best and overlaps(one)]:
            *others, last = (f"“{name}”" for name in (best, *close))
            return f"These runs cannot tell {', '.join(others)} and {last} apart."
        return f"“{best}” did best, and its 95% interval overlaps no other."

    def table(self, *, trials: bool = False) -> "pd.DataFrame":
        """Return a pandas table with a row for each entry, or with `trials` for each run.

        Means are over the valid runs, and the columns with low and high hold their 95% interval.
        """
        import pandas as pd

        return pd.DataFrame(self.trial_rows() if trials else self.rows())

    def plot(self, view: str = "spread") -> "Figure":
        """Return a plotly figure of the "spread" of the runs, or of the gap against the "steps".

        For that second one, the comparison is repeated with fewer steps.
        """
        if one_of("The view", view, ("spread", "steps")) == "steps":
            follow(self.fill_shorter(), "Comparing with fewer steps")
        return presenter().plot_comparison(self, view)


def with_steps(settings: Settings, steps: int) -> Settings:
    """Give a run this many steps. An α that was chosen then cools on, and does not end it early."""
    settings = replace(settings, max_steps=steps)
    if settings.alpha and settings.t_min is None and settings.schedule in (None, GEOMETRIC):
        settings = replace(settings, t_min=0)
    if isinstance(settings.restarts, int):
        return replace(settings, restarts=min(settings.restarts, steps))
    return settings


def _checked(problem: Problem, name: str, entry: Any, shared: dict[str, Any]) -> Settings:
    try:
        if isinstance(entry, Settings):
            entry = {key: value for key, value in vars(entry).items() if value not in (None, ())}
        else:
            require_type("It", entry, Mapping, "a dict of settings")
            if taken := entry.keys() & {"max_steps", "seed"}:
                raise SettingError(f"All entries share {min(taken)}, so give it to compare().")
        if entry.get("restarts"):
            shared = {key: value for key, value in shared.items() if key not in HEAT}
        settings = given_settings(None, {**shared, **entry})
        problem.plan(settings)
    except SettingError as error:
        raise SettingError(f"The entry {name!r} cannot run. {error}") from None
    return settings
