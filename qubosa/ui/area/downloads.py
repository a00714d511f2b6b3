"""Choosing what to download: a circle, a box, or a place by name."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from qubosa import environment
from qubosa.errors import QubosaError
from qubosa.formatting import format_number
from qubosa.network.download import (
    DEFAULT_RADIUS_M,
    SEARCH_POLICY,
    SEARCH_POLICY_URL,
    AreaRequest,
    search_places,
)
from qubosa.network.download.presets import QUERETARO
from qubosa.ui.area.loading import start_download
from qubosa.ui.area.sources import mode_choice
from qubosa.ui.polling import redraw_page
from qubosa.ui.text import plain, show_error
from qubosa.ui.visit import Visit
from qubosa.ui.widgets import mirror, pressed, remembered


def take_centre(latitude: float, longitude: float) -> None:
    st.session_state["outline"].update(
        Shape="Circle",
        Latitude=round(latitude, 5),
        Longitude=round(math.remainder(longitude, 360), 5),
    )
    st.session_state["centre_clicked"] = True


def show_coordinates(visit: Visit) -> AreaRequest | None:
    network = visit.network
    home = (
        network.positions.mean(axis=0)
        if network.geographic
        else QUERETARO.boundary.centroid.coords[0]
    )
    longitude, latitude = (round(float(degrees), 4) for degrees in home)
    defaults = {
        "Shape": "Circle",
        "Latitude": latitude,
        "Longitude": longitude,
        "West": longitude - 0.01,
        "East": longitude + 0.01,
        "South": latitude - 0.007,
        "North": latitude + 0.007,
    }
    st.session_state.setdefault("outline", defaults)

    shape = st.radio(
        "Shape", ("Circle", "Box"), horizontal=True, label_visibility="collapsed", **_field("Shape")
    )
    left, right = st.columns(2)
    if shape == "Box":
        south, north = _degrees(left, "South"), _degrees(right, "North")
        west, east = _degrees(left, "West"), _degrees(right, "East")
        mode = mode_choice()
        return _offer(visit, lambda: AreaRequest.in_box(west, south, east, north, mode))
    latitude, longitude = _degrees(left, "Latitude"), _degrees(right, "Longitude")
    st.caption("Type the centre, or click it on the map.")
    radius, mode = _radius_choice(), mode_choice()
    return _offer(visit, lambda: AreaRequest.around(latitude, longitude, radius, mode))


def show_search(visit: Visit) -> AreaRequest | None:
    st.caption(f"{plain(SEARCH_POLICY)} [Read the policy]({SEARCH_POLICY_URL}).")
    allowed = environment.place_search_enabled() or st.checkbox(
        "Search with Nominatim, under that policy", key="search_allowed", persist_state="session"
    )
    with (
        st.form("search", border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        text = st.text_input(
            "Place",
            placeholder="A district or a small town",
            max_chars=200,
            disabled=not allowed,
            key="place",
            persist_state="session",
        )
        asked = st.form_submit_button("Search", disabled=not allowed)
    if asked and allowed:
        st.session_state["matches"] = []
        try:
            with st.spinner("Searching…"):
                st.session_state["matches"] = search_places(text)
        except QubosaError as error:
            show_error(error)
        else:
            if not st.session_state["matches"]:
                st.info(
                    plain(f"No place matches “{text}”. Check the spelling, or add the country.")
                )
    matches = st.session_state.get("matches")
    if not matches:
        return None
    number = st.radio(
        "Matches",
        range(len(matches)),
        format_func=lambda index: plain(f"{matches[index].address} ({matches[index].kind})"),
        **remembered(f"match_{hash(matches[0].address)}", 0, range(len(matches))),
    )
    radius = _radius_choice("For a place that is a point, or too large to take whole.")
    mode = mode_choice()
    return _offer(visit, lambda: matches[number].request(mode, radius))


def _degrees(column: DeltaGenerator, name: str) -> float:
    return column.number_input(name, format="%.5f", step=0.001, **_field(name))


def _field(name: str) -> dict[str, Any]:
    """A click on the map changes these values too, so the widgets only mirror them."""
    outline = st.session_state["outline"]
    return mirror(name, outline[name], partial(outline.__setitem__, name))


def _radius_choice(
    about: str = "1,000 m gives a few hundred nodes in most towns.",
) -> float:
    return float(
        st.number_input(
            "Radius (m)",
            value=int(DEFAULT_RADIUS_M),
            step=100,
            key="radius",
            help=about,
            persist_state="session",
        )
    )


def _offer(visit: Visit, make_request: Callable[[], AreaRequest]) -> AreaRequest | None:
    try:
        request = make_request()
    except QubosaError as error:
        show_error(error)
        return None
    st.caption(plain(f"The outline holds {format_number(request.area_km2, 2)} km². {request.note}"))
    if pressed("Download this area", key="download", type="primary", icon=":material/download:"):
        start_download(visit, request)
        redraw_page()
    return request
