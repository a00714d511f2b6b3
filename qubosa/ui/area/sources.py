"""Areas that need no outline first: presets and synthetic graphs."""

import streamlit as st

from qubosa.errors import QubosaError
from qubosa.network.area import Area
from qubosa.network.catalog import list_areas
from qubosa.network.download import PRESETS, AreaRequest
from qubosa.network.synthetic import MAX_SYNTHETIC_NODES, MAX_SYNTHETIC_WEIGHT
from qubosa.ui.area.loading import start_download, start_loading, start_opening
from qubosa.ui.areas import open_synthetic
from qubosa.ui.text import plain, show_error
from qubosa.ui.visit import Visit

MODE_NAMES = {"drive": "Drive", "walk": "Walk", "bike": "Bike"}
ORIGINS = {
    "bundled": "Comes with qubosa",
    "download": "Downloaded earlier",
    "folder": "From the areas folder",
}


def mode_choice() -> str:
    mode = st.segmented_control(
        "Streets for",
        MODE_NAMES,
        format_func=MODE_NAMES.__getitem__,
        default="drive",
        required=True,
        key="mode",
        persist_state="session",
        help="Walking networks have several times as many nodes as driving networks.",
    )
    return str(mode)


def show_presets(visit: Visit) -> AreaRequest | None:
    """List the presets and what is on disk. Return the preset whose outline is wanted, if any."""
    mode = mode_choice()
    on_disk = {area.key: area for area in list_areas()}
    previewed = None
    with st.container(gap="xxsmall"):
        for preset in PRESETS:
            try:
                request = preset.request(mode)
            except QubosaError as error:
                show_error(error)
                continue
            if area := on_disk.pop(request.key, None):
                _on_disk_row(visit, area, preset.pattern)
                continue
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                st.markdown(_title(request.title, preset.pattern), width="stretch")
                if st.button("Outline", key=f"outline_{preset.key}", type="tertiary"):
                    previewed = request
                st.button(
                    "Download",
                    key=f"preset_{preset.key}",
                    on_click=start_download,
                    args=(visit, request),
                    width=100,
                )
        for area in on_disk.values():
            _on_disk_row(visit, area, ORIGINS[area.origin])
    return previewed


def _on_disk_row(visit: Visit, area: Area, about: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.markdown(_title(area.title, about), width="stretch")
        st.badge("offline", icon=":material/check:", color="green", help="It needs no internet.")
        st.button(
            "Open", key=f"preset_{area.key}", on_click=start_opening, args=(visit, area), width=100
        )


def _title(title: str, about: str) -> str:
    return f"**{plain(title)}** &nbsp;:small[:gray[{plain(about)}]]"


def show_synthetic(visit: Visit) -> None:
    st.caption("The paper's Algorithm A1: a random spanning tree, then random extra edges.")
    left, right = st.columns(2)
    n = left.number_input(
        "Nodes n", 2, MAX_SYNTHETIC_NODES, 20, help="The paper uses 10, 20, 30 and 40."
    )
    k = right.number_input(
        "Average degree k",
        0.5,
        1000.0,
        3.0,
        0.5,
        "%g",
        help="Below 2 the graph is a tree; at 2 it has one cycle.",
    )
    lightest = left.number_input(
        "Lowest weight", 0, MAX_SYNTHETIC_WEIGHT, 1, help="Weights are whole numbers."
    )
    heaviest = right.number_input(
        "Highest weight", 0, MAX_SYNTHETIC_WEIGHT, 10, help="The paper does not give its range."
    )
    seed = left.number_input("Graph seed", 0, value=0, help="The same seed gives the same graph.")
    st.button(
        "Make this graph",
        type="primary",
        on_click=start_loading,
        args=(
            visit,
            "Making the graph…",
            lambda job: open_synthetic(n, k, lightest, heaviest, seed),
        ),
    )
