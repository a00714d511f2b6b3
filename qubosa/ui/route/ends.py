"""Choosing the two ends without the map."""

import streamlit as st

from qubosa.errors import QubosaError
from qubosa.network.snapping import end_notes, locate
from qubosa.study.pairs import far_pairs
from qubosa.ui.route.playback import RoutePlayback
from qubosa.ui.text import show_error


def show_end_buttons(route: RoutePlayback) -> None:
    # Above the buttons, since on a phone the form has no room for it.
    with st.container():
        if refusal := st.session_state.pop("typed_refusal", None):
            show_error(refusal)
    st.button(
        "Swap",
        on_click=lambda: route.set_ends(route.target, route.source),
        icon=":material/swap_horiz:",
        disabled=route.problem is None,
    )
    st.button("Clear", on_click=route.set_ends, args=(None, None), icon=":material/close:")
    st.button(
        "Random pair",
        on_click=lambda: route.set_ends(*next(far_pairs(route.network, seed=None))),
        icon=":material/shuffle:",
    )
    with st.popover("Type ends", icon=":material/keyboard:"), st.form("typed_ends", border=False):
        form = "A street, a node id, or LAT,LON" if route.network.geographic else "A node id"
        for role in ("Source", "Target"):
            st.text_input(
                role,
                key=f"typed_{role}",
                placeholder=form,
                max_chars=200,
            )
        st.form_submit_button("Use these ends", on_click=_take_typed_ends, args=(route,))


def _take_typed_ends(route: RoutePlayback) -> None:
    """An empty field keeps its end."""
    typed = [st.session_state[f"typed_{role}"].strip() for role in ("Source", "Target")]
    try:
        source, target = (
            locate(route.network, text) if text else node
            for text, node in zip(typed, (route.source, route.target), strict=True)
        )
    except QubosaError as error:
        st.session_state["typed_refusal"] = str(error)
    else:
        ends = (("source", source, target), ("target", target, source))
        for text, (role, node, other) in zip(typed, ends, strict=True):
            if text:
                route.end_notes[node] = end_notes(route.network, role, text, node, other)
        route.set_ends(source, target)
        st.session_state.update(typed_Source="", typed_Target="")
