"""Pause, step and scrub, through a live run or a finished one."""

import streamlit as st

from qubosa.ui.live_run import Replay
from qubosa.ui.visit import Visit
from qubosa.ui.widgets import mirror


def show_transport(visit: Visit) -> None:
    shown = visit.shown_run()
    if shown is None:
        return
    frames = shown[1]
    moving, last = visit.is_moving, len(frames) - 1
    cursor = visit.cursor()
    position = last if cursor is None else cursor
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False):
        if moving:
            st.button(
                "Pause", on_click=_pause, args=(visit,), icon=":material/pause:", key="run_pause"
            )
        else:
            resuming = visit.live is not None or position < last
            st.button(
                "Resume" if resuming else "Replay",
                on_click=_play,
                args=(visit,),
                icon=":material/play_arrow:",
                key="run_play",
            )
        st.button(
            "Back",
            on_click=_seek,
            args=(visit, position - 1),
            disabled=moving or position <= 0,
        )
        st.button(
            "Step",
            on_click=_step,
            args=(visit, position),
            disabled=moving or (position >= last and not visit.live),
        )
        if not moving and last > 0:
            steps = [frame.step for frame in frames]
            st.select_slider(
                "Step of the run",
                range(last + 1),
                format_func=lambda index: f"step {steps[index]:,}",
                label_visibility="collapsed",
                **mirror("scrub", position, lambda index: _seek(visit, index), scale=steps),
            )


def _pause(visit: Visit) -> None:
    if visit.live:
        visit.live.paused = True
    elif (cursor := visit.cursor()) is not None:
        visit.replay = Replay(cursor)


def _play(visit: Visit) -> None:
    if visit.live:
        visit.live.paused, visit.replay = False, None
    elif visit.runs:
        cursor = visit.cursor() or 0
        visit.replay = Replay(cursor % max(1, len(visit.runs[-1].frames) - 1), playing=True)


def _seek(visit: Visit, frame: int) -> None:
    """The end of a finished run shows its result."""
    at_the_end = not visit.live and visit.runs and frame >= len(visit.runs[-1].frames) - 1
    visit.replay = None if at_the_end else Replay(frame)


def _step(visit: Visit, position: int) -> None:
    if visit.live and position >= len(visit.live.frames) - 1:
        visit.live.step_forward()
        visit.replay = None
    else:
        _seek(visit, position + 1)
