"""Switch bits by hand, and watch each term answer."""

from dataclasses import dataclass

import numpy as np
import streamlit as st

from qubosa.arrays import Bits
from qubosa.formatting import format_count, format_number
from qubosa.qubo.model import Qubo
from qubosa.study.anatomy import terms
from qubosa.study.problem import Problem
from qubosa.ui.areas import SMALL_AREA, open_area
from qubosa.ui.chart_view import show_chart
from qubosa.ui.text import plain, show_table
from qubosa.ui.visit import Visit
from qubosa.ui.widgets import mirror
from qubosa.views.qubo_charts import state_chart

MOST_NODES = 40
MOST_EDGES = 80
# On a larger graph, nodes with nothing on are left out of the table.
MOST_NODES_LISTED = 8


@dataclass
class Board:
    # What the bits belong to: a network and two ends.
    owner: tuple[object, ...]
    bits: Bits
    before: Bits

    def set(self, bits: Bits) -> None:
        self.before, self.bits = self.bits, bits

    def flip(self, variable: int) -> None:
        self.set(self.bits ^ (np.arange(len(self.bits)) == variable))


def show_switchboard(visit: Visit, problem: Problem, model: Qubo) -> None:
    network = model.network
    if network.node_count > MOST_NODES or network.edge_count > MOST_EDGES:
        st.info(f"{plain(network.name)} has {model.size:,} bits, too many to switch by hand.")
        st.button(
            "Use a few blocks instead", on_click=lambda: visit.use_area(open_area(SMALL_AREA))
        )
        return
    empty = np.zeros(model.size, np.int8)
    owner = (network.streets.name, model.size, model.source_index, model.target_index)
    if "board" not in st.session_state or st.session_state["board"].owner != owner:
        st.session_state["board"] = Board(owner, empty, empty)
    board: Board = st.session_state["board"]

    picture, sums = st.columns(2, gap="medium")
    with picture:
        st.markdown(
            "**Click a node (circle) or an edge (square, with its cost).** Red is on; "
            "a :violet[purple halo] marks a broken node."
        )
        show_chart(
            state_chart(model, board.bits),
            key="switchboard",
            height=320,
            description="The graph, with the bits that are on",
            on_click=board.flip,
        )
        with st.container(horizontal=True):
            st.button("All off", on_click=board.set, args=(empty,))
            st.button(
                "Shortest route",
                on_click=lambda: board.set(model.encode(problem.shortest.route.nodes)),
            )
        st.multiselect(
            "Bits that are on (for the keyboard)",
            range(model.size),
            format_func=model.variable_name,
            **mirror(
                "bits_on",
                np.flatnonzero(board.bits).tolist(),
                lambda on: board.set(np.isin(range(model.size), on).astype(np.int8)),
            ),
        )
    with sums:
        _show_terms(problem, model, board)


def _show_terms(problem: Problem, model: Qubo, board: Board) -> None:
    state = model.decode(board.bits)
    change = state.energy - model.energy(board.before)
    total = f"**Energy {format_number(state.energy, 4)}**" + (
        f" ({_signed(change)})" if change else ""
    )
    if state.kind == "broken":
        st.error(f"{total}. Broken at {format_count(len(state.broken_nodes), 'node')}.")
    elif state.kind == "loops":
        st.warning(f"{total}. No penalty, yet a stray loop lies beside the route.")
    elif problem.gap(state.cost):
        st.warning(f"{total}. A valid route, but a shorter one exists.")
    else:
        st.success(f"{total}. The shortest route: its energy is its cost.")

    rows = []
    few = model.network.node_count <= MOST_NODES_LISTED
    for term, earlier in zip(terms(model, board.bits), terms(model, board.before), strict=True):
        broken = term.node is not None and state.violations[term.node] > 0
        moved = term.energy - earlier.energy
        if few or term.node is None or broken or moved or board.bits[term.node]:
            name = term.name + (" ✗ broken" if broken else "")
            rows.append(_row(name, term.equation, term.working, term.energy, moved))
    show_table([*rows, _row("Total", "6, 8", "", state.energy, change)])
    st.caption(
        "In each bracket, the first number is the node's own bit and the second counts its edges "
        "that are on. An end wants to be on with one edge. Any other node "
        "wants two edges if it is on, and none if it is off. "
        "We add the 1 at each end, so that a route's energy is its cost. "
        f"λ = {format_number(model.penalty, 4)}."
    )


def _row(name: str, equation: str, working: str, energy: float, change: float) -> dict[str, str]:
    return {
        "Term": name,
        "Paper's Eq.": equation.replace("–", "\u2060–\u2060"),
        "With these bits": working,
        "Value": format_number(energy, 4),
        "Change": _signed(change) if change else "",
    }


def _signed(change: float) -> str:
    return f"{'+' if change > 0 else '−'}{format_number(abs(change), 4)}"
