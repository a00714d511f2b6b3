"""What a finished run means: the verdict, and its figures beside Dijkstra's."""

import streamlit as st

from qubosa.anneal.plan import Plan
from qubosa.anneal.result import Result
from qubosa.errors import QubosaError
from qubosa.formatting import format_cost, format_count, format_number, format_seconds
from qubosa.qubo.decoding import Decoded
from qubosa.study.diagnosis import Remedy
from qubosa.study.problem import DIJKSTRA, Problem
from qubosa.study.verdict import IN_PASSING, ended_elsewhere, judge
from qubosa.ui.text import plain, show_table
from qubosa.ui.visit import Visit

# Building Q only to count its entries is not worth a pause.
MOST_VARIABLES_COUNTED = 300_000


def show_verdict(visit: Visit, problem: Problem, result: Result, next_run: Plan) -> None:
    verdict = judge(problem, result)
    text = f"**{plain(verdict.headline)}** {plain(verdict.explanation)} {plain(verdict.advice)}"
    if visit.notes:
        text += " *This rests on the notes below.*"
    if next_run.settings != result.plan.settings:
        st.info(f"*From earlier settings; press Anneal to try the new ones.* {text}")
        return
    if verdict.outcome == "optimal" and verdict.headline != IN_PASSING:
        st.success(text, icon=":material/check_circle:")
    elif verdict.outcome in ("optimal", "longer"):
        st.warning(text, icon=":material/trending_up:")
    else:
        st.error(text, icon=":material/link_off:")
    if remedy := verdict.remedy:
        st.button(
            plain(remedy.label), on_click=_follow, args=(visit, remedy), icon=":material/build:"
        )


def _follow(visit: Visit, remedy: Remedy) -> None:
    visit.settings, visit.set_aside = remedy.apply(visit.settings), None
    visit.anneal()


def show_notes(visit: Visit) -> None:
    if visit.notes:
        points = "".join(f"\n- {plain(note)}" for note in visit.notes)
        st.warning(f"**Notes on these streets and ends**{points}", icon=":material/info:")


def show_figures(problem: Problem, result: Result) -> None:
    solver = "Annealer" if result.plan.method.needs_heat else f"The {result.method} method"
    rows = [(solver, result.decoded, format_seconds(result.seconds))]
    if ended_elsewhere(result):
        rows.append(("Its last state", result.final, ""))
    rows.append(("Dijkstra", problem.shortest.route, format_seconds(problem.shortest.seconds)))
    show_table([_row(problem, *row) for row in rows])


def _row(problem: Problem, solver: str, state: Decoded, seconds: str) -> dict[str, str]:
    network = problem.network
    measure = "Travel time" if network.weight == "travel_time" else "Length"
    failure = "route + loops" if state.kind == "loops" else "no route"
    return {
        "Solver": solver,
        measure: format_cost(state.cost, network.unit) if state.valid else failure,
        "Edges": f"{len(state.edges):,}" if state.valid else "–",
        "Gap": f"{format_number(100 * problem.gap(state.cost), 2)}%" if state.valid else "–",
        "Energy": format_cost(state.energy, network.unit),
        "Compute time": seconds,
    }


def show_details(result: Result) -> None:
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
