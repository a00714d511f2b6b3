"""The road to a quantum annealer, simulated: embedding, chains and noise."""

import streamlit as st

from qubosa.errors import QubosaError
from qubosa.study.quantum.chips import has_quantum_extra
from qubosa.study.sampler_comparison import INSTALL
from qubosa.ui.quantum import STYLE
from qubosa.ui.quantum.choice import choose_experiment
from qubosa.ui.quantum.embedding import show_embedding
from qubosa.ui.quantum.sampling import show_sampling
from qubosa.ui.shell import open_page
from qubosa.ui.tabs import choose_tab
from qubosa.ui.text import show_error

STEPS = ("1. Embed", "2. Sample")

visit = open_page()
st.html(STYLE)
st.info(
    "**This is a simulation** on an ordinary computer. It shows what a QUBO goes through on a "
    "quantum annealer, and is no evidence about the speed of real hardware."
)
if not has_quantum_extra():
    st.markdown(
        "This page needs some of D-Wave's free Ocean packages, which are not installed. They "
        "work offline and need no account. Install them, then start qubosa again:"
    )
    st.code(INSTALL, language=None)
    st.caption('In a clone of the project, use `pip install -e ".[quantum]"`.')
    st.stop()

controls, stage = st.container(key="quantum").columns([3, 7], gap="medium")
try:
    with controls:
        step = choose_tab("Step", STEPS, key="quantum_step")
        chosen = choose_experiment(visit)
    (show_embedding if step == STEPS[0] else show_sampling)(chosen, controls, stage)
except QubosaError as error:
    with stage:
        show_error(error)
