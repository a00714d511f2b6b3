"""What every lesson has: its place in the course, its link, its question and its hidden answer."""

import re
from pathlib import Path

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from qubosa.study.lessons.course import LESSONS, Lesson
from qubosa.ui.navigation import ROUTE_PAGE
from qubosa.ui.text import plain
from qubosa.ui.widgets import mirror

STYLE = Path(__file__).with_name("lessons.css")
KEYS = tuple(LESSONS)


def choose_lesson() -> str:
    """Draw Back, the list and Next, keep the link up to date, and return the lesson's key."""
    with st.container():
        if "lesson" not in st.session_state:
            st.session_state["lesson"] = _linked_lesson()
    key: str = st.session_state["lesson"]
    if st.query_params.to_dict() != {"lesson": key}:
        st.query_params.from_dict({"lesson": key})
    with st.container(horizontal=True, wrap=False, key="course_bar"):
        st.button("Back", on_click=_turn, args=(-1,), disabled=key == KEYS[0])
        st.selectbox(
            "Lesson",
            KEYS,
            format_func=lambda one: f"{KEYS.index(one) + 1}/{len(KEYS)}  {LESSONS[one].title}",
            label_visibility="collapsed",
            filter_mode=None,
            **mirror("lesson_list", key, lambda other: st.session_state.update(lesson=other)),
        )
        if key != KEYS[-1]:
            st.button("Next", on_click=_turn, args=(1,))
        elif st.button("Your turn", type="primary", help="Tune T0, α and λ on the Route page."):
            st.switch_page(ROUTE_PAGE)
    return key


def show_words(lesson: Lesson) -> DeltaGenerator:
    """Ask the question. Return the place for the controls, which is above the answer."""
    st.html(f'<div class="words"><h2>{lesson.question}</h2>{_paragraphs(lesson.setting)}</div>')
    controls = st.container(key="lesson_controls")
    answer = f"<summary>Show the answer</summary>{_paragraphs(lesson.answer)}"
    st.html(f'<details class="words">{answer}</details>')
    return controls


def _linked_lesson() -> str:
    named = st.query_params.get("lesson", KEYS[0])
    if named in LESSONS:
        return named
    st.warning(f"There is no lesson called “{plain(named[:60])}”, so this is the first.")
    return KEYS[0]


def _turn(pages: int) -> None:
    place = KEYS.index(st.session_state["lesson"]) + pages
    st.session_state["lesson"] = KEYS[min(max(place, 0), len(KEYS) - 1)]


def _paragraphs(text: str) -> str:
    # A number stays on one line with its unit.
    tied = re.sub(r"(?<=\d) m\b", "&nbsp;m", text).replace(" = ", "&nbsp;=&nbsp;")
    return "".join(f"<p>{paragraph}</p>" for paragraph in tied.split("\n\n"))
