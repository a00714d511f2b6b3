"""`qubosa tour`: one tour through many stops, beside its rivals."""

import argparse
from typing import Any, cast

from qubosa.anneal.methods import all_offered
from qubosa.checks import positive_number
from qubosa.cli.area_options import add_area_options
from qubosa.cli.run_options import (
    add_settings_options,
    add_stop_options,
    open_problem,
    read_settings,
)
from qubosa.cli.solve import add_output_options, anneal, check_files, report
from qubosa.progress import follow
from qubosa.qubo.tour import TOUR
from qubosa.study.protocol import LOOKING
from qubosa.study.tour.problem import TourProblem


def add_parser(subparsers: "argparse._SubParsersAction[Any]") -> None:
    about = "anneal a tour through stops on a map, or by a file that is the whole problem"
    parser = subparsers.add_parser("tour", help=about, description=about)
    add_area_options(parser)
    add_stop_options(parser)
    add = parser.add_argument_group("settings", "Whatever is left out is automatic.").add_argument
    add_settings_options(add, [TOUR])
    add("--seconds", type=float, default=10, metavar="S", help="for the exact solver; default: 10")
    add_output_options(parser, "the tours, a map, the order or Q")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    problem = cast(TourProblem, open_problem(args))
    if args.start and args.start not in all_offered("starts"):
        args.start = problem.order_in(args.start)
    settings = read_settings(args)
    seconds = positive_number("The exact solver's time", args.seconds, allow_zero=True)
    check_files(args, problem)
    result = anneal(args, problem.plan(settings))
    follow(problem.exact_rounds(seconds), LOOKING)
    return report(args, problem, result, list(problem.notes))
