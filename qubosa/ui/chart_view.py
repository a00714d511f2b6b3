"""A chart that is updated in place, and so never flickers."""

import json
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
    file_name: str = "",
) -> None:
    """Draw a chart in place. `on_click` gets the first `customdata` of the point clicked.

    With a `file_name`, it can be downloaded.
    """

    def take_click() -> None:
        clicked = st.session_state[key].get("clicked")
        if on_click and clicked and clicked[0] is not None:
            on_click(clicked[0])

    data = {
        "text": as_text(figure),
        "height": height,
        "description": description,
        "clickable": on_click is not None,
    }
    callbacks: dict[str, Any] = {"on_clicked_change": take_click} if on_click else {}
    browser_component("live_chart", "plotting")(key=key, data=data, height=height, **callbacks)
    if file_name:
        browser_component("chart_files")(
            key=f"files_of_{key}", data={"chart": key, "name": file_name}
        )


def as_text(value: object) -> str:
    """Return JSON, since Streamlit would serialise a dictionary three times."""
    return json.dumps(value, separators=(",", ":"), allow_nan=False)
