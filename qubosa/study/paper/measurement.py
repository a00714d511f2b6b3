"""Table 3, measured again: twelve synthetic graphs and a street network."""

import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from qubosa.anneal.method import EXTENSION
from qubosa.anneal.methods import METHODS
from qubosa.anneal.run import Run
from qubosa.anneal.settings import Settings
from qubosa.checks import one_of, positive_number, whole_number
from qubosa.errors import SettingError
from qubosa.study.paper.printed import REPETITIONS, SYNTHETIC_ROWS, URBAN_ROW, PrintedRow
from qubosa.study.paper.problems import WEIGHTS, synthetic_problem, two_way
from qubosa.study.route.problem import DIJKSTRA, TIMING_RUNS, RouteProblem
from qubosa.study.statistics import Statistics, summarize_trials
from qubosa.study.trials import Trial, nth_run, run_trial

FULL_RUNS = REPETITIONS
QUICK_RUNS = 8
QUICK_SECONDS = 47.0
MOST_RUNS = 10_000


class Variant(NamedTuple):
    label: str
    settings: Settings


def table_variants() -> dict[str, Variant]:
    """Return Table 3's columns: the paper's method from each start, then those nearest to it."""
    found = {}
    for method in sorted(
        METHODS.values(), key=lambda one: (not one.from_paper, not one.single_flips)
    ):
        name = method.name
        if method.from_paper:
            for start in method.starts:
                label = f"{name}, from {'a route' if start == 'route' else start}"
                found[f"{name}-{start}"] = Variant(label, Settings(name, start=start))
        else:
            whose = "ours" if method.origin == EXTENSION else "yours"
            found[name] = Variant(f"{name} ({whose})", Settings(name))
    return found


CHOICES = (
    "Each row but the last is one random graph, made as in the paper, with whole costs from "
    f"{WEIGHTS[0]} to {WEIGHTS[1]}. All methods get the same graph, and each run has its own seed.",
    "The source is a random node, and the target one of the 30% of nodes farthest from it.",
    "A run succeeds if its best state is a route and nothing else, at Dijkstra's cost.",
    "The time of a run covers building the QUBO, annealing and decoding, but not compiling.",
    f"Dijkstra's time is the mean of {TIMING_RUNS} calls of {DIJKSTRA} on a graph that is already "
    "built. That is plain Python and the annealers are compiled, so R favours them.",
    "The methods take turns. That slows the shortest runs, so a method that is measured alone can "
    "get half the R.",
    "Intervals are Wilson's, at 95%, carried through the formula for the time to solution.",
)


def describe_settings(urban: RouteProblem, seed: int) -> str:
    cost = urban.network.weight.replace("_", " ")
    return f"Seed {seed}; the urban row is measured on {urban.title}, by {cost}"


class Outcome(NamedTuple):
    trial: Trial
    # Nothing that the run met was better than its start.
    kept_start: bool


class Cell(NamedTuple):
    """What one variant has achieved on one row so far."""

    statistics: Statistics
    kept_starts: int


class MeasuredRow:
    def __init__(self, printed: PrintedRow, problem: RouteProblem, variants: Sequence[str]) -> None:
        self.printed = printed
        self.problem = problem
        self.outcomes: dict[str, list[Outcome]] = {}
        self.choose(variants)
        self._cells: dict[str, Cell] = {}

    def choose(self, variants: Sequence[str]) -> None:
        self._chosen = variants
        # A new dict, since another thread may be going through the old one.
        self.outcomes = {variant: [] for variant in variants} | self.outcomes

    def missing(self, runs: int) -> int:
        return sum(max(0, runs - len(self.outcomes[name])) for name in self._chosen)

    def effort(self, runs: int) -> int:
        """Roughly in proportion to the time left. The paper's run levels off once it ends hot."""
        return self.missing(runs) * (10 + min(self.problem.network.node_count, 90))

    def fill(self, runs: int, seed: int, deadline: float) -> Iterator[float]:
        """Run the variants in turn, so that they all have as many runs when time is up."""
        wanted = self.missing(runs)
        for number in range(runs):
            behind = [name for name in self._chosen if len(self.outcomes[name]) <= number]
            for variant in behind:
                self._run(variant, number, seed)
                if variant == behind[-1] and time.monotonic() > deadline:
                    yield 1.0
                    return
                yield 1 - self.missing(runs) / wanted

    def _run(self, variant: str, number: int, seed: int) -> None:
        _ = self.problem.dijkstra_timing  # timed by the thread that runs, never by one that reads
        settings = nth_run(replace(table_variants()[variant].settings, seed=seed), number)
        trial = run_trial(self.problem, settings)
        start = Run(self.problem.plan(settings)).result()
        # Not appended: a stopped fill may still be ending this very run on another thread.
        self.outcomes[variant][number : number + 1] = [Outcome(trial, trial.energy >= start.energy)]

    def cell(self, variant: str) -> Cell | None:
        outcomes = list(self.outcomes[variant])
        if not outcomes:
            return None
        # A page asks for every cell twice a second, and at most one row of them has changed.
        cell = self._cells.get(variant)
        if cell is None or cell.statistics.runs != len(outcomes):
            trials = [outcome.trial for outcome in outcomes]
            statistics = summarize_trials(trials, self.problem.dijkstra_timing.mean_seconds)
            cell = self._cells[variant] = Cell(statistics, sum(kept for _, kept in outcomes))
        return cell


class Measurement:
    """The 13 rows of Table 3. Another thread can read them at any time while they fill.

    Parameters
    ----------
    urban
        The problem of the last row. One-way streets are ignored, as in the paper.
    variants
        Keys of `table_variants()`. The default is all of them.
    seed
        Draws the synthetic graphs and their ends, and is the seed of each cell's first run.
    """

    def __init__(
        self, urban: RouteProblem, variants: Sequence[str] | None = None, seed: int = 0
    ) -> None:
        self.variants = _in_order(variants)
        self.seed = Settings(seed=seed).seed
        urban = two_way(urban)
        _ = urban.shortest  # bad ends are refused now, not after the twelve other rows
        self.rows = [
            MeasuredRow(row, synthetic_problem(row.n, row.k, self.seed), self.variants)
            for row in SYNTHETIC_ROWS
        ]
        self.rows.append(MeasuredRow(URBAN_ROW, urban, self.variants))

    def choose(self, variants: Sequence[str]) -> None:
        """Fill only these from now on. The others stay in the table if they have any runs."""
        chosen = _in_order(variants)
        for row in self.rows:
            row.choose(chosen)
        measured = (name for row in self.rows for name, done in row.outcomes.items() if done)
        self.variants = _in_order([*chosen, *measured])

    @property
    def trial_count(self) -> int:
        return sum(len(outcomes) for row in self.rows for outcomes in row.outcomes.values())

    def fill(self, runs: int = FULL_RUNS, time_limit: float | None = None) -> Iterator[float]:
        """Bring each cell up to `runs` runs, row by row, yielding the share done after each run.

        A row that overruns its part of `time_limit`, in seconds on the wall clock, is left with
        fewer runs, but never with none. A later call goes on where this one stopped, and its
        shares count only the work that was left.
        """
        runs = whole_number("The number of runs", runs, least=1, most=MOST_RUNS)
        limit = math.inf if time_limit is None else positive_number("The time limit", time_limit)
        return self._fill(runs, limit)

    def fill_quickly(self) -> Iterator[float]:
        """Fill every row within a minute, with fewer runs on a machine that is slow or busy."""
        return self.fill(QUICK_RUNS, QUICK_SECONDS)

    def _fill(self, runs: int, time_limit: float) -> Iterator[float]:
        began = time.monotonic()
        efforts = {row: effort for row in self.rows if (effort := row.effort(runs))}
        total, before = sum(efforts.values()), 0
        for row, effort in efforts.items():
            deadline = began + time_limit * (before + effort) / total
            for part in row.fill(runs, self.seed, deadline):
                yield (before + effort * part) / total
            before += effort


def _in_order(variants: Sequence[str] | None) -> tuple[str, ...]:
    known = table_variants()
    chosen = known if variants is None else {one_of("A variant", v, known) for v in variants}
    if not chosen:
        raise SettingError("Choose at least one method to measure.")
    return tuple(variant for variant in known if variant in chosen)
