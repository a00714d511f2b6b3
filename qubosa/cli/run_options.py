"""The options by which a command names its ends and its settings."""

import argparse
from collections.abc import Callable
from dataclasses import asdict, fields

from qubosa.anneal.methods import METHODS, all_offered
from qubosa.anneal.settings import MOVES, Settings
from qubosa.cli.area_options import add_area_options, open_area
from qubosa.cli.parser import accept_negative_coordinates
from qubosa.export.summaries import describe_problem as describe_problem
from qubosa.network.snapping import locate
from qubosa.qubo.formulations import FORMULATIONS
from qubosa.study.route.problem import RouteProblem


def add_run_options(parser: argparse.ArgumentParser) -> None:
    add_area_options(parser)
    accept_negative_coordinates(parser)
    for option, end in (("--from", "source"), ("--to", "target")):
        about = f"the {end}: a node's id, or a point that snaps to the nearest node"
        parser.add_argument(option, dest=end, required=True, metavar="NODE|LAT,LON", help=about)
    add = parser.add_argument_group("settings", "Whatever is left out is automatic.").add_argument
    add("--method", choices=METHODS, help="default: route, or multiplier with --directed")
    add_schedule_options(add)
    add(
        "--start",
        choices=all_offered("starts", ["route"]),
        help="for flip, paper and block: a random route, or bits",
    )
    add("--formulation", choices=FORMULATIONS, help="for flip; degree is the paper's")
    add("--moves", choices=MOVES, help="for block; each includes those before it; default: detours")


def add_schedule_options(add: Callable[..., object]) -> None:
    add("--seed", type=int, default=0, metavar="S", help="default: 0")
    add("--t0", type=float, metavar="T", help="the starting temperature")
    add("--alpha", type=float, metavar="A", help="the cooling rate, between 0 and 1")
    add("--penalty", type=float, metavar="L", help="lambda, the cost of a broken constraint")
    add("--max-steps", type=float, metavar="N", help="the step limit")
    add("--t-min", type=float, metavar="T", help="the temperature at which cooling ends")


def open_problem(args: argparse.Namespace) -> RouteProblem:
    network = open_area(args)
    return RouteProblem(network, locate(network, args.source), locate(network, args.target))


def read_settings(args: argparse.Namespace) -> Settings:
    return Settings(**{field.name: getattr(args, field.name) for field in fields(Settings)})


def option_for(field: str) -> str:
    return f"--{field.replace('_', '-')}"


def as_options(settings: Settings) -> str:
    """Return the options that `read_settings` turns into exactly these settings."""
    chosen = ((field, value) for field, value in asdict(settings).items() if value is not None)
    return " ".join(f"{option_for(field)} {value}" for field, value in chosen)
