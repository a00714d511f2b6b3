"""`qubosa tour`: one tour through many stops, beside its rivals."""

import argparse
from pathlib import Path
from typing import Any

from qubosa.anneal.methods import methods_for
from qubosa.checks import positive_number
from qubosa.cli.area_options import add_area_options, open_area
from qubosa.cli.run_options import add_schedule_options, read_settings
from qubosa.cli.solve import add_output_options, anneal, check_files, report
from qubosa.network.readers.stop_files import Stops, read_stops
from qubosa.network.stops import random_stops
from qubosa.study.tour.problem import TourProblem


def add_parser(subparsers: "argparse._SubParsersAction[Any]") -> None:
    about = "anneal a tour through many stops, and compare it with the shortest"
    parser = subparsers.add_parser("tour", help=about, description=about)
    add_area_options(parser)
    add = parser.add_mutually_exclusive_group(required=True).add_argument
    add("--stops", type=Path, metavar="FILE", help="GeoJSON points, or a table of lat,lon or node")
    add("--random", type=int, metavar="N", help="N random stops, from 3 to 500")
    add = parser.add_argument_group("settings", "Whatever is left out is automatic.").add_argument
    add("--method", choices=methods_for("tour"), help="default: tour")
    add_schedule_options(add)
    add("--stops-seed", type=int, metavar="S", help="draws the random stops; default: --seed")
    add("--seconds", type=float, default=10, metavar="S", help="for the exact solver; default: 10")
    add_output_options(parser, "the tours, a map, the order or Q")
    parser.set_defaults(run=run, start=None, formulation=None, moves=None)


def run(args: argparse.Namespace) -> int:
    settings, network = read_settings(args), open_area(args)
    seconds = positive_number("The exact solver's time", args.seconds, allow_zero=True)
    if args.stops:
        stops = read_stops(network, args.stops)
    else:
        seed = settings.seed if args.stops_seed is None else args.stops_seed
        stops = Stops(random_stops(network, args.random, seed), [])
    problem = TourProblem(network, stops.ids)
    check_files(args, problem)
    result = anneal(args, problem.plan(settings))
    problem.search(seconds)
    return report(args, problem, result, [*network.notes, *stops.notes])
