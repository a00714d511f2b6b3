"""`qubosa solve`: one run, beside its rivals."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import Any

from qubosa.anneal.plan import Plan
from qubosa.anneal.result import AnyResult
from qubosa.anneal.run import Run
from qubosa.anneal.trace import record
from qubosa.cli.output import check_destination
from qubosa.cli.run_options import add_run_options, open_problem, read_settings
from qubosa.export.files import EXPORTS, QUBO_EXPORTS, export_run, exports_of, suffix_of
from qubosa.export.routes import require_map
from qubosa.export.summaries import result_text
from qubosa.export.text import strict_json
from qubosa.network.snapping import end_notes
from qubosa.study.protocol import Problem, problem_of

MAP_FORMATS = {".geojson": "GeoJSON", ".gpx": "GPX"}


def add_parser(subparsers: "argparse._SubParsersAction[Any]") -> None:
    about = "anneal one route beside Dijkstra's, or your own QUBO"
    parser = subparsers.add_parser("solve", help=about, description=about)
    add_run_options(parser)
    add_output_options(parser, "the routes, a map, the trace or Q")
    parser.set_defaults(run=run)


def add_output_options(parser: argparse.ArgumentParser, exports: str) -> None:
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print one JSON object")
    add("--save", type=Path, metavar="FILE", help="save the run, with its network, as JSON")
    add(
        "--export",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help=f"write {exports} ({', '.join(EXPORTS)}; .tour for a tour); may be repeated",
    )


def run(args: argparse.Namespace) -> int:
    settings, problem = read_settings(args), open_problem(args)
    check_files(args, problem)
    result = anneal(args, problem.plan(settings))
    return report(args, problem_of(result), result, [*problem.notes, *_end_notes(args, problem)])


def anneal(args: argparse.Namespace, plan: Plan[Any]) -> AnyResult:
    if not (args.save or args.export):
        return Run(plan).finish()
    recording = record(Run(plan))  # spares the repeat that makes a plain result's frames
    return replace(recording.result, stored_frames=recording.frames)


def report(args: argparse.Namespace, problem: Problem, result: AnyResult, notes: list[str]) -> int:
    """Write the files that were asked for, and print the result."""
    if args.save:
        result.save(args.save)
    for path in args.export:
        export_run(result, path, problem)
    print((_as_json if args.json else result_text)(problem, result, notes))
    return 0


def _end_notes(args: argparse.Namespace, problem: Problem) -> list[str]:
    if args.source is None:
        return []
    network, (source, target) = problem.network, problem.question.values()
    return [
        *end_notes(network, "source", args.source, source, target),
        *end_notes(network, "target", args.target, target, source),
    ]


def check_files(args: argparse.Namespace, problem: Problem) -> None:
    for path in args.export:
        if (suffix := suffix_of(path, exports_of(problem))) in MAP_FORMATS:
            require_map(problem.network, MAP_FORMATS[suffix])
        if suffix in QUBO_EXPORTS:
            problem.plan(read_settings(args)).model.require_matrix()
    for path in filter(None, (args.save, *args.export)):
        check_destination(path, args)


def _as_json(problem: Problem, result: AnyResult, notes: list[str]) -> str:
    verdict = problem.judge(result)
    document = {
        **problem.context(),
        **problem.figures(result),
        **problem.rival_figures(result),
        "verdict": verdict._asdict() | {"remedy": verdict.remedy and verdict.remedy._asdict()},
        "notes": notes,
    }
    return strict_json(document, indent=2)
