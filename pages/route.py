"""Click two points, watch the QUBO anneal, and compare with Dijkstra."""

import streamlit as st

from qubosa.ui.controls import show_controls
from qubosa.ui.route.comparison import show_comparison
from qubosa.ui.route.report import show_details, show_figures, show_verdict
from qubosa.ui.route.sharing import show_sharing
from qubosa.ui.route.stage import show_price_switch, show_route_map, show_trace
from qubosa.ui.route.status import show_status
from qubosa.ui.route.toolbar import show_toolbar
from qubosa.ui.route.transport import show_transport
from qubosa.ui.shell import open_page

visit = open_page()
if visit.wants_example:
    visit.run_example()
next_run = show_controls(visit)
finished = visit.runs[-1].result if visit.runs and not visit.live else None

with st.sidebar:
    show_price_switch(visit)
show_toolbar(visit, can_run=not isinstance(next_run, Exception))
show_status(visit, next_run)

map_column, chart_column = st.columns(2)
with map_column:
    show_route_map(visit)
    show_transport(visit)
with chart_column, st.container(key="chart_column"):
    show_trace(visit, next_run)
    if visit.problem and finished and not visit.replay:
        show_figures(visit.problem, finished)

with st.container():
    if visit.problem and finished:
        show_verdict(visit.problem, finished, next_run)
if visit.problem and finished:
    show_details(finished)
    if len(visit.runs) > 1:
        st.subheader(f"Your last {len(visit.runs)} runs on these ends", anchor=False)
        show_comparison(visit.problem, visit.runs, visit.runs_dropped + 1)

with st.expander("Share, save and export", key="sharing", on_change="rerun") as sharing:
    if sharing.open:
        show_sharing(visit)
