"""A short course, from what a QUBO is to a challenge for the class, one screen a lesson."""

import streamlit as st

from qubosa.study.lessons.course import LESSONS
from qubosa.ui.challenge.screen import show_challenge
from qubosa.ui.lessons.blocks import show_blocks
from qubosa.ui.lessons.frame import STYLE, choose_lesson, show_words
from qubosa.ui.lessons.heat import show_heat
from qubosa.ui.lessons.runs import show_runs
from qubosa.ui.lessons.toy import show_steps, show_switches
from qubosa.ui.shell import open_page

BY_HAND = {"qubo": show_switches, "step": show_steps, "move": show_blocks, "temperature": show_heat}

visit = open_page(own_link=True, kind=None)
st.html(STYLE)
words, stage = st.container(key="course").columns([8, 17], gap="medium")
with words:
    key = choose_lesson()
if key == "challenge":
    show_challenge(visit)
else:
    with words:
        controls = show_words(LESSONS[key])
    with stage:
        if key in BY_HAND:
            BY_HAND[key](controls)
        else:
            show_runs(LESSONS[key], controls)
