"""A finished route's figures beside Dijkstra's."""

import streamlit as st

from qubosa.anneal.result import Result
from qubosa.errors import QubosaError
from qubosa.formatting import format_cost, format_count, format_seconds, format_share
from qubosa.qubo.decoding import Decoded
from qubosa.study.route.problem import DIJKSTRA, RouteProblem
from qubosa.study.verdict import ended_elsewhere
from qubosa.ui.text import plain, show_table

# Building Q only to count its entries is not worth a pause.
MOST_VARIABLES_COUNTED = 300_000


def show_figures(problem: RouteProblem, result: Result) -> None:
    solver = "Annealer" if result.plan.method.needs_heat else f"The {result.method} method"
    rows = [(solver, result.decoded, format_seconds(result.seconds))]
    if ended_elsewhere(result):
        rows.append(("Its last state", result.final, ""))
    rows.append(("Dijkstra", problem.shortest.route, format_seconds(problem.shortest.seconds)))
    show_table([_row(problem, *row) for row in rows])
    _show_details(result)


def _row(problem: RouteProblem, solver: str, state: Decoded, seconds: str) -> dict[str, str]:
    network = problem.network
    measure = "Travel time" if network.weight == "travel_time" else "Length"
    return {
        "Solver": solver,
        measure: format_cost(state.cost, network.unit)
        if state.valid
        else problem.describe_state(state),
        "Edges": f"{len(state.edges):,}" if state.valid else "–",
        "Gap": format_share(problem.gap(state.cost)) if state.valid else "–",
        "Energy": format_cost(state.energy, network.unit),
        "Compute time": seconds,
    }


def _show_details(result: Result) -> None:
    text = f"Method {result.plan.label}, seed {result.seed}. {_about_the_model(result)}"
    if (states := result.plan.method.population(result.model)) > 1:
        text += f" It keeps {states:,} states at once: “current” is one, “best” is of them all."
    text += f" Compute time leaves out the slowing down for display. Dijkstra is {DIJKSTRA}, "
    text += "which is plain Python; a compiled Dijkstra is faster than every method here."
    st.caption(plain(text))


def _about_the_model(result: Result) -> str:
    model, network = result.model, result.model.network
    text = f"The QUBO has {model.size:,} variables ({model.variables.describe_variables()})"
    try:
        if model.size <= MOST_VARIABLES_COUNTED:
            text += f" and {model.matrix.nnz:,} non-zero entries"
    except QubosaError:
        text += ", too densely coupled to write out"
    text += f". Best energy {format_cost(result.energy, network.unit)}"
    if result.lower_bound is not None:
        text += f", lower bound {format_cost(result.lower_bound, network.unit)}"
    return f"{text}, in {format_count(result.steps, 'step')}."
