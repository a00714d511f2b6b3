"""The city's map, beside the place for the player."""

from collections.abc import Sequence
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from qubosa.formatting import format_share
from qubosa.study.drawing import Mark
from qubosa.study.protocol import Problem
from qubosa.ui.map_view import show_map
from qubosa.views import overlays

# lessons.css stretches the map to the window.
HEIGHT = 400


def show_city(
    problem: Problem,
    found: Sequence[Mark] = (),
    legend: Sequence[Mark] = (Mark("annealed", "Annealer"),),
    under: Sequence[Any] = (),
) -> DeltaGenerator:
    network, places, exact = problem.network, problem.place_marks(), problem.reference_marks()
    layers = [*under, *overlays.mark_layers(network, [*exact, *found, *places])]
    map_column, side = st.columns([4, 5])
    with map_column:
        show_map(network, layers, key="lesson_map", height=HEIGHT, live=True)
        st.html(overlays.mark_legend([*places, *exact, *legend]))
    return side


def describe_outcome(problem: Problem, state: Any) -> str:
    """Give a state's gap, or say why it has none."""
    if not state.valid:
        return problem.describe_state(state).capitalize()
    gap = problem.gap(state.cost)
    return f"Gap {format_share(gap)}" if gap else f"The {problem.best_answer}"


def show_reading(heading: str, detail: str, *, after_the_run: bool = False) -> None:
    kind = "reading after-the-run" if after_the_run else "reading"
    st.container(key="lesson_reading").html(f'<p class="{kind}"><b>{heading}</b><br>{detail}</p>')
