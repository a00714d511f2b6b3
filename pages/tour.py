"""Click many stops, and watch annealing solve a problem that Dijkstra cannot."""

from functools import partial

import streamlit as st

from qubosa.ui.controls import show_controls
from qubosa.ui.shell import open_page
from qubosa.ui.stage.screen import show_report, show_stage, show_viewer_choices
from qubosa.ui.tour.picture import tour_picture
from qubosa.ui.tour.rivals import rivals_news, show_figures, show_rivals
from qubosa.ui.tour.stops import show_stop_choices

visit = open_page(kind="tour")
tour = visit.playback_of(visit.kind)
tour.keep_up()
next_run = show_controls(visit, on_stage=True)
with st.sidebar:
    show_viewer_choices(visit.viewer)

news, picture = rivals_news(tour), tour_picture(tour)
tools, side = show_stage(visit, picture, next_run)
with tools:
    show_stop_choices(tour)
with side:
    show_rivals(tour, news)
show_report(visit, partial(show_figures, tour))
