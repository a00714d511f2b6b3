"""Redrawing part of a page while something moves, at a rate that the room can bear."""

import time
from collections.abc import Callable
from typing import NoReturn

import streamlit as st

from qubosa.ui.browser_files import browser_component
from qubosa.ui.workers import LIVE, STUDIES

FASTEST_FRAME_SECONDS = 0.09
SLOWEST_FRAME_SECONDS = 2.0
# This many live runs get the full frame rate; more of them share it.
FULL_RATE_RUNS = 2
# Each tick makes the browser go over the whole page several times, which frames then share.
FRAMES_PER_TICK = 6
REDRAWING = "redrawing"

# Brings what was just drawn up to date, within the same run of the script. It is given the
# frame's number within that run.
Update = Callable[[int], None]


def frame_seconds() -> float:
    """Return the time between two frames of a live view: longer when the room is busy."""
    crowd = (LIVE.busy + STUDIES.busy / 4) / FULL_RATE_RUNS
    return min(FASTEST_FRAME_SECONDS * max(1, crowd), SLOWEST_FRAME_SECONDS)


def redraw_page() -> NoReturn:
    """Run the whole page again, not only the part that is being redrawn."""
    st.session_state[REDRAWING] = True
    st.rerun()


def keep_drawing(
    draw: Callable[[], Update | None],
    *,
    key: str,
    moving: bool,
    still_moving: Callable[[], bool],
    least_seconds: float = 0.0,
) -> None:
    """Call `draw`, and if it is `moving`, again and again. Redraw the page once it has stopped.

    Streamlit's own `run_every` asks on a timer whether or not it was answered. Under load those
    requests pile up, and one can discard the last redraw and leave the page stuck.
    """

    def note_tick() -> None:
        st.session_state["ticked"] = key

    @st.fragment
    def frame() -> None:
        ticked = st.session_state.pop("ticked", None) == key
        # A tick when nothing moves comes from a browser that missed the last redraw.
        if not still_moving() if moving else ticked:
            redraw_page()
        began, update = time.monotonic(), draw()
        seconds = max(least_seconds, frame_seconds())
        if update and ticked and seconds == FASTEST_FRAME_SECONDS:
            for number in range(1, FRAMES_PER_TICK):
                time.sleep(max(0.0, began + number * seconds - time.monotonic()))
                update(number)
            seconds *= FRAMES_PER_TICK
        # `sent` makes each answer differ, so that the browser notices it.
        data = {"seconds": seconds, "sent": began} if moving else {"seconds": None}
        browser_component("ticker")(key=f"unseen_ticker_{key}", data=data, on_tick_change=note_tick)

    frame()
