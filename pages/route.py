"""Click two points, watch the QUBO anneal, and compare with Dijkstra."""

import streamlit as st

from qubosa.ui.controls import show_controls
from qubosa.ui.route.comparison import show_comparison
from qubosa.ui.route.report import show_details, show_figures, show_notes, show_verdict
from qubosa.ui.route.sharing import show_sharing
from qubosa.ui.route.stage import map_share, show_route_map, show_switches, show_trace
from qubosa.ui.route.status import show_obstacle, show_status
from qubosa.ui.route.toolbar import show_toolbar
from qubosa.ui.route.transport import show_transport
from qubosa.ui.shell import open_page
from qubosa.ui.sliders import show_sliders

visit = open_page()
visit.keep_up()
next_run = show_controls(visit, with_sliders=False)
finished = visit.runs[-1].result if visit.runs and not visit.live else None

with st.sidebar:
    show_switches(visit)
show_status(visit)
show_toolbar(visit, can_run=not isinstance(next_run, Exception))

with st.container(key="stage"):
    map_column, chart_column = st.columns([map_share(visit), 1 - map_share(visit)])
with map_column:
    show_route_map(visit)
    with st.container(key="aside_transport"):
        show_transport(visit)
with chart_column:
    with st.container(key="sliders"):
        show_sliders(visit, st.columns(3, gap="medium"))
    show_trace(visit, next_run)
    with st.container(key="verdict"):
        if isinstance(next_run, Exception):
            show_obstacle(visit, next_run)
        elif visit.problem and finished and not visit.replay:
            show_verdict(visit, visit.problem, finished, next_run)

with st.container(key="aside_report"):
    show_notes(visit)
    if visit.problem and finished:
        show_figures(visit.problem, finished)
        show_details(finished)
        if len(visit.runs) > 1:
            st.subheader(f"Your last {len(visit.runs)} runs on these ends", anchor=False)
            show_comparison(visit.problem, visit.runs, visit.runs_dropped + 1)

with st.container(key="aside_sharing"):
    sharing = st.expander("Share, save and export", key="sharing", on_change="rerun")
with sharing:
    if sharing.open:
        show_sharing(visit)
