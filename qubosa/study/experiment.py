"""Several settings, each run several times on one problem."""

import math
import os
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from functools import partial
from itertools import islice
from pkgutil import resolve_name

from qubosa import __version__
from qubosa.anneal.settings import Settings
from qubosa.checks import positive_number
from qubosa.errors import ServiceError, SettingError
from qubosa.formatting import format_count, format_seconds
from qubosa.study.pace import measure_pace
from qubosa.study.protocol import Problem
from qubosa.study.statistics import Statistics, summarize_trials
from qubosa.study.trials import Trial, nth_run, run_trial, run_trials

PROBED_CASES = 12
MOST_TRIALS = 1_000_000
# Enough batches to keep a cluster busy, and few enough not to send the network a million times.
BATCHES = 64
MOST_PENDING_BATCHES = 1024
# A call that a worker can answer whichever qubosa it has.
ASK_VERSION = partial(resolve_name, "qubosa:__version__")


class Experiment:
    """Collects trials for each case. It can be read at any time while it fills."""

    def __init__(self, problem: Problem, cases: Sequence[Settings]) -> None:
        self.problem = problem
        self.cases = tuple(cases)
        self.trials: list[list[Trial]] = [[] for _ in self.cases]

    @property
    def trial_count(self) -> int:
        return sum(map(len, self.trials))

    def statistics(self, case: int) -> Statistics | None:
        trials, problem = self.judged(case), self.problem
        judged = problem.reference.cost is not None
        return summarize_trials(trials, problem.baseline_seconds, judged=judged) if trials else None

    def judged(self, case: int) -> list[Trial]:
        """Return a case's trials. Gaps follow the reference, which may have improved since."""
        gap = self.problem.gap
        return [t._replace(gap=gap(t.energy)) if t.valid else t for t in list(self.trials[case])]

    def add_trial(self, case: int) -> Trial:
        trial = run_trial(self.problem, nth_run(self.cases[case], len(self.trials[case])))
        self.trials[case].append(trial)
        return trial

    def fill(self, runs: int) -> Iterator[float]:
        """Run every case in turn, in this thread, yielding the share done after each run."""
        for done in range(runs * len(self.cases)):
            self.add_trial(done % len(self.cases))
            yield (done + 1) / (runs * len(self.cases))

    def share_time(self, seconds_each: float, most_runs: int = 1000) -> Iterator[float]:
        """Give every case the same compute time, and at least one run."""
        seconds_each = positive_number("The time for each", seconds_each)
        spent = [0.0] * len(self.cases)
        while (least := min(spent)) < seconds_each:
            case = spent.index(least)
            spent[case] += self.add_trial(case).seconds
            if len(self.trials[case]) >= most_runs:
                spent[case] = math.inf
            yield sum(min(part / seconds_each, 1.0) for part in spent) / len(spent)

    def fill_in_parallel(self, runs: int, executor: Executor | None = None) -> None:
        """Give the same trials as `fill`, on any executor; the default is a thread a core."""
        for _ in self.fill_on(executor, runs):
            pass

    def fill_on(self, executor: Executor | None, runs: int) -> Iterator[float]:
        """Do as `fill_in_parallel`, yielding the share done. Closing it cancels the rest."""
        if not (executor is None or callable(getattr(executor, "submit", None))):
            raise SettingError(
                f"The executor must be a concurrent.futures.Executor, not {executor!r}."
            )
        if executor is None:
            with ThreadPoolExecutor(os.cpu_count()) as threads:
                yield from self.fill_on(threads, runs)
            return
        if not isinstance(executor, ThreadPoolExecutor):
            require_same_version(executor.submit(ASK_VERSION).result())
        _ = self.problem.baseline_seconds  # timed here, once, while nothing else runs
        done, total = 0, runs * len(self.cases)
        # Threads share the network, so they take one run at a time and can stop after any.
        size = 1 if isinstance(executor, ThreadPoolExecutor) else math.ceil(total / BATCHES)
        batches = self._submit(executor, runs, max(size, 1))
        pending = deque(islice(batches, MOST_PENDING_BATCHES))
        try:
            while pending:
                case, batch = pending[0]
                trials = batch.result()
                self.trials[case] += trials
                done += len(trials)
                pending.popleft()
                pending.extend(islice(batches, 1))
                yield done / total
        finally:
            for _, batch in pending:
                batch.cancel()

    def _submit(
        self, executor: Executor, runs: int, size: int
    ) -> Iterator[tuple[int, Future[list[Trial]]]]:
        """Go round the cases, so that a study that is stopped has some runs of each."""
        numbers = [range(len(trials), len(trials) + runs) for trials in self.trials]
        for first in range(0, runs, size):
            for case, settings in enumerate(self.cases):
                batch = numbers[case][first : first + size]
                yield case, executor.submit(run_trials, self.problem, settings, batch)

    def rows(self) -> list[dict[str, object]]:
        """Return one row for each case that has run: the values used, then its statistics."""
        return [
            self._values_used(case) | statistics.row()
            for case in range(len(self.cases))
            if (statistics := self.statistics(case))
        ]

    def trial_rows(self) -> list[dict[str, object]]:
        """Return one row for each run."""
        columns = ("seed", "kind", "energy", "gap", "seconds")
        return [
            values | {column: getattr(trial, column) for column in columns}
            for case in range(len(self.cases))
            if (values := self._values_used(case))
            for trial in self.judged(case)
        ]

    def _values_used(self, case: int) -> dict[str, object]:
        plan = self.problem.plan(self.cases[case])
        return plan.settings.as_dict() | {"moves": plan.moves}


def require_same_version(*versions: str) -> None:
    """Another version may choose other automatic values, and so make other runs."""
    if others := sorted(set(versions) - {__version__}):
        raise ServiceError(
            f"The cluster has qubosa {' and '.join(others)}, and this computer has {__version__}. "
            "Install the same version on all of them."
        )


def estimate_seconds(problem: Problem, cases: Sequence[Settings]) -> float:
    """Return the mean compute time of one run. Cases of like length share a short probe."""
    # Every case counts its own steps: a single long one can outweigh all the others.
    plans = sorted(map(problem.plan, cases), key=lambda plan: plan.schedule.steps)
    size = math.ceil(len(plans) / PROBED_CASES)
    total = 0.0
    for method in {plan.method.name for plan in plans}:
        alike = [plan for plan in plans if plan.method.name == method]
        for first in range(0, len(alike), size):
            group = alike[first : first + size]
            total += sum(map(measure_pace(problem, group[-1].settings).seconds_for, group))
    return total / len(plans)


def refuse_oversized(
    problem: Problem, sample: Sequence[Settings], trials: int, limit: float
) -> None:
    """Raise a SettingError if `trials` runs like the sample would compute for over `limit` s."""
    seconds = trials * estimate_seconds(problem, sample)
    if seconds > limit or trials > MOST_TRIALS:
        passed = format_seconds(limit) if seconds > limit else format_count(MOST_TRIALS, "run")
        raise SettingError(
            f"{format_count(trials, 'run')} would take about {format_seconds(seconds)} on one "
            f"core, and the limit is {passed}. Ask for fewer points, runs or steps."
        )
