"""The line that says what to do next, and what stands in a run's way."""

import streamlit as st

from qubosa.anneal.plan import Plan
from qubosa.errors import QubosaError
from qubosa.network.model import Network
from qubosa.network.streets import NodeId
from qubosa.study.lessons import LESSONS
from qubosa.ui.lessons import show_lesson
from qubosa.ui.text import plain, show_error
from qubosa.ui.visit import Visit

# Above this many nodes, multiplier is far quicker than the other methods, and surer.
LARGE_NETWORK = 1000


def show_status(visit: Visit, outcome: Plan | QubosaError) -> None:
    # Two-way, so that a node keeps its name when one-way streets are obeyed.
    network = visit.area.network
    with st.container(horizontal=True, vertical_alignment="center"):
        if visit.hint:
            st.markdown(f":orange[:material/info: **{plain(visit.hint)}**]")
        elif visit.source is None:
            st.markdown("**Click the map to place the :green[source].**")
        elif visit.target is None:
            st.markdown(f"From {_place(network, visit.source)}. **Now click the :blue[target].**")
        elif isinstance(outcome, QubosaError):
            show_error(outcome)
        elif visit.lesson:
            show_lesson(visit, LESSONS[visit.lesson])
            return
        else:
            ends = f"From {_place(network, visit.source)} to {_place(network, visit.target)}."
            st.markdown(f"{ends} :gray[Click the map for new ends.]")
        if not visit.method.proves and (
            visit.network.directed or network.node_count > LARGE_NETWORK
        ):
            reason = (
                "one-way streets" if visit.network.directed else f"{network.node_count:,} nodes"
            )
            st.button(
                f"Use multiplier: it suits {reason}",
                on_click=visit.use_method,
                args=("multiplier",),
                type="tertiary",
                icon=":material/lightbulb:",
            )


def _place(network: Network, node: NodeId) -> str:
    """Name a node by a street that meets it, if one has a name."""
    arcs, index = network.arcs, network.index_of(node)
    segments = network.segments[arcs.edges[arcs.starts[index] : arcs.starts[index + 1]]]
    names = (network.streets.street_names[segment] for segment in segments)
    return plain(next(filter(None, names), f"node {node}")[:60])
