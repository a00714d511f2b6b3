"""The two components that talk to the browser: a clickable map and a chart that never flickers."""

import json
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import streamlit as st
from streamlit_folium import st_folium

from qubosa import environment
from qubosa.network.model import Network
from qubosa.ui import assets
from qubosa.views.charts import Chart
from qubosa.views.maps import Call, base_map
from qubosa.views.overlays import overlay


def show_map(
    streets: Network,
    layers: Sequence[Any],
    *,
    key: str,
    height: int,
    shown_as: Network | None = None,
    on_click: Callable[[float, float], None] | None = None,
    bounds: list[list[float]] | None = None,
    live: bool = False,
) -> None:
    """Draw `layers` over the streets. The view stays put until `streets` or `bounds` change.

    `shown_as` is the variant of `streets` whose direction rule is drawn. A `live` map also shows
    the `map_state` of the page's chart.
    """
    url = assets.streets_url(streets)
    # st_folium changes the map it is given, so each run needs a fresh one.
    street_map = base_map(streets, tiles=environment.tiles_url(), streets_url=url, bounds=bounds)
    street_map.default_js, street_map.default_css = assets.map_scripts(), assets.map_styles()
    Call("joinApp", {"clickable": on_click is not None, "live": live}).add_to(street_map)

    def take_clicks() -> None:
        for click in st.session_state[key].get("clicks", ()):
            if on_click and click["id"] > st.session_state.get("last_click", 0):
                st.session_state["last_click"] = click["id"]
                on_click(click["lat"], click["lng"])

    st_folium(
        street_map,
        key=key,
        height=height,
        use_container_width=True,
        returned_objects=[],
        feature_group_to_add=overlay(shown_as or streets, *layers),
        on_change=take_clicks,
        render=False,
    )


def show_chart(
    figure: Chart,
    *,
    key: str,
    height: int,
    description: str,
    on_click: Callable[[Any], None] | None = None,
    map_state: dict[str, Any] | None = None,
) -> None:
    """Draw a chart in place. `on_click` gets the first `customdata` of the point clicked."""

    def take_click() -> None:
        clicked = st.session_state[key].get("clicked")
        if on_click and clicked and clicked[0] is not None:
            on_click(clicked[0])

    data = {
        "figure": figure,
        "height": height,
        "description": description,
        "clickable": on_click is not None,
        "mapState": map_state,
        "plotlyUrl": assets.plotly_url(),
    }
    callbacks: dict[str, Any] = {"on_clicked_change": take_click} if on_click else {}
    # As text, since Streamlit would serialise a dictionary three times a frame.
    text = json.dumps(data, separators=(",", ":"), allow_nan=False)
    browser_component("live_chart")(key=key, data={"text": text}, height=height, **callbacks)


@cache
def browser_component(name: str) -> Any:
    script = (assets.BROWSER_FOLDER / f"{name}.js").read_text("utf-8")
    return st.components.v2.component(name, js=script, isolate_styles=False)
