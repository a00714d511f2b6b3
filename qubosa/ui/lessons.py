"""Setting a lesson up, and keeping its question above the map."""

from dataclasses import replace

import streamlit as st

from qubosa.study.lessons import LESSONS, Lesson
from qubosa.ui.areas import open_area
from qubosa.ui.text import plain
from qubosa.ui.visit import Visit


def start_lesson(visit: Visit, key: str) -> None:
    lesson = LESSONS[key]
    visit.use_area(open_area(lesson.area))
    visit.settings, visit.lesson = lesson.settings, key
    visit.show_prices = lesson.settings.method == "multiplier"
    visit.use_speed("Normal")
    visit.anneal()


def show_lesson(visit: Visit, lesson: Lesson) -> None:
    def try_contrast() -> None:
        visit.settings = replace(lesson.contrast, seed=visit.settings.seed)
        visit.anneal()

    words, action = st.columns([5, 1], vertical_alignment="center")
    words.markdown(f":material/school: **{plain(lesson.question)}** {plain(lesson.watch)}")
    action.button(
        lesson.contrast_label,
        on_click=try_contrast,
        disabled=visit.live is not None,
        width="stretch",
    )
