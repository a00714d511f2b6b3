"""See inside the QUBO: its terms, its matrix, all of its states, and other ways to write it."""

import streamlit as st

from qubosa.errors import QubosaError
from qubosa.ui.qubo import STYLE
from qubosa.ui.qubo.examples import choose_model, five_node_model, is_switchable, offer_small_area
from qubosa.ui.qubo.formulations import show_formulations
from qubosa.ui.qubo.matrix import show_matrix
from qubosa.ui.qubo.states import show_states
from qubosa.ui.shell import open_page
from qubosa.ui.switchboard import show_switchboard
from qubosa.ui.tabs import choose_tab
from qubosa.ui.text import show_error
from qubosa.ui.widgets import kept

STEPS = ("1. Switch bits", "2. The matrix", "3. All states", "4. Other formulations")

visit = open_page()
st.html(STYLE)
try:
    bar = st.container(horizontal=True, vertical_alignment="center", key="qubo_bar")
    with bar:
        step = choose_tab("Step", STEPS, key="qubo_step")
        problem, model = five_node_model() if step == STEPS[2] else choose_model(visit)

    if step == STEPS[0] and is_switchable(model):
        kept("qubo_board")
        show_switchboard(problem, model, bar)
    elif step == STEPS[0]:
        offer_small_area(visit, model)
    elif step == STEPS[1]:
        show_matrix(model)
    elif step == STEPS[2]:
        show_states(problem, model)
    else:
        show_formulations(problem, model.penalty)
except QubosaError as error:
    show_error(error)
