"""What a finished run means: the verdict, and its figures beside Dijkstra's."""

import streamlit as st

from qubosa.anneal.plan import Plan
from qubosa.anneal.result import Result
from qubosa.errors import QubosaError
from qubosa.formatting import format_cost, format_count, format_number, format_seconds
from qubosa.study.problem import DIJKSTRA, Problem
from qubosa.study.verdict import judge
from qubosa.ui.text import plain, show_table

# Building Q only to count its entries is not worth a pause.
MOST_VARIABLES_COUNTED = 300_000


def show_verdict(problem: Problem, result: Result, next_run: Plan | QubosaError) -> None:
    verdict = judge(problem, result)
    text = f"**{plain(verdict.headline)}** {plain(verdict.explanation)} {plain(verdict.advice)}"
    if not isinstance(next_run, Plan) or next_run.settings != result.plan.settings:
        st.info(
            f"*From earlier settings; press Anneal to try the new ones.* {text}",
            icon=":material/history:",
        )
    elif verdict.outcome == "optimal":
        st.success(text, icon=":material/check_circle:")
    elif verdict.outcome == "longer":
        st.warning(text, icon=":material/trending_up:")
    else:
        st.error(text, icon=":material/link_off:")


def show_figures(problem: Problem, result: Result) -> None:
    network, shortest = problem.network, problem.shortest
    measure = "Travel time" if network.weight == "travel_time" else "Length"
    failure = "route + loops" if result.decoded.kind == "loops" else "no route"
    annealed = {
        "Solver": "Annealer",
        measure: format_cost(result.cost, network.unit) if result.valid else failure,
        "Edges": f"{len(result.decoded.edges):,}" if result.valid else "–",
        "Gap": _gap(problem, result),
        "Compute time": format_seconds(result.seconds),
    }
    exact = (
        "Dijkstra",
        format_cost(problem.optimum, network.unit),
        f"{len(shortest.route.edges):,}",
        "0%",
        format_seconds(shortest.seconds),
    )
    show_table([annealed, dict(zip(annealed, exact, strict=True))])


def show_details(result: Result) -> None:
    text = f"Method {result.plan.label}, seed {result.seed}. {_about_the_model(result)}"
    if (routes := result.plan.method.population(result.model.network)) > 1:
        text += f" It anneals {routes:,} routes together: “current” is one, “best” is of them all."
    text += f" Compute time leaves out the slowing down for display; Dijkstra is {DIJKSTRA}."
    st.caption(plain(text))


def _gap(problem: Problem, result: Result) -> str:
    return f"{format_number(100 * problem.gap(result.cost), 2)}%" if result.valid else "–"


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
