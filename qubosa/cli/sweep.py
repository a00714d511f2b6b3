"""`qubosa sweep`: repeat a run, vary its settings, tune them, or compare the methods."""

import argparse
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import compress
from pathlib import Path
from typing import Any, NamedTuple, cast

from qubosa.anneal.methods import able_methods
from qubosa.anneal.settings import Settings
from qubosa.checks import positive_number, whole_number
from qubosa.cli.axes import read_axes
from qubosa.cli.cluster import cluster_executor
from qubosa.cli.output import check_destination
from qubosa.cli.run_options import (
    add_run_options,
    add_stop_options,
    as_options,
    open_problem,
    option_for,
    read_settings,
)
from qubosa.errors import SettingError
from qubosa.export.files import write_file
from qubosa.export.summaries import method_note, study_text, tuning_table
from qubosa.export.tables import rows_to_csv
from qubosa.formatting import format_seconds
from qubosa.progress import follow
from qubosa.study.experiment import Experiment, refuse_oversized
from qubosa.study.protocol import BRIEF_SECONDS, LOOKING, Problem
from qubosa.study.sampler_comparison import INSTALL, MethodComparison, entrants_for, is_installed
from qubosa.study.sweep import DEFAULT_TIME_LIMIT, PARAMETERS, Sweep
from qubosa.study.tuner import Tuner

DEFAULT_RUNS = 20


class Study(NamedTuple):
    """An experiment that has ended, and how to present it."""

    experiment: Experiment
    # The settings that tell its cases apart.
    columns: Sequence[str]
    notes: list[str]
    finished: bool
    # A name for each case, where its settings alone would not say what it is.
    labels: Sequence[str] = ()


def add_parser(subparsers: "argparse._SubParsersAction[Any]") -> None:
    about = "measure success and time to solution: repeat, sweep, tune or compare"
    parser = subparsers.add_parser("sweep", help=about, description=about)
    add_run_options(parser)
    add_stop_options(parser)
    group = parser.add_argument_group("study", "By default, the settings are just repeated.")
    add = group.add_mutually_exclusive_group().add_argument
    add(
        "--vary",
        action="append",
        metavar="NAME[=VALUES]",
        help="sweep one or two settings, such as t0; VALUES is LOW:HIGH:COUNT or V1,V2,...",
    )
    add("--tune", type=float, metavar="SECONDS", help="search this long for better settings")
    add("--compare", type=float, metavar="SECONDS", help="run each method for this long")
    add = group.add_argument
    add("--samplers", action="store_true", help="--compare also runs cycle and dwave-samplers")
    add("--runs", type=int, metavar="N", help=f"runs at each point (default: {DEFAULT_RUNS})")
    add("--out", type=Path, metavar="FILE", help="also write the table as CSV")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster instead of local threads")
    add(
        "--time-limit",
        type=float,
        default=DEFAULT_TIME_LIMIT,
        metavar="SECONDS",
        help="refuse a study that would take longer on one core (default: %(default)g)",
    )
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    positive_number("The time limit", args.time_limit)
    settings, problem = read_settings(args), open_problem(args)
    if args.samplers and args.compare is None:
        raise SettingError("--samplers goes with --compare.")
    if args.out:
        check_destination(args.out, args)
    perform = _tune if args.tune is not None else _compare if args.compare is not None else _sweep
    study = perform(args, problem, settings)
    if study.finished:
        follow(problem.exact_rounds(BRIEF_SECONDS), LOOKING)
    else:
        study.notes.append("Stopped early: the table holds the runs that had ended.")
    print(study_text(study.experiment, study.columns, study.notes, study.labels))
    if args.out:
        write_file(args.out, rows_to_csv(_csv_rows(study)))
    return 0 if study.finished else 130


def _sweep(args: argparse.Namespace, problem: Problem, settings: Settings) -> Study:
    asked = DEFAULT_RUNS if args.runs is None else args.runs
    runs = whole_number("The number of runs", asked, least=1, most=10**9)
    axes = read_axes(args.vary or (), problem, settings)
    if axes:
        experiment: Experiment = Sweep(problem, settings, axes, runs, args.time_limit)
    else:
        refuse_oversized(problem, [settings], runs, args.time_limit)
        experiment = Experiment(problem, [settings])
    with cluster_executor(args.scheduler) as executor:
        finished = _follow(experiment.fill_on(executor, runs))

    notes = [method_note(experiment)]
    if "penalty" in axes:
        notes += filter(None, problem.penalty_landmarks()[1:])
    if not axes and problem.timed:
        notes.append(_describe_outcomes(experiment))
    return Study(experiment, list(axes or PARAMETERS), notes, finished)


def _tune(args: argparse.Namespace, problem: Problem, settings: Settings) -> Study:
    tuner = Tuner(problem, settings, args.tune)
    _check_budget(args, "--tune", tuner.budget)
    finished = _follow(tuner.run())
    experiment, notes, labels = tuning_table(tuner, finished)
    if tuner.winner is not None:
        notes.append(f"The winner: {as_options(problem.plan(tuner.winner).settings)}")
    return Study(experiment, list(PARAMETERS), notes, finished, labels)


def _compare(args: argparse.Namespace, problem: Problem, settings: Settings) -> Study:
    for field in settings.chosen():
        if field != "seed":
            raise SettingError(
                f"--compare gives each method its own settings, so leave out {option_for(field)}."
            )
    cases = [
        Settings(name, seed=settings.seed) for name in able_methods(problem.plan(settings).model)
    ]
    seconds_each = positive_number("The time for each method", args.compare)
    experiment, columns, labels = Experiment(problem, cases), ["method"], []
    if args.samplers:
        if not problem.timed:
            raise SettingError("--samplers is for routes.")
        if not is_installed("dwave.samplers"):
            raise SettingError(f"--samplers needs dwave-samplers. {INSTALL} adds it.")
        experiment = MethodComparison(
            cast(Any, problem), settings.seed, entrants_for(problem.network)
        )
        columns, labels = [], experiment.labels
    _check_budget(args, "--compare", seconds_each * len(experiment.cases))
    refuse_oversized(problem, cases, len(cases), args.time_limit)
    return Study(experiment, columns, [], _follow(experiment.share_time(seconds_each)), labels)


def _check_budget(args: argparse.Namespace, option: str, seconds: float) -> None:
    if args.runs is not None or args.scheduler is not None:
        raise SettingError(
            f"{option} fills its time with runs on this computer, so it takes neither --runs "
            "nor --scheduler."
        )
    if seconds > args.time_limit:
        raise SettingError(
            f"{option} would take about {format_seconds(seconds)}, and the limit is "
            f"{format_seconds(args.time_limit)}. Raise --time-limit."
        )


def _follow(work: Iterator[float]) -> bool:
    """Do the work, with progress on a terminal. Return False if Ctrl-C stopped it."""
    try:
        follow(work, "Measuring")
    except KeyboardInterrupt:
        return False
    return True


def _describe_outcomes(experiment: Experiment) -> str:
    counts = Counter("optimal" if trial.optimal else trial.kind for trial in experiment.trials[0])
    return (
        f"Outcomes: {counts['optimal']:,} optimal, {counts['route']:,} longer, "
        f"{counts['loops']:,} with stray loops, {counts['broken']:,} broken."
    )


def _csv_rows(study: Study) -> list[dict[str, object]]:
    rows = study.experiment.rows()
    if not study.labels:
        return rows
    labels = compress(study.labels, study.experiment.trials)
    return [{"case": label, **row} for label, row in zip(labels, rows, strict=True)]
