"""A QUBO of your own: a cost, rules, and the λ that weighs them."""

from functools import partial

import streamlit as st

from qubosa.ui.controls import show_controls
from qubosa.ui.own.choice import own_picture, show_problem_choice
from qubosa.ui.shell import open_page
from qubosa.ui.stage.rivals import rivals_news, show_figures, show_rivals
from qubosa.ui.stage.screen import show_report, show_stage, show_viewer_choices

visit = open_page(kind="qubo", on_stage=True)
own = visit.playback_of(visit.kind)
own.keep_up()
next_run = show_controls(visit, on_stage=True)
with st.sidebar:
    show_viewer_choices(visit.viewer)
news = rivals_news(own)
tools, side = show_stage(visit, own_picture(own), next_run)
with tools:
    show_problem_choice(own)
with side:
    show_rivals(own, news)
show_report(visit, partial(show_figures, own, ""))
