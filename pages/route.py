"""Click two points, watch the QUBO anneal, and compare with Dijkstra."""

import streamlit as st

from qubosa.ui.controls import show_controls
from qubosa.ui.route.ends import show_end_buttons
from qubosa.ui.route.picture import route_picture
from qubosa.ui.route.report import show_figures
from qubosa.ui.shell import open_page
from qubosa.ui.stage.screen import show_report, show_stage, show_viewer_choices
from qubosa.ui.widgets import show_switch

visit = open_page(on_stage=True)
route = visit.route
route.keep_up()
with st.sidebar, st.container(horizontal=True, gap="xsmall"):
    show_end_buttons(route)
next_run = show_controls(visit, on_stage=True)
with st.sidebar:
    show_viewer_choices(visit.viewer)
    if route.method.proves:
        about = "Each node's guess at its distance to the target. The source's is a lower bound."
        show_switch(visit.viewer, "show_multipliers", "Colour the multipliers", help=about)

show_stage(visit, route_picture(route), next_run)
show_report(visit, lambda result: show_figures(route.require_problem(), result))
