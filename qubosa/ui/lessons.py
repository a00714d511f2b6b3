"""Setting a lesson up, and keeping its question above the map."""

from dataclasses import replace

import streamlit as st

from qubosa.study.lessons import LESSONS, Lesson
from qubosa.ui.areas import open_area
from qubosa.ui.text import plain
from qubosa.ui.visit import Visit

# The Route page takes about this long to draw its map, and the class should miss nothing.
MAP_SECONDS = 2.0


def start_lesson(visit: Visit, key: str) -> None:
    lesson = LESSONS[key]
    visit.use_area(open_area(lesson.area))
    visit.settings, visit.lesson = lesson.settings, key
    visit.show_prices = visit.method.proves
    visit.use_speed("Normal")
    visit.anneal(delay=MAP_SECONDS)


def show_lesson(visit: Visit, lesson: Lesson) -> None:
    """Say only what is true of the present settings."""
    settings = replace(visit.settings, seed=0)
    label, other = "Back to the lesson", lesson.settings
    if settings == lesson.settings:
        watch, label, other = lesson.watch, lesson.contrast_label, lesson.contrast
    elif settings == lesson.contrast:
        watch = lesson.contrast_watch
    else:
        watch = "The settings are now your own."

    def run_other() -> None:
        visit.settings = replace(other, seed=visit.settings.seed)
        visit.anneal()

    words, action = st.columns([5, 1], vertical_alignment="center")
    words.markdown(f":material/school: **{plain(lesson.question)}** {plain(watch)}")
    action.button(label, on_click=run_other, disabled=visit.live is not None, width="stretch")
