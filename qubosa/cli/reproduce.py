"""`qubosa reproduce`: the paper's figures and tables as files."""

import argparse
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qubosa.anneal.methods import METHODS
from qubosa.anneal.run import Run
from qubosa.anneal.settings import Settings
from qubosa.cli.output import write_file
from qubosa.cli.run_options import describe_problem
from qubosa.errors import SettingError
from qubosa.export.tables import rows_to_csv
from qubosa.network.catalog import default_area, find_area
from qubosa.network.download.presets import QUERETARO
from qubosa.network.loading import load_network
from qubosa.network.snapping import locate
from qubosa.study import paper
from qubosa.study.paper import figure_data
from qubosa.study.route.problem import RouteProblem
from qubosa.study.route.verdict import judge

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def add_parser(subparsers: "argparse._SubParsersAction[Any]") -> None:
    about = "write the paper's figures (PNG, SVG and PDF) and tables (CSV), measured again"
    parser = subparsers.add_parser("reproduce", help=about, description=about)
    parser.add_argument("--out", required=True, type=Path, metavar="DIR", help="where to write")
    parser.add_argument(
        "--area", help="an area's name, or a network file (default: queretaro if it is on disk)"
    )
    parser.add_argument("--from", dest="source", metavar="NODE|LAT,LON", help="the source")
    parser.add_argument("--to", dest="target", metavar="NODE|LAT,LON", help="the target")
    effort = parser.add_mutually_exclusive_group()
    effort.add_argument(
        "--full", action="store_true", help=f"{paper.FULL_RUNS} runs a cell, as in the paper"
    )
    effort.add_argument(
        "--runs",
        type=int,
        metavar="N",
        help=f"runs a cell of Table 3 (default: up to {paper.QUICK_RUNS}, within a minute)",
    )
    parser.add_argument(
        "--method", choices=METHODS, default="block", help="for Figure 3 (default: block)"
    )
    parser.add_argument(
        "--variants",
        nargs="+",
        choices=paper.table_variants(),
        default=tuple(paper.table_variants()),
        metavar="NAME",
        help=f"for Table 3, of {', '.join(paper.table_variants())} (default: all)",
    )
    parser.add_argument("--seed", type=int, default=0, help="for Figure 3 and Table 3 (default: 0)")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    # Every option is checked before the first file is written.
    settings = Settings(args.method, seed=args.seed)
    problem = _problem(args)
    measurement = paper.Measurement(problem, args.variants, args.seed)
    runs = paper.FULL_RUNS if args.full else args.runs
    filling = measurement.fill_quickly() if runs is None else measurement.fill(runs)
    _make_folder(args.out)

    if args.area is None and not paper.is_queretaro(problem.network):
        print(
            f"{QUERETARO.title}, the paper's district, is not on disk, so the bundled "
            f"{problem.network.name} takes its place. Get it with: qubosa fetch queretaro"
        )
    _write_figures(args.out, problem, settings)
    _write_table(args.out, "table-1", paper.table_1(problem))
    _write_table(args.out, "table-2", paper.table_2())
    _write_table(args.out, "table-2-endings", paper.table_2_endings(problem))
    _write_table(args.out, "table-3-printed", paper.table_3_printed())
    _write_table(args.out, "table-3-recomputed", paper.table_3_recomputed())
    try:
        _follow(filling)
    except KeyboardInterrupt:
        print("Stopped. Table 3 holds the runs so far.", file=sys.stderr)
        _write_measurement(args.out, measurement)
        raise
    _write_measurement(args.out, measurement)
    return 0


def _problem(args: argparse.Namespace) -> RouteProblem:
    if (args.source is None) != (args.target is None):
        raise SettingError("Give both --from and --to, or neither.")
    area = default_area() if args.area is None else find_area(args.area)
    if area is None and args.area == QUERETARO.key and not Path(args.area).exists():
        raise SettingError(f"{QUERETARO.title} is not on disk. Get it with: qubosa fetch queretaro")
    network = load_network(area or args.area)
    if args.source is None:
        return paper.example_problem(network, area)
    return RouteProblem(network, locate(network, args.source), locate(network, args.target))


def _write_figures(folder: Path, problem: RouteProblem, settings: Settings) -> None:
    from qubosa.views import paper as figures

    result = Run(problem.plan(settings)).finish()
    print(describe_problem(problem))
    print(f"Method {result.plan.label}, seed {result.seed}: {judge(problem, result).headline}")
    ties = paper.find_tied_routes()
    _write_figure(folder, "figure-1", figures.tie_figure(ties), figure_data.tie_rows(ties))
    if reason := figures.why_no_zoom(problem.network):
        print(f"There is no Figure 2a: {reason}")
    else:
        streets = figure_data.street_rows(problem.network)
        _write_figure(folder, "figure-2a", figures.zoom_figure(problem.network), streets)
    network, route = figure_data.network_rows(problem), figure_data.route_rows(problem, result)
    _write_figure(folder, "figure-2b", figures.network_figure(problem), network)
    _write_figure(folder, "figure-3", figures.route_figure(problem, result), route)


def _follow(filling: Iterator[float]) -> None:
    shown = -1
    for share in filling:
        if (tenths := int(10 * share)) > shown:
            shown = tenths
            print(f"Measuring Table 3: {10 * tenths}%", file=sys.stderr)


def _write_measurement(folder: Path, measurement: paper.Measurement) -> None:
    from qubosa.views.paper import scaling_figure

    _write_table(folder, "table-3-measured", paper.table_3_measured(measurement))
    _write_figure(folder, "table-3-p", scaling_figure("p", measurement))
    _write_figure(folder, "table-3-r", scaling_figure("R", measurement))


def _write_figure(
    folder: Path, name: str, figure: "Figure", rows: figure_data.Rows | None = None
) -> None:
    from qubosa.views.paper import IMAGE_FORMATS, render

    for image_format in IMAGE_FORMATS:
        _write(folder / f"{name}.{image_format}", render(figure, image_format))
    if rows:
        _write(folder / f"{name}.csv", rows_to_csv(rows).encode())


def _write_table(folder: Path, name: str, table: paper.Table) -> None:
    _write(folder / f"{name}.csv", rows_to_csv(table.rows).encode())


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        reason = error.strerror or error
        raise SettingError(f"The folder {folder} cannot be made: {reason}.") from error


def _write(path: Path, content: bytes) -> None:
    write_file(path, content)
    print(path)
