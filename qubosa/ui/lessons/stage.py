"""The city's map beside a chart, with a dial under the chart and a line that reads the state."""

import time
from collections import deque
from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

import streamlit as st

from qubosa.study.lessons.city import city_problem
from qubosa.ui.browser_files import browser_component
from qubosa.ui.chart_view import show_chart
from qubosa.ui.map_view import show_map
from qubosa.ui.polling import (
    FASTEST_FRAME_SECONDS,
    FULL_RATE_RUNS,
    SLOWEST_FRAME_SECONDS,
    keep_drawing,
    redraw_page,
)
from qubosa.views import overlays
from qubosa.views.charts import Chart
from qubosa.views.lessons.city import keys_html

# lessons.css stretches both to the window.
HEIGHT = 400

# Who was sent a frame and when, across the whole room.
_recent_frames: deque[tuple[int, float]] = deque(maxlen=200)


class Scene(NamedTuple):
    chart: Chart
    map_state: dict[str, Any]
    reading: str
    # The dial's words, and where it stands from 0 to 1. No words, no dial.
    dial: str = ""
    share: float = 0.0


class Show(Protocol):
    """Something that plays on the stage."""

    dial_label: str
    description: str

    @property
    def moving(self) -> bool: ...

    def scene(self) -> Scene:
        """Catch up with the clock, and return what is to be seen."""

    def turn_dial(self, share: float) -> None: ...


def show_stage(show: Show, *more_legend: tuple[str, str]) -> None:
    problem = city_problem()
    network = problem.network
    map_column, chart_column = st.columns([4, 5])
    with map_column:
        layers = overlays.dijkstra_band(problem.shortest.route)
        layers += overlays.end_markers(network, problem.source, problem.target)
        show_map(network, layers, key="lesson_map", height=HEIGHT, live=True)
        ends = ("source", "Source"), ("target", "Target"), ("band", "Shortest")
        st.html(overlays.legend_html(*ends, ("line", "On"), ("fault", "Broken"), *more_legend))
    with chart_column:
        moving = show.moving
        keep_drawing(
            lambda: _draw(show, moving),
            key="lesson",
            moving=moving,
            still_moving=lambda: show.moving,
            least_seconds=_frame_seconds(),
        )


def _draw(show: Show, was_moving: bool) -> None:
    if show.moving and not was_moving:
        redraw_page()  # the dial has woken it, and only the whole page starts the frames
    scene = show.scene()
    _recent_frames.append((id(show), time.monotonic()))
    st.container(key="lesson_reading").html(f'<p class="reading">{scene.reading}</p>')
    with st.container(key="lesson_keys"):
        st.html(keys_html(scene.chart))
    show_chart(
        scene.chart,
        key="lesson_chart",
        height=HEIGHT,
        description=show.description,
        map_state=scene.map_state,
        streaming=was_moving,
    )
    if scene.dial:
        _show_dial(show.dial_label, scene, show.turn_dial)


def _frame_seconds() -> float:
    """Share the frame rate with the other lessons that are playing, as live runs do."""
    since = time.monotonic() - SLOWEST_FRAME_SECONDS
    viewers = {viewer for viewer, drawn in _recent_frames.copy() if drawn > since}
    return min(FASTEST_FRAME_SECONDS * len(viewers) / FULL_RATE_RUNS, SLOWEST_FRAME_SECONDS)


def _show_dial(label: str, scene: Scene, turn: Callable[[float], None]) -> None:
    key = f"dial_{label}"

    def report() -> None:
        if moved := st.session_state[key].get("moved"):
            turn(min(max(float(moved["share"]), 0.0), 1.0))

    data = {"label": label, "reading": scene.dial, "share": scene.share}
    browser_component("dial")(key=key, data=data, on_moved_change=report)
