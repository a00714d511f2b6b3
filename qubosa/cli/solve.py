"""`qubosa solve`: one run, beside Dijkstra's route."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import Any

from qubosa.anneal.result import Result
from qubosa.anneal.run import Run
from qubosa.anneal.trace import record
from qubosa.cli.output import check_destination
from qubosa.cli.run_options import add_run_options, open_problem, read_settings
from qubosa.export.files import EXPORTS, suffix_of
from qubosa.export.report import report_problem, report_run
from qubosa.export.routes import require_map
from qubosa.export.summaries import result_text
from qubosa.export.text import strict_json
from qubosa.network.snapping import end_notes
from qubosa.study.problem import Problem
from qubosa.study.verdict import judge

MAP_FORMATS = {".geojson": "GeoJSON", ".gpx": "GPX"}


def add_parser(subparsers: "argparse._SubParsersAction[Any]") -> None:
    about = "anneal one route, and compare it with Dijkstra's"
    parser = subparsers.add_parser("solve", help=about, description=about)
    add_run_options(parser)
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print one JSON object")
    add("--save", type=Path, metavar="FILE", help="save the run, with its network, as JSON")
    add(
        "--export",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help=f"write the routes, a map, the trace or Q ({', '.join(EXPORTS)}); may be repeated",
    )
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    settings, problem = read_settings(args), open_problem(args)
    _check_files(args, problem)
    annealing = Run(problem.plan(settings))
    if args.save or args.export:
        recording = record(annealing)  # spares the repeat that makes a plain result's frames
        result = replace(recording.result, stored_frames=recording.frames)
    else:
        result = annealing.finish()
    if args.save:
        result.save(args.save)
    for path in args.export:
        result.export(path)
    print((_as_json if args.json else result_text)(problem, result, _notes(args, problem)))
    return 0


def _notes(args: argparse.Namespace, problem: Problem) -> list[str]:
    network, source, target = problem.network, problem.source, problem.target
    return [
        *network.notes,
        *end_notes(network, "source", args.source, source, target),
        *end_notes(network, "target", args.target, target, source),
    ]


def _check_files(args: argparse.Namespace, problem: Problem) -> None:
    for path in args.export:
        if (suffix := suffix_of(path, EXPORTS)) in MAP_FORMATS:
            require_map(problem.network, MAP_FORMATS[suffix])
    for path in filter(None, (args.save, *args.export)):
        check_destination(path, args)


def _as_json(problem: Problem, result: Result, notes: list[str]) -> str:
    verdict, shortest = judge(problem, result), problem.shortest
    document = {
        **report_problem(result),
        **report_run(problem, result),
        "dijkstra_cost": shortest.route.cost,
        "dijkstra_nodes": shortest.route.nodes,
        "dijkstra_seconds": shortest.seconds,
        "verdict": verdict._asdict() | {"remedy": verdict.remedy and verdict.remedy._asdict()},
        "notes": notes,
    }
    return strict_json(document, indent=2)
