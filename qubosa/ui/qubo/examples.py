"""Which QUBO the page takes apart."""

from functools import cache, lru_cache

import streamlit as st

from qubosa.qubo.model import Qubo, build_qubo
from qubosa.study.anatomy import five_node_problem, with_short_names
from qubosa.study.route.problem import RouteProblem
from qubosa.ui.text import plain
from qubosa.ui.visit import Visit
from qubosa.ui.widgets import kept

FIVE_NODES = "Five nodes"
HIGHEST_PENALTY = 10.0
# The largest graph whose bits are drawn as switches.
MOST_NODES, MOST_EDGES = 40, 80

_five_nodes = cache(five_node_problem)
_with_short_names = lru_cache(maxsize=64)(with_short_names)


def five_node_model() -> tuple[RouteProblem, Qubo]:
    """Draw the λ slider, and return the five-node QUBO at that λ."""
    penalty = st.slider(
        "λ, penalty",
        0.5,
        HIGHEST_PENALTY,
        step=0.5,
        format="%.1f",
        key=kept("tiny_penalty", 5.0),
        persist_state="session",
        help="The energy that a broken node adds. The shortest route here costs 8.",
    )
    problem = _five_nodes()
    return problem, build_qubo(problem.network, problem.source, problem.target, penalty)


def choose_model(visit: Visit) -> tuple[RouteProblem, Qubo]:
    """Offer the five nodes and the open area."""
    choice = st.radio(
        "Graph",
        (FIVE_NODES, "The open area"),
        horizontal=True,
        key=kept("qubo_graph"),
        label_visibility="collapsed",
        persist_state="session",
    )
    if choice == FIVE_NODES:
        return five_node_model()
    problem = visit.route.two_way_problem()
    if visit.network.directed:
        st.caption("Streets are two-way here, as in the paper.")
    if problem.network.node_count <= MOST_NODES:
        problem = _with_short_names(problem)
    return problem, build_qubo(
        problem.network, problem.source, problem.target, visit.route.settings.penalty
    )


def is_switchable(model: Qubo) -> bool:
    return model.network.node_count <= MOST_NODES and model.network.edge_count <= MOST_EDGES


def offer_small_area(visit: Visit, model: Qubo) -> None:
    st.info(f"{plain(model.network.name)} has {model.size:,} bits, too many to switch by hand.")
    st.button("Use a few blocks instead", on_click=visit.use_small_area)
