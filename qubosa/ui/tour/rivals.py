"""A tour beside its rivals: no heat, always the nearest stop, and the exact solver."""

import streamlit as st

from qubosa.anneal.result import AnyResult
from qubosa.formatting import format_count
from qubosa.qubo.tour import TourState
from qubosa.ui.polling import keep_drawing
from qubosa.ui.text import plain, show_table
from qubosa.ui.tour.playback import SEARCH_SECONDS, TourPlayback

NEWS_SECONDS = 0.5


def rivals_news(tour: TourPlayback) -> object:
    """Return a value that changes whenever the page has something new to say."""
    running = [job and job.running for job in (tour.search, tour.cold_run)]
    return running, tour.problem and tour.problem.exact.known


def show_rivals(tour: TourPlayback, news: object) -> None:
    """`news` is from before the page was drawn, so that nothing that came since is missed."""
    problem, search, cold = tour.problem, tour.search, tour.cold_result
    with st.container(key="rivals", horizontal=True, vertical_alignment="center"):
        if count := len(tour.unreachable):
            label = f"Remove the {format_count(count, 'stop')} with a purple ring"
            st.button(label, on_click=tour.remove_unreachable, type="primary")
        if problem and tour.film:

            def gap(state: TourState) -> str:
                return problem.describe_gap(state.cost) if state.valid else "no tour"

            st.markdown(
                f"Gap with no heat: **{gap(cold.decoded) if cold else '–'}** · Always driving to "
                f"the nearest stop: **{gap(problem.nearest_stop_tour)}**",
                width="stretch",
            )
            if search and search.running:
                st.button("Stop the proof", on_click=search.stop, type="tertiary")
            elif not problem.exact.known.proven:
                more = f"Try {SEARCH_SECONDS:.0f} s more for a proof"
                st.button(more, on_click=lambda: tour.start_search(again=True), type="tertiary")
    if search and search.error:
        st.error(plain(search.error))
    waiting = news != rivals_news(tour) or any(
        job and job.running for job in (search, tour.cold_run)
    )
    keep_drawing(
        lambda _: None,
        key="rivals",
        moving=waiting,
        still_moving=lambda: news == rivals_news(tour),
        seconds=NEWS_SECONDS,
    )


def show_figures(tour: TourPlayback, result: AnyResult) -> None:
    if tour.problem and (cold := tour.cold_result):
        head, *rows = tour.problem.rival_table(result, cold)
        show_table([dict(zip(("Solver", *head[1:]), row, strict=True)) for row in rows])
    st.caption(
        f"Method {plain(result.plan.label)}, seed {result.seed}: "
        f"{format_count(result.steps, 'step')} on a QUBO of {result.model.size:,} bits, one for "
        "each stop at each place in the order. The gap says how much longer a tour is than the "
        "shortest. Solvers made for this one problem, such as Concorde and LKH, do better still."
    )
