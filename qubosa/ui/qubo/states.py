"""Every state of a tiny QUBO, and the λ at which the lowest becomes a route."""

import streamlit as st

from qubosa.formatting import format_number
from qubosa.qubo.model import Qubo
from qubosa.study.anatomy import landscape
from qubosa.study.route.problem import RouteProblem
from qubosa.ui.chart_view import show_chart
from qubosa.ui.qubo.examples import HIGHEST_PENALTY
from qubosa.ui.switchboard import show_picture
from qubosa.views.qubo_charts import crossing_chart, spectrum_chart
from qubosa.views.switchboard import graph_svg


def show_states(problem: RouteProblem, model: Qubo) -> None:
    states = landscape(model)
    energies = states.costs + model.penalty * states.violations
    lowest = energies == energies.min()
    routes_win, broken_win = (
        bool((lowest & side).any()) for side in (states.violations == 0, states.violations > 0)
    )
    energy, half = format_number(energies.min()), format_number(problem.optimum / 2)
    verdict = st.container(key="large_words")
    if routes_win and broken_win:
        verdict.warning(
            f"**A tie.** At λ = {half}, half the cost of the shortest route, that route and a "
            f"broken state both have energy {energy}."
        )
    elif routes_win:
        verdict.success(
            f"**At λ = {model.penalty:g}, the lowest state is the shortest route**, with energy "
            f"{energy}. Slide λ below {half}, half of that, and see what takes its place."
        )
    else:
        verdict.error(
            f"**The lowest state is broken:** no edge is on, and its energy is 2λ = {energy}. No "
            f"solver can mend that. Slide λ above {half}."
        )

    spectrum, crossing, picture = st.columns([4, 4, 3], gap="medium")
    with spectrum:
        st.markdown("A **state** is one way to set all the bits. Each is a mark here.")
        figure = spectrum_chart(model, states, problem.optimum)
        show_chart(figure, key="spectrum", height=390, description="The energy of every state")
    with crossing:
        st.markdown("Each line is a state. Only broken ones rise with λ.")
        figure = crossing_chart(states, problem.optimum, model.penalty, HIGHEST_PENALTY)
        show_chart(figure, key="crossing", height=390, description="Low energies against λ")
    with picture:
        st.markdown("A state with the lowest energy. Red is on.")
        show_picture(graph_svg(model, states.states[energies.argmin()]), key="lowest")
