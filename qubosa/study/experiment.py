"""Several settings, each run several times on one problem."""

import math
import os
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import replace

from qubosa.anneal.run import Run
from qubosa.anneal.settings import Settings
from qubosa.clock import compute_clock
from qubosa.errors import SettingError
from qubosa.formatting import format_seconds
from qubosa.study.problem import Problem
from qubosa.study.statistics import Statistics, summarize_trials
from qubosa.study.trials import Trial, nth_run, run_trial, run_trials

PROBE_STEPS = 20_000
PROBED_CASES = 12
MOST_TRIALS = 1_000_000
# Enough batches to keep a cluster busy, and few enough not to send the network a million times.
BATCHES = 64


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
        trials = list(self.trials[case])
        return (
            summarize_trials(trials, self.problem.dijkstra_timing.mean_seconds) if trials else None
        )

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
        spent = [0.0] * len(self.cases)
        while (least := min(spent)) < seconds_each:
            case = spent.index(least)
            spent[case] += self.add_trial(case).seconds
            if len(self.trials[case]) >= most_runs:
                spent[case] = math.inf
            yield sum(min(part / seconds_each, 1.0) for part in spent) / len(spent)

    def fill_in_parallel(self, runs: int, executor: Executor | None = None) -> None:
        """Give the same trials as `fill`, on any executor; the default is a thread a core."""
        if executor is None:
            with ThreadPoolExecutor(os.cpu_count()) as threads:
                return self.fill_in_parallel(runs, threads)
        _ = self.problem.dijkstra_timing  # timed here, once, while nothing else runs
        size = min(runs, math.ceil(runs * len(self.cases) / BATCHES))
        batches = [
            (
                case,
                executor.submit(
                    run_trials, self.problem, settings, range(runs)[first : first + size]
                ),
            )
            for case, settings in enumerate(self.cases)
            for first in range(0, runs, size)
        ]
        try:
            for case, batch in batches:
                self.trials[case] += batch.result()
        finally:
            for _, batch in batches:
                batch.cancel()
        return None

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
            for case, trials in enumerate(self.trials)
            if (values := self._values_used(case))
            for trial in list(trials)
        ]

    def _values_used(self, case: int) -> dict[str, object]:
        used = self.problem.plan(self.cases[case]).settings
        fields = ("method", "t0", "alpha", "penalty", "max_steps", "t_min")
        return {field: getattr(used, field) for field in fields}


def estimate_seconds(problem: Problem, cases: Sequence[Settings]) -> float:
    """Return the mean compute time of one run, from the first steps of a few cases."""
    sample = cases[:: math.ceil(len(cases) / PROBED_CASES)]
    total = 0.0
    for settings in (*sample, cases[-1]):
        plan = problem.plan(settings)
        run = Run(plan)
        began = compute_clock()
        run.advance(PROBE_STEPS)
        per_step = (compute_clock() - began) / max(run.step, 1)
        steps = run.step if run.done else plan.schedule.steps
        if plan.method.proves and not run.done:
            steps = min(
                plan.last_step, steps + problem.network.node_count * plan.model.fewest_edges
            )
        total += run.seconds + per_step * max(0, steps - run.step)
    return total / (len(sample) + 1)


def refuse_oversized(
    problem: Problem, sample: Sequence[Settings], trials: int, limit: float
) -> None:
    """Raise a SettingError if `trials` runs like the sample would compute for over `limit` s."""
    seconds = trials * estimate_seconds(problem, [replace(case, seed=0) for case in sample])
    if seconds > limit or trials > MOST_TRIALS:
        raise SettingError(
            f"These {trials:,} runs would take about {format_seconds(seconds)} on one core; the "
            f"limit is {format_seconds(limit)} and {MOST_TRIALS:,} runs. "
            "Ask for fewer points, runs or steps."
        )
