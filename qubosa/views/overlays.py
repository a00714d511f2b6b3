"""What is drawn over the streets: a problem's marks, and their legend."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from html import escape
from typing import Any, NamedTuple

import folium
import numpy as np

from qubosa.network.model import Network
from qubosa.study.drawing import Mark
from qubosa.views import colours
from qubosa.views.maps import Call, map_points

# From a multiplier of zero, at the target, to the highest.
MULTIPLIER_COLOURS = (
    "#fde725",
    "#b5de2b",
    "#6ece58",
    "#35b779",
    "#1f9e89",
    "#26828e",
    "#3e6a9e",
    "#6a4c9c",
)
SHARE_BANDS = 8

_DOT = "width:11px;height:11px;border-radius:50%;background:"
_BAND = f"width:18px;height:10px;border-radius:5px;background:{colours.DIJKSTRA}"


class Style(NamedTuple):
    # The CSS of its key in a legend, and Leaflet's options for its lines.
    key: str
    colour: str = colours.ROUTE
    line: Mapping[str, Any] = {}
    # The width of a dot when there are at most 2 of them, 30, 150, 1,500, or more.
    dots: tuple[int, ...] = (13, 13, 10, 8, 4)
    pane: str = "overlayPane"


STYLES = {
    "source": Style(_DOT + colours.SOURCE, colours.SOURCE),
    "target": Style(_DOT + colours.TARGET, colours.TARGET),
    "stops": Style(_DOT + colours.TARGET, colours.TARGET, dots=(11, 11, 11, 7, 4), pane="ends"),
    "dijkstra": Style(_BAND, colours.DIJKSTRA, {"weight": 12, "opacity": 0.7}),
    "exact": Style(_BAND, colours.DIJKSTRA, {"weight": 12, "opacity": 0.7}),
    "annealed": Style(f"width:18px;height:3px;background:{colours.ROUTE}", line={"weight": 3.5}),
    "on": Style(_DOT + colours.ROUTE, line={"weight": 3.5}),
    "off": Style(_DOT + colours.CURRENT, "#aab2bc", dots=(7, 7, 6, 4, 2), pane="streets"),
    "failed": Style(f"width:18px;border-top:3px dashed {colours.ROUTE}", line={"dashArray": "5 6"}),
    "last": Style(
        f"width:18px;border-top:4px dotted {colours.ROUTE}", line={"weight": 6, "dashArray": "1 9"}
    ),
    # A few must show around an end's marker, and many must not merge.
    "broken": Style(_DOT + colours.BROKEN, colours.BROKEN, {"weight": 5}, (26, 13, 7, 7, 7)),
    "skipped": Style(_DOT + colours.BROKEN, colours.BROKEN, dots=(22, 22, 22, 14, 8)),
    "blocks": Style(f"width:14px;height:11px;opacity:0.25;background:{colours.ROUTE}"),
    "multipliers": Style(
        f"width:36px;height:8px;background:linear-gradient(90deg,{','.join(MULTIPLIER_COLOURS)})"
    ),
}


def mark_layers(network: Network, marks: Iterable[Mark]) -> list[Any]:
    return [layer for mark in marks for layer in _layers(network, mark)]


def _layers(network: Network, mark: Mark) -> list[Any]:
    role, style = mark.role, STYLES[mark.role]
    places = map_points(network, network.positions[np.asarray(mark.nodes, int)])
    if role in ("source", "target"):
        look = {"radius": 8, "color": "white", "weight": 2, "fillOpacity": 1, "pane": "ends"}
        circles = map(folium.CircleMarker, places)
        return [_styled(one, role, fill=True, fillColor=style.colour, **look) for one in circles]
    lines = [map_points(network, network.edge_shape(edge)) for edge in mark.edges]
    lines += [map_points(network, network.positions[list(leg)]) for leg in mark.legs]
    layers = line_layers(lines, role, color=style.colour, **style.line)
    # Lines of no length are dots, and one element draws thousands of them at once.
    dots = partial(line_layers, [[at, at] for at in places], smoothFactor=0, pane=style.pane)
    width = style.dots[bisect_left((2, 30, 150, 1500), len(places))]
    if mark.tips:
        layers.append(Call("showStops", list(zip(places, mark.tips, strict=True))))
    if mark.arrows:
        arrows = [map_points(network, ends) for ends in mark.arrows]
        layers.append(Call("showArrows", {"arrows": arrows, "colour": style.colour}))
    if role == "stops":
        layers += dots("stop-rims", color="white", weight=width + 3)
    return layers + dots(role, color=style.colour, weight=width)


def mark_legend(marks: Iterable[Mark], *, detailed: bool = False) -> str:
    return legend_html(
        *(
            (mark.role, f"{mark.label}, {mark.detail}" if detailed and mark.detail else mark.label)
            for mark in marks
            if mark.label
        )
    )


def overlay(network: Network, *layers: folium.MacroElement) -> folium.FeatureGroup:
    group = folium.FeatureGroup(control=False)
    cleared = Call("showStops", []), Call("showArrows", {"arrows": []})
    for layer in (Call("showOneWay", network.directed), *cleared, *layers):
        group.add_child(layer)
    return group


def popularity_layers(network: Network, routes: Sequence[Iterable[int]]) -> list[Any]:
    """Draw each edge as wide as the share of these routes that took it."""
    bands: dict[int, list[int]] = {}
    for edge, count in Counter(edge for route in routes for edge in route).items():
        bands.setdefault(round(SHARE_BANDS * count / len(routes)), []).append(edge)
    return [
        line
        for band, edges in sorted(bands.items())
        for line in edge_layers(
            network,
            edges,
            "found",
            color=colours.ROUTE,
            weight=1.2 + 0.7 * band,
            opacity=0.55 + 0.05 * band,
        )
    ]


def outline_layers(outline: Any) -> list[Any]:
    """Draw the border of an area that is about to be downloaded or cropped to."""
    shape = folium.Polygon(outline)
    return [
        _styled(
            shape,
            "outline",
            color=colours.TARGET,
            weight=2.5,
            dashArray="6 5",
            fill=True,
            fillColor=colours.TARGET,
            fillOpacity=0.07,
        )
    ]


def legend_html(*entries: tuple[str, str]) -> str:
    """Return a legend from (role, label) pairs."""
    items = (
        f'<span style="white-space:nowrap"><span style="display:inline-block;vertical-align:middle;'
        f'margin-right:4px;{STYLES[role].key}"></span>{escape(label)}</span>'
        for role, label in entries
    )
    style = "display:flex;flex-wrap:wrap;gap:0 0.6em;font-size:0.87rem"
    return f'<div class="map-legend" style="{style}">{"".join(items)}</div>'


def edge_layers(network: Network, edges: Iterable[int], role: str, **style: Any) -> list[Any]:
    return line_layers(
        [map_points(network, network.edge_shape(edge)) for edge in edges], role, **style
    )


def line_layers(lines: list[list[list[float]]], role: str, **style: Any) -> list[Any]:
    return [_styled(folium.PolyLine(lines), role, **style)] if lines else []


def _styled(shape: Any, role: str, **style: Any) -> Any:
    # folium's own keywords drop `pane` and `interactive`, and a shape must not swallow a click.
    shape.options.update(style, className=role, interactive=False)
    return shape
