"""A tab's choices and results on the Paper, Quantum and QUBO pages, which outlive a refresh."""

import time
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import streamlit as st

from qubosa.ui.polling import REDRAWING

TABS_KEPT = 100


def wait_for_memory() -> None:
    """End this drawing of the page unless the browser has said which tab it is."""

    def take() -> None:
        token = str(st.session_state["unseen_memory"].get("token"))[:64]
        st.session_state.update({"tab_memory": _memory_of(token), REDRAWING: True})

    # Always there, so that the rest of the page keeps its place.
    with st.container(key="unseen_asking"):
        if "tab_memory" not in st.session_state:
            # `asked` differs each time, so the browser answers again if an answer was lost.
            data = {"asked": time.monotonic()}
            _token_component()(key="unseen_memory", data=data, on_token_change=take)
            st.stop()


def tab_memory() -> dict[str, Any]:
    memory: dict[str, Any] = st.session_state["tab_memory"]
    return memory


def kept(key: str, first: object = None) -> str:
    """Return the key, whose value in the session is now saved, or brought back after a refresh."""
    if key in st.session_state:
        tab_memory()[key] = st.session_state[key]
    elif (value := tab_memory().get(key, first)) is not None:
        st.session_state[key] = value
    return key


@cache
def _token_component() -> Any:
    script = Path(__file__).with_suffix(".js").read_text("utf-8")
    return st.components.v2.component("tab_memory", js=script)


@lru_cache(maxsize=TABS_KEPT)
def _memory_of(token: str) -> dict[str, Any]:
    return {}
