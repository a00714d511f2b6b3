"""Cutting the open area down to the size that a lesson needs."""

from functools import partial

import numpy as np
import streamlit as st

from qubosa.errors import QubosaError
from qubosa.formatting import format_cost, format_count
from qubosa.network.geometry import EARTH_RADIUS_M, longitude_scale
from qubosa.network.snapping import distances_from
from qubosa.ui.polling import redraw_page
from qubosa.ui.text import show_error
from qubosa.ui.visit import Visit
from qubosa.ui.widgets import pressed, round_numbers, stepped_slider

# The first circle holds about this many nodes: few enough for single flips.
FIRST_NODE_COUNT = 30


def move_crop(visit: Visit, latitude: float, longitude: float) -> None:
    # Rounded, since the circle goes into the link.
    visit.crop = (
        float(f"{latitude:.8g}"),
        float(f"{longitude:.8g}"),
        visit.crop[2] if visit.crop else 0.0,
    )
    visit.crop_moved = bool(visit.crop[2])


def _resize_crop(visit: Visit, radius: float) -> None:
    if visit.crop:
        visit.crop, visit.crop_moved = (*visit.crop[:2], radius), True


def show_crop(visit: Visit) -> list[list[float]]:
    """Draw the controls, and return the outline of the circle."""
    network = visit.area.network
    if visit.crop is None:
        middle = np.median(network.positions, axis=0)
        move_crop(visit, *network.positions[distances_from(network, *middle[::-1]).argmin()][::-1])
    assert visit.crop is not None
    latitude, longitude, radius = visit.crop
    distances = np.sort(distances_from(network, latitude, longitude))
    farthest = float(distances[-1]) or 1.0
    stops = round_numbers(farthest / 100, farthest)
    if not radius:
        wanted = distances[min(FIRST_NODE_COUNT, len(distances) // 2)]
        radius = min(stops, key=lambda stop: abs(stop - wanted))
        visit.crop = (latitude, longitude, radius)

    st.caption("Click the map to move the circle. This needs no internet.")
    stepped_slider(
        "Radius",
        stops,
        radius,
        lambda value: format_cost(value, "m" if network.geographic else ""),
        partial(_resize_crop, visit),
        key="crop_radius",
        help="The largest connected piece inside the circle is kept.",
    )
    try:
        cropped = visit.area.cropped(latitude, longitude, radius)
    except QubosaError as error:
        show_error(error)
    else:
        nodes, edges = cropped.network.node_count, cropped.network.edge_count
        st.markdown(
            f"Keeps **{format_count(nodes, 'node')}** and {format_count(edges, 'edge')}: "
            f"a QUBO of {nodes + edges:,} bits."
        )
        # The second half of a double click must not crop again.
        waits = visit.area.whole is not None and not visit.crop_moved
        if (
            pressed(
                "Crop to this circle",
                key="crop",
                type="primary",
                icon=":material/crop:",
                disabled=waits,
            )
            and not waits
        ):
            visit.use_area(cropped)
            redraw_page()
    if whole := visit.area.whole:
        st.caption(
            "This area is cropped. To crop it further, move the circle or change its radius."
        )
        st.button("Undo the crop", on_click=visit.use_area, args=(whole,), icon=":material/undo:")
    return _circle(latitude, longitude, radius, geographic=network.geographic)


def _circle(
    latitude: float, longitude: float, radius: float, *, geographic: bool
) -> list[list[float]]:
    angles = np.linspace(0, 2 * np.pi, 72, endpoint=False)
    height = np.degrees(radius / EARTH_RADIUS_M) if geographic else radius
    width = height / longitude_scale(latitude) if geographic else radius
    return np.column_stack(
        [latitude + height * np.sin(angles), longitude + width * np.cos(angles)]
    ).tolist()
