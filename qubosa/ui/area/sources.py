"""Areas that need no outline first: presets and synthetic graphs."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from qubosa import environment
from qubosa.errors import QubosaError
from qubosa.network.catalog import list_areas
from qubosa.network.download import PRESETS, AreaRequest
from qubosa.network.synthetic import MAX_SYNTHETIC_NODES, MAX_SYNTHETIC_WEIGHT
from qubosa.ui.area.loading import start_download, start_loading, start_opening
from qubosa.ui.areas import open_synthetic
from qubosa.ui.polling import redraw_page
from qubosa.ui.text import plain, show_error
from qubosa.ui.visit import Visit
from qubosa.ui.widgets import pressed, remembered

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
    """List what is on disk, then what is not. Return the preset whose outline is wanted, if any.

    What is on disk always comes first: only a failed download shows that there is no internet.
    """
    on_disk = {area.key: area for area in list_areas()}
    patterns = {preset.key: preset.pattern for preset in PRESETS}
    with st.container(gap="xxsmall"):
        st.markdown(":green[**On this computer.** These need no internet.]")
        for key, area in on_disk.items():
            _row(area.title, patterns.get(key, ORIGINS[area.origin])).button(
                "Open", key=f"preset_{key}", on_click=start_opening, args=(visit, area)
            )
        for key, kept in visit.unlisted.items():
            _row(kept.network.name, "Only in this tab").button(
                "Open", key=f"preset_{key}", on_click=visit.use_area, args=(kept,)
            )
    offline, previewed = environment.offline(), None
    title = "These need the internet" + (", and the app is running offline." if offline else ".")
    with st.expander(f"**To download.** {title}", expanded=not offline):
        mode = mode_choice()
        for preset in PRESETS:
            try:
                request = preset.request(mode)
            except QubosaError as error:
                show_error(error)
                continue
            if request.key not in on_disk:
                row = _row(request.title, preset.pattern)
                if row.button("Outline", key=f"outline_{preset.key}", type="tertiary"):
                    previewed = request
                row.button(
                    "Download",
                    key=f"preset_{preset.key}",
                    on_click=start_download,
                    args=(visit, request),
                    disabled=offline,
                )
    return previewed


def _row(title: str, about: str) -> DeltaGenerator:
    row = st.container(horizontal=True, vertical_alignment="center", wrap=False)
    row.markdown(f"**{plain(title)}** &nbsp;:small[:gray[{plain(about)}]]", width="stretch")
    return row


def show_synthetic(visit: Visit) -> None:
    st.caption("A random graph, as in the paper: a tree that joins all nodes, then extra edges.")
    left, right = st.columns(2)
    about = "The paper uses 10, 20, 30 and 40."
    n = left.number_input("Nodes n", 2, MAX_SYNTHETIC_NODES, help=about, **remembered("nodes", 20))
    about = "Below 2 the graph is a tree; at 2 it has one cycle."
    k = right.number_input(
        "Average degree k",
        0.5,
        1000.0,
        step=0.5,
        format="%g",
        help=about,
        **remembered("degree", 3.0),
    )
    about = "Weights are whole numbers. The paper does not give their range."
    lightest, heaviest = (
        column.number_input(label, 0, MAX_SYNTHETIC_WEIGHT, help=about, **remembered(label, usual))
        for column, label, usual in ((left, "Lowest weight", 1), (right, "Highest weight", 10))
    )
    about = "The same seed gives the same graph."
    seed = left.number_input("Graph seed", 0, help=about, **remembered("graph_seed", 0))
    if pressed("Make this graph", key="make_graph", type="primary"):
        start_loading(
            visit, "Making the graph…", lambda job: open_synthetic(n, k, lightest, heaviest, seed)
        )
        redraw_page()
