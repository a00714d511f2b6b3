"""A chart that is updated in place, and so never flickers."""

import json
import time
from collections.abc import Callable
from typing import Any

import streamlit as st

from qubosa.ui.browser_files import browser_component
from qubosa.views.charts import Chart


def show_chart(
    figure: Chart,
    *,
    key: str,
    height: int,
    description: str,
    on_click: Callable[[Any], None] | None = None,
    map_state: dict[str, Any] | None = None,
    streaming: bool = False,
) -> None:
    """Draw a chart in place. `on_click` gets the first `customdata` of the point clicked.

    A `streaming` chart has only lines, states the range of every axis, and can be sent frames.
    """

    def take_click() -> None:
        clicked = st.session_state[key].get("clicked")
        if on_click and clicked and clicked[0] is not None:
            on_click(clicked[0])

    data = {
        "text": _frame_text(figure, map_state, streaming=streaming),
        "height": height,
        "description": description,
        "clickable": on_click is not None,
    }
    callbacks: dict[str, Any] = {"on_clicked_change": take_click} if on_click else {}
    browser_component("live_chart")(key=key, data=data, height=height, **callbacks)


def send_frame(figure: Chart, *, key: str, number: int, map_state: dict[str, Any]) -> None:
    """Change the streaming chart that this run of the script has already shown.

    `number` counts this run's frames. Without a key that comes round again, each frame would be a
    new widget, and Streamlit remembers every widget until the tab closes.
    """
    text = _frame_text(figure, map_state, streaming=True)
    browser_component("next_frame")(key=f"{key}_frame_{number}", data={"key": key, "text": text})


def _frame_text(figure: Chart, map_state: dict[str, Any] | None, *, streaming: bool) -> str:
    """Text, since Streamlit would serialise a dictionary three times a frame."""
    frame = {"figure": figure, "mapState": map_state, "sent": streaming and time.monotonic()}
    return json.dumps(frame, separators=(",", ":"), allow_nan=False)
