"""The line that says what to do next, and what stands in a run's way."""

import streamlit as st

from qubosa.anneal.methods import method_to_watch
from qubosa.errors import QubosaError
from qubosa.network.streets import NodeId
from qubosa.ui.text import plain, show_error
from qubosa.ui.visit import Visit


def show_status(visit: Visit) -> None:
    # A presentation hides this line, unless it asks for something.
    key = "status" if visit.hint or visit.problem is None else "aside_status"
    with st.container(horizontal=True, vertical_alignment="center", key=key, gap="xsmall"):
        if visit.hint:
            st.markdown(f":orange[:material/info: **{plain(visit.hint)}**]")
        elif visit.source is None:
            st.markdown("**Click the map to place the :green[source].**")
        elif visit.target is None:
            st.markdown(f"From {_place(visit, visit.source)}. **Now click the :blue[target].**")
        else:
            ends = f"from {_place(visit, visit.source)} to {_place(visit, visit.target)}"
            sentence = f"Annealing flips streets on and off, in search of a route {ends}."
            if not visit.method.needs_heat:
                sentence = f"This method searches for a route {ends}, with little use for heat."
            st.markdown(f"{sentence} :gray[Click the map for new ends.]")
            label = "Back to the lessons" if "lesson" in st.session_state else "First lesson"
            st.page_link("pages/lessons.py", label=label, icon=":material/school:")


def show_obstacle(visit: Visit, error: QubosaError) -> None:
    """Say why no run is possible, and offer a method that suits the map if this one does not."""
    if visit.problem is None:
        return
    show_error(error)
    if not visit.method.formulations_for(visit.network):
        other = method_to_watch(visit.network)[0]
        st.button(f"Use {other}", on_click=visit.use_method, args=(other,), type="primary")


def _place(visit: Visit, node: NodeId) -> str:
    """Name a node by a street that meets it, if one has a name."""
    # Two-way, so that a node keeps its name when one-way streets are obeyed.
    network = visit.area.network
    arcs, index = network.arcs, network.index_of(node)
    segments = network.segments[arcs.edges[arcs.starts[index] : arcs.starts[index + 1]]]
    names = (network.streets.street_names[segment] for segment in segments)
    streets = list(dict.fromkeys(filter(None, names)))
    # A typed end has a note. It gets its whole corner, so that the street that was typed shows.
    return plain(
        " & ".join(streets[: 3 if visit.end_notes.get(node) else 1])[:80] or f"node {node}"
    )
