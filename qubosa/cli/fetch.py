"""`qubosa fetch`: download an area, so that it opens later with no internet."""

import argparse
import sys
from collections.abc import Callable

from qubosa.checks import whole_number
from qubosa.cli.parser import accept_negative_coordinates
from qubosa.errors import SettingError
from qubosa.network.catalog import list_areas
from qubosa.network.download import (
    DEADLINE_SECONDS,
    DEFAULT_RADIUS_M,
    PRESETS,
    SEARCH_POLICY,
    SEARCH_POLICY_URL,
    AreaRequest,
    download_area,
    search_places,
)
from qubosa.network.download.presets import named_request
from qubosa.network.model import Network
from qubosa.network.storage import from_bytes
from qubosa.network.travel_modes import TRAVEL_MODES


def add_parser(subparsers: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = subparsers.add_parser(
        "fetch",
        help="download an area for use with no internet",
        description="Download an area's streets from OpenStreetMap and keep them on disk.",
    )
    accept_negative_coordinates(parser)
    what = parser.add_mutually_exclusive_group(required=True)
    what.add_argument("preset", nargs="?", help="a preset's name, or an area's key from a link")
    what.add_argument("--centre", "--center", metavar="LAT,LON", help="the middle of a circle")
    what.add_argument("--bbox", metavar="WEST,SOUTH,EAST,NORTH", help="a box, in degrees")
    what.add_argument(
        "--place", metavar="NAME", help=f"search Nominatim, under its policy: {SEARCH_POLICY_URL}"
    )
    what.add_argument("--list", action="store_true", help="show the presets and what is on disk")
    parser.add_argument(
        "--radius",
        type=float,
        metavar="METRES",
        help=f"around --centre, or a --place with no usable outline (default {DEFAULT_RADIUS_M})",
    )
    parser.add_argument("--mode", choices=TRAVEL_MODES, help="whose streets (default drive)")
    parser.add_argument("--match", type=int, metavar="N", help="which match of --place (default 1)")
    parser.add_argument(
        "--deadline",
        type=float,
        default=DEADLINE_SECONDS,
        metavar="SECONDS",
        help="when to give up (default %(default)g)",
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    if arguments.list:
        _print_list()
        return 0
    request = _request(arguments)
    if request.note:
        print(request.note, file=sys.stderr)
    area = download_area(request, progress=_stage_printer(), deadline=arguments.deadline)
    network = Network(from_bytes(area.path.read_bytes()))
    print(f"{area.title}: {network.node_count:,} nodes, {network.edge_count:,} edges")
    print(f"Area name: {area.key}")
    print(f"File: {area.path}")
    print(f"Data {network.streets.credit}")
    return 0


def _request(arguments: argparse.Namespace) -> AreaRequest:
    if arguments.radius is not None and arguments.centre is None and arguments.place is None:
        raise SettingError("--radius goes with --centre or --place.")
    if arguments.match is not None and arguments.place is None:
        raise SettingError("--match goes with --place.")
    mode = arguments.mode or "drive"
    radius = DEFAULT_RADIUS_M if arguments.radius is None else arguments.radius
    if arguments.centre is not None:
        latitude, longitude = _numbers("--centre", "LAT,LON", arguments.centre)
        return AreaRequest.around(latitude, longitude, radius, mode)
    if arguments.bbox is not None:
        west, south, east, north = _numbers("--bbox", "WEST,SOUTH,EAST,NORTH", arguments.bbox)
        return AreaRequest.in_box(west, south, east, north, mode)
    if arguments.place is not None:
        number = 1 if arguments.match is None else arguments.match
        return _place_request(arguments.place, number, mode, radius)
    return named_request(arguments.preset, arguments.mode)


def _place_request(text: str, number: int, mode: str, radius: float) -> AreaRequest:
    print(f"{SEARCH_POLICY}\n{SEARCH_POLICY_URL}", file=sys.stderr)
    matches = search_places(text)
    if not matches:
        raise SettingError(f"No place matches {text!r}. Check the spelling, or add the country.")
    for position, match in enumerate(matches, start=1):
        mark = "*" if position == number else " "
        print(f"{mark} {position}. {match.address} ({match.kind})", file=sys.stderr)
    number = whole_number("--match", number, least=1, most=len(matches))
    return matches[number - 1].request(mode, radius)


def _numbers(option: str, form: str, text: str) -> list[float]:
    try:
        numbers = [float(part) for part in text.replace("−", "-").split(",")]
    except ValueError:
        numbers = []
    if len(numbers) != len(form.split(",")):
        raise SettingError(f"{option} takes {form} in degrees, not {text!r}.")
    return numbers


def _stage_printer() -> Callable[[str], None]:
    """Print each stage once: its running count would fill a log."""
    last = ""

    def show(phrase: str) -> None:
        nonlocal last
        stage = phrase.partition(" (")[0]
        if stage != last:
            print(phrase, file=sys.stderr)
        last = stage

    return show


def _print_list() -> None:
    areas = list_areas()
    on_disk = {area.key for area in areas}
    print("Presets")
    for preset in PRESETS:
        state = "on disk" if preset.key in on_disk else "to fetch"
        print(f"  {preset.key:<10} {state:<9} {preset.title}. {preset.pattern}")
    print("Available offline")
    width = max(map(len, on_disk))
    for area in areas:
        print(f"  {area.key:<{width}}  {area.title}")
