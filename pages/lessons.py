"""Five one-click set-ups for a class."""

import streamlit as st

from qubosa.study.lessons import LESSONS
from qubosa.ui.lessons import start_lesson
from qubosa.ui.navigation import ROUTE_PAGE
from qubosa.ui.shell import open_page
from qubosa.ui.text import plain

visit = open_page()
st.subheader("Lessons", anchor=False)
st.caption("Each sets the area, the ends and the sliders, then runs. Ask for a guess first.")

for number, (key, lesson) in enumerate(LESSONS.items(), start=1):
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        title = f"**{number}\\. {plain(lesson.title)}**"
        st.markdown(f"{title}  \n{plain(lesson.question)}", width="stretch")
        with st.popover("What to watch"):
            st.markdown(plain(lesson.watch), width=420)
        if st.button(f"Run lesson {number}", icon=":material/play_arrow:"):
            start_lesson(visit, key)
            st.switch_page(ROUTE_PAGE)
