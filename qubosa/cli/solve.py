"""`qubosa solve`: one run, beside Dijkstra's route."""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import Any

from qubosa.anneal.result import Result
from qubosa.anneal.run import Run
from qubosa.anneal.trace import Recording, record
from qubosa.cli.output import check_destination, format_table, write_file
from qubosa.cli.run_options import add_run_options, describe_problem, open_problem, read_settings
from qubosa.errors import SettingError
from qubosa.export.qubo_files import to_matrix_market, to_qbsolv
from qubosa.export.report import report_problem, report_run
from qubosa.export.routes import require_map, routes_to_geojson, routes_to_gpx
from qubosa.export.saved_run import save_run
from qubosa.export.tables import trace_to_csv
from qubosa.export.text import one_line, strict_json
from qubosa.formatting import format_cooling_rate, format_cost, format_number, format_seconds
from qubosa.network.snapping import end_notes
from qubosa.qubo.decoding import Decoded
from qubosa.study.problem import Problem
from qubosa.study.verdict import judge


def _map_page(problem: Problem, recording: Recording) -> str:
    from qubosa.views.map_page import map_page  # folium is slow to import

    return map_page(problem, recording.result)


EXPORTS: dict[str, Callable[[Problem, Recording], str]] = {
    ".geojson": lambda problem, recording: routes_to_geojson(problem, recording.result),
    ".gpx": lambda problem, recording: routes_to_gpx(problem, recording.result),
    ".html": _map_page,
    ".csv": lambda _, recording: trace_to_csv(recording),
    ".qubo": lambda _, recording: to_qbsolv(recording.result.model),
    ".mtx": lambda _, recording: to_matrix_market(recording.result.model),
}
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
        recording = record(annealing)
        result = recording.result
        if args.save:
            write_file(args.save, save_run(recording))
        for path in args.export:
            write_file(path, EXPORTS[path.suffix.lower()](problem, recording))
    else:
        result = annealing.finish()
    print((_as_json if args.json else _as_text)(problem, result, _notes(args, problem)))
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
        suffix = path.suffix.lower()
        if suffix not in EXPORTS:
            raise SettingError(
                f"The name of an export must end in one of {', '.join(EXPORTS)}; {path} does not."
            )
        if suffix in MAP_FORMATS:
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
        "verdict": verdict._asdict(),
        "notes": notes,
    }
    return strict_json(document, indent=2)


def _as_text(problem: Problem, result: Result, notes: list[str]) -> str:
    verdict = judge(problem, result)
    routes = [
        ("", "Cost", "Edges", "Gap", "Compute time"),
        ("Annealed", *_route_cells(problem, result.decoded), format_seconds(result.seconds)),
        (
            "Dijkstra",
            *_route_cells(problem, problem.shortest.route),
            format_seconds(problem.shortest.seconds),
        ),
    ]
    paragraphs = [
        describe_problem(problem),
        format_table(routes),
        format_table(_run_rows(result)),
        "\n".join(filter(None, (verdict.headline, verdict.explanation, verdict.advice))),
        "\n".join(f"Note: {one_line(note)}" for note in notes),
        one_line(problem.network.streets.credit),
    ]
    return "\n\n".join(filter(None, paragraphs))


def _route_cells(problem: Problem, route: Decoded) -> tuple[str, str, str]:
    if not route.valid:
        return "no route", "–", "–"
    gap = format_number(100 * problem.gap(route.cost), 2)
    return format_cost(route.cost, problem.network.unit), f"{len(route.route_edges):,}", f"{gap}%"


def _run_rows(result: Result) -> list[tuple[str, str]]:
    model = result.model

    def amount(value: float) -> str:
        return format_cost(value, model.network.unit)

    rows = [
        ("Method", result.plan.method.label),
        ("QUBO", f"{model.size:,} variables, {model.formulation} formulation"),
        ("Seed", str(result.seed)),
        ("T0", amount(result.t0)),
        ("α", format_cooling_rate(result.alpha)),
        ("λ", amount(result.penalty)),
        ("T_min", amount(result.t_min)),
        ("Steps", f"{result.steps:,} of at most {result.max_steps:,}"),
        ("Energy", amount(result.energy)),
    ]
    if result.lower_bound is not None:
        rows.append(("Lower bound", amount(result.lower_bound)))
    return rows
