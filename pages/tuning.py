"""Tuning T0, α and λ as an experiment, on the present area and ends."""

import streamlit as st

from qubosa.ui.controls import show_controls
from qubosa.ui.navigation import ROUTE_PAGE
from qubosa.ui.shell import open_page
from qubosa.ui.text import show_error
from qubosa.ui.tuning.frame import offer_small_area, run_seconds
from qubosa.ui.tuning.methods import show_methods
from qubosa.ui.tuning.repeat import show_repeat
from qubosa.ui.tuning.sweeping import show_sweep
from qubosa.ui.tuning.tuning import show_tuner

STUDIES = {
    "Sweep a parameter": "How does success depend on a setting? The others stay as in the sliders.",
    "Run many times": "How often do these sliders find the shortest route, and what else?",
    "Tune for me": "Which settings have the lowest time to solution (TTS) on these two ends?",
    "Compare methods": "Given the same compute time, how does each method do?",
}

visit = open_page()
plan = show_controls(visit)
if isinstance(plan, Exception) or visit.problem is None:
    show_error(plan)
    st.page_link(ROUTE_PAGE, label="Go to the Route page", icon=":material/route:")
    st.stop()

study = st.segmented_control(
    "Study",
    STUDIES,
    default="Sweep a parameter",
    required=True,
    key="study",
    label_visibility="collapsed",
    persist_state="session",
)
with st.container():
    st.caption(STUDIES[study])
    offer_small_area(visit, plan)
if study == "Sweep a parameter":
    show_sweep(visit, visit.problem, run_seconds(plan))
elif study == "Run many times":
    show_repeat(visit, run_seconds(plan))
elif study == "Tune for me":
    show_tuner(visit)
else:
    show_methods(visit)
