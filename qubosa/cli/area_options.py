"""The options by which every command names its network."""

import argparse

from qubosa.network.loading import load_network
from qubosa.network.model import WEIGHTS, Network
from qubosa.network.travel_modes import TRAVEL_MODES


def add_area_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("area", metavar="AREA", help="an area's name, or a network file")
    parser.add_argument(
        "--nodes", metavar="FILE", help="the node table of a CSV file, or the .co of a DIMACS file"
    )
    parser.add_argument("--directed", "--one-way", action="store_true", help="obey one-way streets")
    parser.add_argument(
        "--weight", choices=WEIGHTS, default="length", help="an edge's cost (default: length)"
    )
    parser.add_argument(
        "--mode",
        choices=TRAVEL_MODES,
        help="which OpenStreetMap ways to keep (default: drive, but every line of a GeoJSON file)",
    )


def open_area(args: argparse.Namespace) -> Network:
    """Load the network that the options of `add_area_options` name."""
    return load_network(
        args.area, weight=args.weight, directed=args.directed, nodes=args.nodes, mode=args.mode
    )
