"""A browser tab's side of background work: start it, watch it fill in, stop it."""

import math
from collections.abc import Callable
from typing import Any

import streamlit as st

from qubosa.formatting import format_seconds
from qubosa.ui.polling import keep_drawing
from qubosa.ui.text import plain, show_error
from qubosa.ui.visitor import tab_watch, visitor
from qubosa.ui.workers import Job, Lane

STUDY_FRAME_SECONDS, QUICK_SECONDS = 0.5, 0.2


def start_job(lane: Lane, job: Job) -> None:
    """Queue work that ends with this tab. A tab has one job a lane, so it replaces the last."""
    jobs = st.session_state.setdefault("jobs", {})
    if lane in jobs:
        jobs[lane].stop()
    job.owner_present, job.visitor = tab_watch(), visitor()
    jobs[lane] = lane.submit(job)


def wait_for(job: Job, words: str) -> Any:
    """Hold the page until a job that it cannot be drawn without has ended. Return its result."""
    if not job.wait(QUICK_SECONDS):
        with st.spinner(words):
            job.wait(None)
    if job.error:
        raise job.error
    if job.progress < 1:
        st.stop()
    return job.result


def follow(
    job: Job,
    draw: Callable[[], None] | None = None,
    *,
    key: str,
    stop_label: str = "Stop",
    polling: bool | None = None,
) -> None:
    """Show progress and call `draw` again and again while the job runs, and once when it ends.

    A caller that has already acted on `job.running` passes what it saw as `polling`.
    """
    polling = job.running if polling is None else polling

    def view(_: bool) -> None:
        with st.container(horizontal=True, vertical_alignment="center"):
            if polling:
                st.button(stop_label, on_click=job.stop, key=f"stop_{key}", icon=":material/stop:")
                st.progress(min(job.progress, 1.0), _progress_text(job))
            elif job.error:
                show_error(job.error)
            elif job.progress < 1 and draw:
                st.caption(f"Stopped at {job.progress:.0%}. These are the results so far.")
        if draw:
            draw()

    keep_drawing(
        view,
        key=key,
        moving=polling,
        still_moving=lambda: job.running,
        seconds=STUDY_FRAME_SECONDS,
    )


def _progress_text(job: Job) -> str:
    if job.note:
        return plain(job.note)
    left = job.seconds_left
    return f"{job.progress:.0%}" + (
        f", about {format_seconds(math.ceil(left))} left" if left else ""
    )
