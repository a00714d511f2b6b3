"""Click many stops, and watch annealing solve a problem that Dijkstra cannot."""

from functools import partial

import streamlit as st

from qubosa.study.tour.problem import TWO_WAY
from qubosa.ui.controls import show_controls
from qubosa.ui.shell import open_page
from qubosa.ui.stage.rivals import describe_rival, rivals_news, show_figures, show_rivals
from qubosa.ui.stage.screen import show_report, show_stage, show_viewer_choices
from qubosa.ui.tour.picture import tour_picture
from qubosa.ui.tour.stops import offer_removal, show_stop_choices

ABOUT = (
    "The gap says how much longer a tour is than the shortest. Solvers made for this one problem, "
    "such as Concorde and LKH, do better still."
)

visit = open_page(kind="tour", on_stage=True)
tour = visit.playback_of(visit.kind)
tour.keep_up()
next_run = show_controls(visit, on_stage=True)
with st.sidebar:
    show_viewer_choices(visit.viewer)
news, problem = rivals_news(tour), tour.problem
tools, side = show_stage(visit, tour_picture(tour), next_run)
with tools:
    show_stop_choices(visit, tour)
with side:
    offer_removal(tour)
    nearest = problem and describe_rival(problem, problem.nearest_stop_tour)
    show_rivals(tour, news, f" · Always the nearest stop: **{nearest}**")
ignored = f" {TWO_WAY}" * bool(problem and TWO_WAY in problem.notes)
show_report(visit, partial(show_figures, tour, ABOUT + ignored))
