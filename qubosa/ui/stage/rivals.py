"""A run beside its rivals, which work in the background."""

from functools import partial
from typing import Any

import streamlit as st

from qubosa.anneal.result import AnyResult
from qubosa.formatting import format_cost, format_count
from qubosa.study.protocol import Problem
from qubosa.ui.polling import keep_drawing
from qubosa.ui.rivalled import SEARCH_SECONDS, RivalledPlayback
from qubosa.ui.text import plain, show_table

NEWS_SECONDS = 0.5


def rivals_news(playback: RivalledPlayback) -> object:
    """Return a value that changes whenever the page has something new to say."""
    running = [job and job.running for job in (playback.search, playback.cold_run)]
    return running, playback.problem and playback.problem.reference


def show_rivals(playback: RivalledPlayback, news: object, more: str = "") -> None:
    """`news` is from before the page was drawn, so that nothing that came since is missed."""
    problem, search, cold = playback.problem, playback.search, playback.cold_result
    with st.container(key="rivals", horizontal=True, vertical_alignment="center"):
        if problem and playback.film:
            outcome = describe_rival(problem, cold.decoded) if cold else "–"
            st.markdown(f"Cold restarts: **{outcome}**{more}", width="stretch")
            if search and search.running:
                st.button("Stop the proof", on_click=search.stop, type="tertiary")
            elif playback.can_prove:
                again = partial(playback.start_search, again=True)
                st.button(
                    f"Try {SEARCH_SECONDS:.0f} s more for a proof", on_click=again, type="tertiary"
                )
    if search and search.error:
        st.error(plain(search.error))
    busy = any(job and job.running for job in (search, playback.cold_run))
    keep_drawing(
        lambda _: None,
        key="rivals",
        moving=busy or news != rivals_news(playback),
        still_moving=lambda: news == rivals_news(playback),
        seconds=NEWS_SECONDS,
    )


def describe_rival(problem: Problem, state: Any) -> str:
    if not state.valid:
        return problem.no_answer
    gap = problem.describe_gap(state.cost)
    return plain(format_cost(state.cost, problem.unit)) if gap == "–" else f"gap {gap}"


def show_figures(playback: RivalledPlayback, about: str, result: AnyResult) -> None:
    if cold := playback.cold_result:
        head, *rows = playback.problem.rival_table(result, cold)
        show_table([dict(zip(("Solver", *head[1:]), row, strict=True)) for row in rows])
    st.caption(
        f"Method {plain(result.plan.label)}, seed {result.seed}: "
        f"{format_count(result.steps, 'step')} on a QUBO of {result.model.size:,} bits. "
        "Cold restarts have no heat: they share the same "
        f"steps among many descents from random starts, and keep the best. {about}"
    )
    show_table(
        [
            {
                "Move": kind,
                "Tried": f"{tried:,}",
                "Accepted": f"{accepted:,}",
                "Fall in energy": format_cost(gained, playback.problem.unit),
            }
            for kind, (tried, accepted, gained) in result.move_counts.items()
        ]
    )
    if table := playback.problem.answer_table(result):
        with st.container(key="answer", height=320 if len(table) > 10 else "content"):
            # Spaces keep two columns of the same name apart.
            titles = [title + " " * table[0][:at].count(title) for at, title in enumerate(table[0])]
            show_table([dict(zip(titles, row, strict=True)) for row in table[1:]])
