"""A row of buttons that chooses which part of a page is drawn. `st.tabs` would draw them all."""

from collections.abc import Collection

import streamlit as st

from qubosa.ui.text import plain
from qubosa.ui.widgets import kept


def choose_tab(label: str, names: Collection[str], *, key: str) -> str:
    """Return the chosen name, which is kept while the visitor is on other pages."""
    name = st.segmented_control(
        label,
        list(names),
        format_func=plain,
        required=True,
        wrap=True,
        key=kept(key, next(iter(names))),
        label_visibility="collapsed",
        persist_state="session",
    )
    return str(name)
