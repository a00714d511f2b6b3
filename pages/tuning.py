"""Tuning T0, α and λ as an experiment, on the present problem."""

import streamlit as st

from qubosa.study.protocol import problem_type
from qubosa.ui.controls import show_controls
from qubosa.ui.navigation import PROBLEM_PAGES
from qubosa.ui.shell import open_page
from qubosa.ui.tabs import choose_tab
from qubosa.ui.text import show_error
from qubosa.ui.tuning.comparing import show_comparing
from qubosa.ui.tuning.frame import offer_small_area
from qubosa.ui.tuning.methods import show_methods
from qubosa.ui.tuning.repeat import show_repeat
from qubosa.ui.tuning.sweeping import show_patience, show_sweep
from qubosa.ui.tuning.tuning import show_tuner
from qubosa.ui.visit import PLAYBACKS
from qubosa.ui.widgets import mirror

COMPARE, TUNE = "Compare settings", "Tune for me"
FOR_ALL = {
    "Sweep a parameter": (show_sweep, "Which settings give good answers?"),
    COMPARE: (show_comparing, "With equal steps, which settings do best?"),
    "Run many times": (show_repeat, "How often do your sliders find the best answer?"),
}
# These measure against the time of an exact solver.
FOR_TIMED = {
    TUNE: (show_tuner, "Which settings find the shortest route soonest?"),
    "Compare methods": (show_methods, "Given the same compute time, how does each method do?"),
}
FOR_UNTIMED = {
    TUNE: (show_tuner, "With the steps of your run, which settings do best?"),
    "Gap against steps": (show_patience, "Does slower cooling buy a better answer?"),
}

visit = open_page(kind=None)
plan = show_controls(visit)
studies = FOR_ALL | (FOR_TIMED if problem_type(visit.kind).timed else FOR_UNTIMED)
with st.container(horizontal=True, gap="medium"):
    st.segmented_control(
        "Problem",
        list(PLAYBACKS),
        format_func=lambda kind: PLAYBACKS[kind].page,
        required=True,
        label_visibility="collapsed",
        **mirror("problem", visit.kind, lambda kind: setattr(visit, "kind", kind)),
    )
    if visit.playback.wants_comparison:
        st.session_state[f"study_{visit.kind}"] = COMPARE
    show_study, question = studies[choose_tab("Study", studies, key=f"study_{visit.kind}")]
picture, side = st.container(key="tuning").columns([7, 3], gap="medium")
with side:
    st.subheader(question, anchor=False)
if isinstance(plan, Exception):
    with picture:
        show_error(plan)
else:
    with side:
        offer_small_area(visit, plan)
    with picture:
        show_study(visit, plan, side.container())
side.page_link(
    PROBLEM_PAGES[visit.kind],
    label=f"Watch a run on the {visit.playback.page} page",
    icon=":material/play_arrow:",
)
