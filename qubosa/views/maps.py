"""The folium base map: the streets themselves, over tiles where those can be had."""

import json
import re
from html import escape
from pathlib import Path
from typing import Any

import folium
import numpy as np
from branca.element import MacroElement
from jinja2 import Template

from qubosa.arrays import Floats
from qubosa.formatting import format_number
from qubosa.network.canvas import CORNERS, is_canvas
from qubosa.network.model import Network

STREETS_SCRIPT = Path(__file__).with_name("streets.js")
STOPS_SCRIPT = Path(__file__).with_name("stops.js")
MAP_STYLE = Path(__file__).with_name("map.css")
MOST_LABELLED_NODES = 60
MOST_LABELLED_EDGES = 45
# In a tab of its own, or the page would load inside the map's frame.
TILE_CREDIT = (
    '© <a href="https://www.openstreetmap.org/copyright" target="_blank" rel="noopener">'
    "OpenStreetMap</a> contributors"
)

_STRING = re.compile(r'"(?:[^"\\]|\\.)*"')
_UNSAFE = {ord(letter): f"\\u{ord(letter):04x}" for letter in "<>&{}"}


class Call(MacroElement):
    """Calls one of our JavaScript functions with the map and a value."""

    _template = Template(
        "{% macro script(this, kwargs) %}"
        "{{ this.function }}({{ this.map_name() }}, {{ this.argument }});"
        "{% endmacro %}"
    )

    def __init__(self, function: str, argument: Any) -> None:
        super().__init__()
        self.function = function
        self.argument = script_json(argument)

    def map_name(self) -> str:
        parent: Any = self._parent
        return (parent if isinstance(parent, folium.Map) else parent._parent).get_name()


def script_json(value: Any) -> str:
    """Return JSON whose strings can neither close a script tag nor open a template expression."""
    text = json.dumps(value, separators=(",", ":"))
    return _STRING.sub(lambda string: string[0].translate(_UNSAFE), text)


def map_points(network: Network, points: Floats) -> list[list[float]]:
    """Return (x, y) rows in Leaflet's order."""
    return (points.round(6) if network.geographic else points)[:, ::-1].tolist()


def street_data(network: Network) -> dict[str, Any]:
    """Return what the browser needs to draw the streets, and any state on them."""
    streets = network.streets
    nodes, bends = map_points(network, network.positions), map_points(network, streets.bends)
    starts = streets.bend_starts.tolist()
    ends = zip(streets.tails.tolist(), streets.heads.tolist(), strict=True)
    return {
        "nodes": nodes,
        "frame": len(CORNERS) * is_canvas(network),
        "lines": [
            [nodes[tail], *bends[starts[segment] : starts[segment + 1]], nodes[head]]
            for segment, (tail, head) in enumerate(ends)
        ],
        "names": streets.street_names,
        "oneWay": np.flatnonzero(streets.one_way).tolist(),
        "labels": _labels(network),
    }


def base_map(
    network: Network,
    *,
    tiles: str | None = None,
    streets_url: str | None = None,
    bounds: list[list[float]] | None = None,
) -> folium.Map:
    """Return a map of the streets. It needs Leaflet, streets.js and map.css, and nothing else.

    With no `streets_url` the streets are written into the map.
    """
    corners = np.array([network.positions.min(axis=0), network.positions.max(axis=0)])
    if np.all(corners[0] == corners[1]):
        corners += [[-1e-3], [1e-3]]
    bounds = bounds or map_points(network, corners)
    canvas: dict[str, Any] = {"minZoom": 1, "maxZoom": 20}
    if not network.geographic:
        canvas = {"crs": "Simple", "minZoom": -40, "maxZoom": 40, "attributionControl": False}
    street_map = folium.Map(
        location=bounds[0],
        zoom_start=2,
        tiles=None,
        zoomSnap=0.1,
        **canvas,
    )
    street_map.default_js, street_map.default_css = [], []
    if network.geographic:
        Call("addScaleAndCredit", TILE_CREDIT if tiles else escape(network.streets.credit)).add_to(
            street_map
        )
        if tiles:
            # The tile server wants a Referer, which a proxy's own policy could strip.
            folium.TileLayer(
                tiles, attr=TILE_CREDIT, max_zoom=20, max_native_zoom=19, referrer_policy="origin"
            ).add_to(street_map)
    source = {"url": streets_url} if streets_url else {"streets": street_data(network)}
    # On a small graph each node counts, so none may lie under the zoom buttons or lose its label.
    padding = 56 if network.node_count <= MOST_LABELLED_NODES else 16
    Call("addStreets", {"bounds": bounds, "padding": padding, **source}).add_to(street_map)
    return street_map


def _labels(network: Network) -> list[tuple[list[float], str, str]]:
    """Name the nodes and costs of a small plain graph, where the picture shows neither."""
    if network.geographic or network.node_count > MOST_LABELLED_NODES:
        return []
    positions = network.positions
    places = map_points(network, positions)
    if is_canvas(network):
        names = network.streets.node_names or [""] * network.node_count
        named = list(zip(places, names, network.node_ids, strict=True))[: -len(CORNERS)]
        return [(place, (name or str(node))[:20], "node") for place, name, node in named]
    labels = [
        (place, str(node), "node") for place, node in zip(places, network.node_ids, strict=True)
    ]
    if network.edge_count <= MOST_LABELLED_EDGES:
        middles = map_points(network, (positions[network.tails] + positions[network.heads]) / 2)
        costs = map(format_number, network.costs)
        labels += [(place, cost, "cost") for place, cost in zip(middles, costs, strict=True)]
    return labels
