"""Choose the streets: a preset, a download, a file, a crop or a synthetic graph."""

from functools import partial

import streamlit as st

from qubosa import environment
from qubosa.formatting import format_count
from qubosa.ui.area import STYLE
from qubosa.ui.area.cropping import move_crop, show_crop
from qubosa.ui.area.downloads import show_coordinates, show_search, take_centre
from qubosa.ui.area.preview import show_area_map, show_properties, show_request_map
from qubosa.ui.area.sources import show_presets, show_synthetic
from qubosa.ui.area.upload import show_upload
from qubosa.ui.navigation import PROBLEM_PAGES
from qubosa.ui.shell import open_page
from qubosa.ui.tabs import choose_tab
from qubosa.ui.text import plain

LOCAL, ONLINE = ("File", "Crop", "Synthetic"), ("Coordinates", "Place name")

visit = open_page(kind=None)
st.html(STYLE)
sources = ("Presets", *(LOCAL + ONLINE if environment.offline() else ONLINE + LOCAL))

choice_column, map_column = st.columns(2, gap="medium")
with choice_column:
    source = choose_tab("Where from", sources, key="area_source")
    request, circle = None, None
    if source in ONLINE and environment.offline():
        st.info("The app is running offline, so it cannot search or download. Try the presets.")
    if source == "Presets":
        request = show_presets(visit)
    elif source == "Coordinates":
        request = show_coordinates(visit)
    elif source == "Place name":
        request = show_search(visit)
    elif source == "File":
        show_upload(visit)
    elif source == "Crop":
        circle = show_crop(visit)
    else:
        show_synthetic(visit)

with map_column:
    network = visit.network
    with st.container(horizontal=True, vertical_alignment="center"):
        nodes = format_count(network.node_count, "node")
        st.markdown(f"Open now: **{plain(network.name)}**, {nodes}", width="stretch")
        label = f"{visit.playback.page} on it"
        st.page_link(PROBLEM_PAGES[visit.kind], label=label, icon=":material/route:")
    with st.container():
        for note in network.notes:
            st.info(plain(note))
    if request or source == "Coordinates":
        show_request_map(visit, request, take_centre if source == "Coordinates" else None)
    else:
        show_area_map(visit, circle, partial(move_crop, visit) if circle else None)

show_properties(visit.network)
