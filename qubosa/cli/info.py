"""`qubosa info`: what a network holds, and what was dropped on the way in."""

import argparse
import json
from dataclasses import asdict
from typing import Any

from qubosa.cli.area_options import add_area_options, open_area
from qubosa.network.model import Network
from qubosa.network.summary import summarize


def add_parser(subparsers: "argparse._SubParsersAction[Any]") -> None:
    about = "show a network's size, and what was dropped from it and why"
    parser = subparsers.add_parser("info", help=about, description=about)
    add_area_options(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    network = open_area(args)
    print(_as_json(network) if args.json else network)
    return 0


def _as_json(network: Network) -> str:
    document = {
        "name": network.name,
        **asdict(summarize(network)),
        "weight": network.weight,
        "geographic": network.geographic,
        "dropped": [entry._asdict() for entry in network.dropped],
        "notes": list(network.notes),
        "credit": network.streets.credit,
    }
    return json.dumps(document, indent=2)
