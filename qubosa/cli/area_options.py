"""The options by which every command names its network."""

import argparse
import re

from qubosa.errors import SettingError
from qubosa.network.loading import load_network
from qubosa.network.model import Network
from qubosa.network.travel_modes import TRAVEL_MODES


def add_area_options(parser: argparse.ArgumentParser, *, optional: bool = False) -> None:
    parser.add_argument(
        "area",
        nargs="?" if optional else None,
        metavar="AREA",
        help="an area's name, or a network file",
    )
    parser.add_argument(
        "--nodes",
        metavar="FILE",
        help="the node table of an edge table, or the .co of a DIMACS file",
    )
    parser.add_argument("--directed", "--one-way", action="store_true", help="obey one-way streets")
    parser.add_argument(
        "--weight",
        default="length",
        metavar="COST",
        help="an edge's cost: length (the default), travel_time, or the name of any column",
    )
    parser.add_argument(
        "--columns",
        type=_columns,
        action="extend",
        default=[],
        metavar="ROLE=NAME,...",
        help="which column is the source, target, length or direction, by its name or its number "
        "from 1: source=A,target=B,length=DIST",
    )
    parser.add_argument("--layer", metavar="NAME", help="the layer or sheet that holds the streets")
    parser.add_argument(
        "--mode",
        choices=TRAVEL_MODES,
        help="which OpenStreetMap ways to keep (default: drive, but every line of a file of lines)",
    )


def open_area(args: argparse.Namespace) -> Network:
    """Load the network that the options of `add_area_options` name."""
    if args.area is None:
        raise SettingError("Name an area or a network file first, such as helsinki.")
    return load_network(
        args.area,
        weight=args.weight,
        directed=args.directed,
        nodes=args.nodes,
        mode=args.mode,
        columns=dict(args.columns),
        layer=args.layer,
    )


def _columns(text: str) -> list[tuple[str, str]]:
    # A column's name may hold a comma.
    pairs = [part.partition("=") for part in re.split(r",\s*(?=\w+=)", text)]
    if not all(name for _, _, name in pairs):
        raise argparse.ArgumentTypeError("write roles and columns as source=A,target=B")
    return [(role.strip(), name) for role, _, name in pairs]
