"""Pause, step and scrub, through a live run or a finished one."""

import streamlit as st

from qubosa.ui.live_run import Replay
from qubosa.ui.visit import Visit
from qubosa.ui.widgets import mirror


def show_transport(visit: Visit) -> None:
    shown = visit.shown_run()
    if shown is None:
        return
    plan, frames = shown
    moving, last = visit.is_moving, len(frames) - 1
    cursor = visit.cursor()
    position = last if cursor is None else cursor
    with st.container(horizontal=True, vertical_alignment="center"):
        if moving:
            st.button("Pause", on_click=_pause, args=(visit,), icon=":material/pause:", width=110)
        else:
            resuming = visit.live is not None or position < last
            st.button(
                "Resume" if resuming else "Replay",
                on_click=_play,
                args=(visit,),
                icon=":material/play_arrow:",
                width=110,
            )
        st.button(
            "Back",
            on_click=_seek,
            args=(visit, position - 1),
            icon=":material/chevron_left:",
            disabled=moving or position <= 0,
        )
        st.button(
            "Step",
            on_click=_step,
            args=(visit, position),
            icon=":material/chevron_right:",
            disabled=moving or (position >= last and not visit.live),
        )
        if not moving and last > 0:
            st.select_slider(
                "Step of the run",
                range(last + 1),
                format_func=lambda index: f"step {frames[index].step:,}",
                label_visibility="collapsed",
                **mirror("scrub", position, lambda index: _seek(visit, index)),
            )
        if visit.replay and not visit.live:
            st.button("Show result", on_click=setattr, args=(visit, "replay", None))
        if plan.method.proves:
            st.toggle(
                "Multipliers",
                help="Colour each node by its price: a lower bound on its cost to the target.",
                **mirror("prices", visit.show_prices, lambda on: setattr(visit, "show_prices", on)),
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
    visit.replay = Replay(frame)


def _step(visit: Visit, position: int) -> None:
    if visit.live and position >= len(visit.live.frames) - 1:
        visit.live.step_forward()
        visit.replay = None
    else:
        _seek(visit, position + 1)
