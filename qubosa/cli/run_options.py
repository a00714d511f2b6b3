"""The options by which a command names its problem and its settings."""

import argparse
from collections.abc import Callable, Sequence
from dataclasses import fields
from pathlib import Path

from qubosa.anneal.method import KINDS
from qubosa.anneal.methods import REGISTRY, all_offered
from qubosa.anneal.schedule import SHAPES
from qubosa.anneal.settings import Settings, given_settings
from qubosa.checks import read_value
from qubosa.cli.area_options import add_area_options, open_area
from qubosa.cli.parser import accept_negative_coordinates
from qubosa.errors import SettingError
from qubosa.export.summaries import describe_problem as describe_problem
from qubosa.network.catalog import find_area
from qubosa.network.readers.stops.lists import read_stops
from qubosa.network.snapping import locate
from qubosa.network.stops import random_stops
from qubosa.qubo.formulations import FORMULATIONS
from qubosa.study.own.catalog import named_problem
from qubosa.study.own.problem import qubo_problem
from qubosa.study.protocol import Problem
from qubosa.study.route.problem import ENDS, RouteProblem
from qubosa.study.tour.problem import TourProblem, tour_problem


def add_run_options(parser: argparse.ArgumentParser) -> None:
    add_area_options(parser, optional=True)
    accept_negative_coordinates(parser)
    for option, end in (("--from", "source"), ("--to", "target")):
        about = f"the {end}: a node's id, or a point that snaps to the nearest node"
        parser.add_argument(option, dest=end, metavar="NODE|LAT,LON", help=about)
    add = parser.add_argument_group(
        "your own QUBO", "These take the place of the ends."
    ).add_argument
    add("--problem", metavar="NAME", help="cameras, two-teams, or one that --load registers")
    add("--qubo", type=Path, metavar="FILE", help="a cost, in any format that `anneal` reads")
    add("--rules", type=Path, metavar="FILE", help="its rules, which must be 0 in a valid state")
    add("--maximise", "--maximize", action="store_true", help="look for the highest cost")
    add = parser.add_argument_group("settings", "Whatever is left out is automatic.").add_argument
    add_settings_options(add, KINDS)
    add("--formulation", choices=FORMULATIONS, help="for flip; degree is the paper's")


def add_stop_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_mutually_exclusive_group().add_argument
    add("--stops", type=Path, metavar="FILE", help="a tour's stops: a table, or points from a map")
    add("--random", type=int, metavar="N", help="a tour of N random stops")
    add = parser.add_argument
    add("--sheet", metavar="NAME", help="the sheet or layer that holds the stops")
    add("--skip-unusable", action="store_true", help="go on without stops that are far or cut off")
    add("--reference", type=Path, metavar="FILE", help="a .tour file to measure gaps by")
    add("--stops-seed", type=int, metavar="S", help="draws the random stops; default: --seed")


def add_settings_options(add: Callable[..., object], kinds: Sequence[str]) -> None:
    methods = dict.fromkeys(name for kind in kinds for name in REGISTRY[kind])
    add("--method", choices=methods, help="default: the problem's first that can run")
    starts = ", ".join(all_offered("starts", kinds))
    add(
        "--start",
        metavar="START",
        help=f"one of {starts}" + ", or a .tour file" * (len(kinds) == 1),
    )
    add("--moves", choices=all_offered("moves", kinds), help="for the block and tour methods")
    add("--seed", type=int, default=0, metavar="S", help="default: 0")
    add("--t0", type=float, metavar="T", help="the starting temperature")
    add("--alpha", type=float, metavar="A", help="the cooling rate, between 0 and 1")
    add("--penalty", type=float, metavar="L", help="lambda, the cost of a broken constraint")
    add("--max-steps", type=float, metavar="N", help="the step limit")
    add("--t-min", type=float, metavar="T", help="the temperature at which cooling ends")
    add("--schedule", choices=SHAPES, help="how T falls; default: geometric")
    add("--reheats", type=int, metavar="N", help="how often T goes back to its start")
    add("--steps-per-temperature", type=float, metavar="N", help="how long each T is held")
    add("--restarts", type=read_value, metavar="N", help="no heat: N descents, or auto")
    add("--set", action="append", metavar="NAME=VALUE", help="a parameter of your own method")


def open_problem(args: argparse.Namespace) -> Problem:
    """Return the one problem that the options ask for."""
    options = {
        "source": "--from",
        "target": "--to",
        "problem": "--problem",
        "qubo": "--qubo",
        "stops": "--stops",
        "random": "--random",
    }
    offered = {name: option for name, option in options.items() if name in args}
    asked = [name for name in offered if getattr(args, name) is not None]
    if not asked and "stops" in args and args.area and not find_area(args.area):
        return tour_problem(args.area, reference=args.reference, layer=args.sheet or args.layer)
    if asked != ["source", "target"] and (len(asked) != 1 or asked[0] in ENDS):
        ways = ", ".join(offered.values()).replace("--from, --to", "both --from and --to")
        table = ", or the name of a file that is a table of legs" * ("stops" in args)
        raise SettingError(f"Ask for one problem. Give one of these: {ways}{table}.")
    if asked == ["qubo"]:
        # A sweep draws nothing, so its labels need not be on the map.
        network = open_area(args) if args.area and "vary" not in args else None
        return qubo_problem(
            args.qubo, args.rules, network, maximise=args.maximise, name=args.qubo.name
        )
    if getattr(args, "rules", None) or getattr(args, "maximise", False):
        raise SettingError("--rules and --maximise go with --qubo.")
    network = open_area(args)
    if asked == ["problem"]:
        return named_problem(args.problem, network)
    if asked == ["stops"]:
        return TourProblem(
            network,
            read_stops(network, args.stops, layer=args.sheet, skip_unusable=args.skip_unusable),
            reference=args.reference,
        )
    if asked == ["random"]:
        seed = args.seed if args.stops_seed is None else args.stops_seed
        return TourProblem(
            network, random_stops(network, args.random, seed), reference=args.reference
        )
    return RouteProblem(network, locate(network, args.source), locate(network, args.target))


def read_settings(args: argparse.Namespace) -> Settings:
    values = {
        field.name: getattr(args, field.name) for field in fields(Settings) if field.name in args
    }
    pairs = (text.partition("=") for text in args.set or ())
    return given_settings(None, values | {name: read_value(text) for name, _, text in pairs})


def option_for(field: str) -> str:
    return f"--{field.replace('_', '-')}"


def as_options(settings: Settings) -> str:
    """Return the options that `read_settings` turns into exactly these settings."""
    return " ".join(
        f"--set {field}={value}"
        if field in dict(settings.parameters)
        else f"{option_for(field)} {value}"
        for field, value in settings.chosen().items()
        if value not in KINDS or field == "method"
    )
