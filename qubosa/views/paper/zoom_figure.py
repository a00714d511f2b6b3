"""Figure 2a: the zoom from the country to the state to the streets."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import ConnectionPatch, Rectangle

from qubosa.arrays import Floats
from qubosa.errors import NetworkError
from qubosa.network.model import Network
from qubosa.views.colours import ROUTE
from qubosa.views.paper.canvas import (
    MARGIN,
    MUTED,
    WIDTH,
    add_panel,
    new_figure,
    shrink_to_fit,
    write,
    write_credit,
    write_title,
)
from qubosa.views.paper.drawing import (
    area_name,
    box_of,
    draw_nodes,
    draw_scale_bar,
    draw_streets,
    network_box,
    show_box,
)
from qubosa.views.paper.outlines import OUTLINES_CREDIT, Region, countries, overlaps, region_at
from qubosa.views.paper.street_figures import HEIGHT

SEA, ABROAD, HOME, CHOSEN, BORDER = "#dcebf5", "#dcdcd5", "#fffdf6", "#f8dc9c", "#9a9a94"
# Longitudes are counted from the place's own: all 360° would be too small to read.
WORLD = np.array([-65.0, -60.0, 65.0, 84.0])
# In inches: a row of outline maps stands above the streets.
ROW, STREETS, GUTTER, HEADING, FOOT = 2.3, 2.86, 0.14, 0.3, 0.28
SMALLEST_FRAME = 0.05
# In degrees. An island farther than this from the rest does not widen the view.
ISLAND_REACH = 3.0
LEAST_VIEW = 0.3


class Step(NamedTuple):
    heading: str
    box: Floats
    highlighted: Region | None
    # Too wide for any one scale to hold.
    wide: bool = False


def why_no_zoom(network: Network) -> str | None:
    """Return the reason why this network has no Figure 2a, or None if it has one."""
    if network.geographic:
        return None
    has = "no coordinates" if network.space_points is None else "positions on a plain canvas only"
    return f"{network.name} has {has}, so it cannot be placed on a map of the world."


def zoom_figure(network: Network) -> Figure:
    """Zoom by country and state; where no states are on file, by world, country, surroundings."""
    if reason := why_no_zoom(network):
        raise NetworkError(reason)
    area = network_box(network)
    # A network may run past the 180th meridian; outlines are looked up on this side of it.
    turn = 360 * np.round((area[0] + area[2]) / 720)
    place = area - (turn, 0, turn, 0)
    middle = (place[:2] + place[2:]) / 2
    country = region_at(countries(), middle)
    steps = _steps(country, place)

    figure = new_figure(HEIGHT)
    write_title(figure, "Figure 2a. Where the network lies")
    write_credit(figure, OUTLINES_CREDIT, network.streets.credit)
    across = WIDTH - 2 * MARGIN
    width = (across + GUTTER) / len(steps) - GUTTER
    panels = []
    for number, step in enumerate(steps):
        left = MARGIN + number * (width + GUTTER)
        axes = _framed(figure, f"{number + 1}. {step.heading}", left, FOOT + STREETS, width, ROW)
        panels.append((axes, _draw_outlines(axes, step, country)))
    for (axes, view), (_, next_view) in pairwise(panels):
        _mark_view(axes, view, next_view, middle)

    heading = f"{len(steps) + 1}. {area_name(network)}"
    streets = _framed(figure, heading, MARGIN, FOOT, across, STREETS)
    draw_scale_bar(streets, show_box(streets, area, geographic=True, margin=0.03))
    draw_streets(streets, network, colour=MUTED, weight=0.6)
    _point_down(figure, panels[-1][0], middle, streets)
    return figure


def _mark_view(axes: Axes, view: Floats, next_view: Floats, place: Floats) -> None:
    """Frame what the next panel shows, or put a dot where a frame would be too small to see."""
    across, up = next_view[2:] - next_view[:2]
    if across < SMALLEST_FRAME * (view[2] - view[0]):
        _draw_dot(axes, place)
    else:
        corner = (next_view[0], next_view[1])
        axes.add_patch(Rectangle(corner, across, up, fill=False, color=ROUTE, linewidth=1.3))


def _point_down(figure: Figure, axes: Axes, place: Floats, below: Axes) -> None:
    _draw_dot(axes, place)
    start = (place[0], place[1])
    end = (axes.transData + below.transAxes.inverted()).transform(start)[0], 1.0
    style: dict[str, Any] = {"arrowstyle": "-|>", "color": ROUTE, "mutation_scale": 14}
    figure.add_artist(ConnectionPatch(start, end, axes.transData, below.transAxes, **style))


def _draw_dot(axes: Axes, place: Floats) -> None:
    draw_nodes(axes, place[None], ROUTE, 8, markeredgecolor="white", markeredgewidth=1)


def _steps(country: Region | None, place: Floats) -> list[Step]:
    world = Step("The world", WORLD + np.array([place[0], 0, place[0], 0]), country, wide=True)
    if country is None:
        return [world, Step("Surroundings", _at_least(place, 40), None)]
    whole = _main_box(country, place)
    if state := region_at(country.states, (place[:2] + place[2:]) / 2):
        return [Step(country.name, whole, state), Step(state.name, _main_box(state, place), state)]
    span = float(np.clip((whole[3] - whole[1]) / 5, LEAST_VIEW / 2, 3))
    return [
        world,
        Step(country.name, whole, country),
        Step("Surroundings", _at_least(place, span), country),
    ]


def _main_box(region: Region, place: Floats) -> Floats:
    """Return a box around the place, the region's mainland, and the islands that lead up to it."""
    boxes = region.boxes_around(place[0])
    reach = ISLAND_REACH * np.array([-1, -1, 1, 1])
    held = np.arange(len(boxes)) == 0
    while True:
        box = box_of(boxes[held].reshape(-1, 2))
        near = overlaps(boxes, box + reach)
        if (near == held).all():
            return _at_least(box_of(np.concatenate([box, place]).reshape(-1, 2)), LEAST_VIEW)
        held = near


def _at_least(box: Floats, degrees: float) -> Floats:
    growth = np.maximum(degrees - (box[2:] - box[:2]), 0) / 2
    return box + np.concatenate([-growth, growth])


def _framed(
    figure: Figure, heading: str, left: float, bottom: float, width: float, height: float
) -> Axes:
    shrink_to_fit(write(figure, left, bottom + height - HEADING + 0.06, heading, size=11), width)
    axes = add_panel(figure, left, bottom, width, height - HEADING)
    axes.spines[:].set(visible=True, color=MUTED)
    return axes


def _draw_outlines(axes: Axes, step: Step, country: Region | None) -> Floats:
    view = show_box(axes, step.box, geographic=not step.wide, margin=0 if step.wide else 0.08)
    axes.set_facecolor(SEA)
    home = () if country is None else country.states or (country,)
    layers = (
        ([other for other in countries() if other is not country], ABROAD),
        (home, HOME),
        ([step.highlighted] if step.highlighted else [], CHOSEN),
    )
    for regions, colour in layers:
        rings = [ring for region in regions for ring in region.rings_in(view)]
        width = 0.15 if step.wide else 0.8 if colour == CHOSEN else 0.4
        border = MUTED if colour == CHOSEN else BORDER
        axes.add_collection(
            PolyCollection(rings, facecolor=colour, edgecolor=border, linewidth=width),
            autolim=False,
        )
    if not step.wide:
        draw_scale_bar(axes, view)
    return view
