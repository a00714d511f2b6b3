"""Switch bits by hand, and watch each term answer: in the first lesson, and on the QUBO page."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from qubosa.arrays import Bits
from qubosa.qubo.model import Qubo
from qubosa.study.route.problem import RouteProblem
from qubosa.study.route.verdict import describe_state
from qubosa.ui.browser_files import BROWSER_FOLDER, browser_component
from qubosa.ui.widgets import tab_memory
from qubosa.views.switchboard import formula_html, graph_svg

LEGEND = (
    "Click a circle (a <b>node</b>) or a box (a street, or <b>edge</b>, with its length). "
    "Red is on. A purple ring marks a <b>broken</b> node: one that pays a penalty."
)


@dataclass
class Board:
    bits: Bits
    before: Bits

    def set(self, bits: Bits) -> None:
        self.before, self.bits = self.bits, bits


def show_picture(html: str, *, key: str, on_pick: Callable[[int], None] = lambda _: None) -> None:
    """Show markup of our own, such as a `graph_svg`. `on_pick` gets each `data-pick` clicked."""
    memory = st.session_state

    def take_picks() -> None:
        for pick in memory[key].get("picks") or ():
            if pick["id"] > memory.get("picked", 0):
                memory["picked"] = pick["id"]
                on_pick(pick["part"])

    st.html(BROWSER_FOLDER / "picture.css")
    data = {"html": html, "picked": memory.get("picked", 0)}
    browser_component("picture")(key=key, data=data, on_picks_change=take_picks)


def show_switchboard(
    problem: RouteProblem, model: Qubo, controls: DeltaGenerator, *, lesson: bool = False
) -> None:
    """Draw the switches here and their buttons in `controls`. A lesson keeps its answer hidden."""
    empty = np.zeros(model.size, np.int8)
    owner = lesson, model.network.streets.name, model.size, model.source_index, model.target_index
    board: Board = tab_memory().setdefault("boards", {}).setdefault(owner, Board(empty, empty))

    def flip(variable: int) -> None:
        board.set(board.bits ^ (np.arange(model.size) == variable))

    controls.button("All off", on_click=board.set, args=(empty,), disabled=not board.bits.any())
    if not lesson:
        route = model.encode(problem.shortest.route.nodes)
        controls.button("Shortest route", on_click=board.set, args=(route,))
    reading = describe_state(problem, model.decode(board.bits))
    unit = "m" if lesson else model.network.unit
    legend = LEGEND if unit == "m" else LEGEND.replace("length", "cost")
    if not lesson:
        legend = f"<b>Which bits give the lowest energy?</b> {legend}"
    html = (
        f'<div>{graph_svg(model, board.bits, switches=True)}<p class="reading">{legend}</p></div>'
        + formula_html(model, board.bits, board.before, reading, unit=unit, detailed=not lesson)
    )
    show_picture(html, key="switches", on_pick=flip)
