"""The open area: its map, its properties, and what was dropped from it."""

from collections.abc import Callable
from typing import Any
from weakref import WeakKeyDictionary

import streamlit as st

from qubosa.network.catalog import BUNDLED
from qubosa.network.download import AreaRequest
from qubosa.network.model import Network
from qubosa.network.summary import Summary, summarize
from qubosa.study.route.problem import end_marks
from qubosa.ui.areas import open_listed
from qubosa.ui.map_view import show_map
from qubosa.ui.text import plain, show_table
from qubosa.ui.visit import Visit
from qubosa.views.overlays import mark_layers, outline_layers

HEIGHT = 470

_summaries: WeakKeyDictionary[Network, Summary] = WeakKeyDictionary()


def show_area_map(
    visit: Visit, outline: Any = None, on_click: Callable[[float, float], None] | None = None
) -> None:
    """Show the open area, with an outline on it if one is given."""
    network = visit.area.network
    layers = (
        outline_layers(outline)
        if outline
        else mark_layers(network, end_marks(network, visit.route.source, visit.route.target))
    )
    show_map(
        network, layers, key="area_map", height=HEIGHT, shown_as=visit.network, on_click=on_click
    )


def show_request_map(
    visit: Visit, request: AreaRequest | None, on_click: Callable[[float, float], None] | None
) -> None:
    """Show the outline of a download on a world map, which follows it unless it was clicked."""
    network = visit.area.network if visit.network.geographic else open_listed(BUNDLED[0]).network
    clicked = st.session_state.pop("centre_clicked", False)
    if request and not clicked and request.key != st.session_state.get("request_shown"):
        st.session_state["request_bounds"] = [list(corner) for corner in request.bounds]
    st.session_state["request_shown"] = request and request.key
    layers = outline_layers(request.outline) if request else []
    bounds = st.session_state.get("request_bounds")
    show_map(network, layers, key="request_map", height=HEIGHT, on_click=on_click, bounds=bounds)


def show_properties(network: Network) -> None:
    if network not in _summaries:
        _summaries[network] = summarize(network)
    properties, losses = st.columns(2)
    with properties:
        show_table([{"Property": name, "Value": text} for name, text in _summaries[network].rows()])
    with losses:
        show_table(
            [
                {"Dropped": what, "Count": f"{number:,}", "Why": why}
                for what, number, why in network.dropped
            ]
        )
        if not network.dropped:
            st.markdown("Nothing was dropped.")
        if network.streets.credit:
            st.caption(plain(network.streets.credit))
