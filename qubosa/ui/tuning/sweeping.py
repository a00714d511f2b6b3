"""One parameter as a curve, or two as a heat map."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from qubosa.anneal.plan import Plan
from qubosa.anneal.settings import Settings
from qubosa.errors import QubosaError
from qubosa.study.protocol import Problem
from qubosa.study.sweep import (
    PARAMETERS,
    Sweep,
    spaced_values,
    suggested_choices,
    suggested_range,
    title_of,
)
from qubosa.ui.chart_view import show_chart
from qubosa.ui.playback import Playback, Study
from qubosa.ui.polling import redraw_page
from qubosa.ui.text import plain, show_error
from qubosa.ui.tuning.frame import (
    TIME_LIMIT_SECONDS,
    check_run_length,
    is_due,
    run_seconds,
    show_study,
    start_study,
)
from qubosa.ui.visit import Visit
from qubosa.ui.widgets import pressed, remembered
from qubosa.views.sweep_chart import MEASURES, describe_point, sweep_chart

HEIGHT = 380
DEFAULT_SECONDS = 15.0
# A sweep of runs this quick starts by itself, so that the page opens on a picture.
MOST_UNASKED_RUN_SECONDS = 0.3
NONE = "none"


def show_sweep(visit: Visit, plan: Plan, side: DeltaGenerator) -> None:
    playback, seconds = visit.playback, run_seconds(plan)
    with side:
        judged = playback.problem.reference.cost is not None or getattr(
            playback, "can_prove", False
        )
        measures = [
            name
            for name in MEASURES
            if (judged or name in ("validity", "cost"))
            and (name != "tts" or playback.problem.timed)
        ]
        usual_measure = "success" if playback.problem.timed else "gap" if judged else "cost"
        measure = st.selectbox(
            "Show",
            measures,
            **remembered(f"measure_{playback.kind}", usual_measure, measures),
            format_func=MEASURES.__getitem__,
            label_visibility="collapsed",
        )
        heat = isinstance(plan.schedule.shape, str)
        possible = {
            "t0": heat,
            "alpha": heat,
            "penalty": plan.model.penalty,
            "max_steps": True,
            "schedule": heat,
            "moves": plan.moves,
        }
        names = {name: title_of(name) for name in possible if possible[name]}
        # Where heat does no work, or rules are the user's own, λ has the most to show.
        by_penalty = "penalty" in names and (
            not plan.method.needs_heat or playback.problem.penalty_first
        )
        left, right = st.columns(2, wrap=False)
        axis = remembered(
            f"vary_{playback.kind}", "penalty" if by_penalty else next(iter(names)), [*names]
        )
        first = left.selectbox("Vary", list(names), format_func=names.__getitem__, **axis)
        others = [NONE, *(name for name in names if name != first)]
        names[NONE] = "nothing else"
        axis = remembered(f"and_{playback.kind}", others[first == "t0"], others)
        second = right.selectbox("and", others, format_func=names.__getitem__, **axis)
        swept = [name for name in (first, second) if name != NONE]
        points = left.number_input(
            "Points", 2, 50, **remembered("points", 13 if len(swept) == 1 else 7)
        )
        usual = _runs(seconds * points ** len(swept))
        runs = right.number_input("Runs a point", 1, 10_000, **remembered("runs_a_point", usual))
        row = st.container(horizontal=True)
        with row.popover("Range"):
            ranges = {name: _range_choice(playback, name) for name in swept if name in PARAMETERS}
        try:
            axes = {
                name: spaced_values(name, *ranges[name], points)
                if name in ranges
                else suggested_choices(playback.problem, playback.settings, name)
                for name in swept
            }
        except QubosaError as error:
            show_error(error)
        else:
            with row:
                asked = pressed("Sweep", key="start_sweep", type="primary")
            if asked or (is_due(playback, "sweep") and seconds < MOST_UNASKED_RUN_SECONDS):
                start_study(visit, "sweep", partial(_prepare, axes, runs))
    terms = [measure, "interval"] if len(swept) == 1 else [measure]
    show_study(visit, "sweep", partial(_draw, playback, measure), Sweep.rows, side, *terms)


def show_patience(visit: Visit, plan: Plan, side: DeltaGenerator) -> None:
    """Give the same fall in temperature more and more steps."""
    playback = visit.playback
    fitted = replace(playback.settings, alpha=None, max_steps=None)
    seconds = run_seconds(playback.problem.plan(fitted))

    def prepare(problem: Problem, settings: Settings) -> tuple[Sweep, Iterator[float]]:
        steps = spaced_values("max_steps", *suggested_range(problem, fitted, "max_steps"), 9)
        return _prepare({"max_steps": steps}, runs, problem, fitted)

    with side, st.container(horizontal=True, vertical_alignment="bottom"):
        usual = min(10, _runs(6 * seconds))
        runs = st.number_input("Runs a point", 1, 10_000, **remembered("runs_a_length", usual))
        asked = pressed("Measure", key="start_steps", type="primary")
    if asked or (is_due(playback, "steps") and seconds < MOST_UNASKED_RUN_SECONDS):
        start_study(visit, "steps", prepare)
    side.markdown("Every run starts as hot and ends as cold. With more steps it cools more slowly.")
    show_study(visit, "steps", partial(_draw, playback, "gap"), Sweep.rows, side, "gap", "interval")


def _runs(seconds_for_one: float) -> int:
    """Return a round figure, so that the noise of the estimate does not reset the field."""
    affordable = max(1, round(DEFAULT_SECONDS / seconds_for_one))
    return max(count for count in (1, 3, 5, 10, 20, 40) if count <= affordable)


def _range_choice(playback: Playback, name: str) -> tuple[float, float]:
    low, high = suggested_range(playback.problem, playback.settings, name)
    form = "%.9f" if name == "alpha" else "%g"
    ends = [
        st.number_input(
            f"{PARAMETERS[name]} {word}",
            format=form,
            **remembered(
                f"range_{playback.kind}_{playback.problem.unit}_{name}_{word}", float(value)
            ),
        )
        for word, value in (("from", low), ("to", high))
    ]
    return (round(ends[0]), round(ends[1])) if name == "max_steps" else (ends[0], ends[1])


def _prepare(
    axes: dict[str, list[Any]], runs: int, problem: Problem, settings: Settings
) -> tuple[Sweep, Iterator[float]]:
    sweep = Sweep(problem, settings, axes, runs, TIME_LIMIT_SECONDS)
    check_run_length(problem, [sweep.cases[0], sweep.cases[-1]])
    return sweep, sweep.fill(runs)


def _draw(playback: Playback, measure: str, study: Study) -> None:
    sweep: Sweep = study.data

    def load(case: int | None) -> None:
        if case is not None:
            playback.settings = study.settings = replace(
                sweep.cases[int(case)], seed=playback.settings.seed
            )
            st.session_state["loaded_point"] = describe_point(sweep, int(case))

    # The sliders are outside this fragment, so they need a run of the whole page.
    if point := st.session_state.pop("loaded_point", None):
        st.session_state["toast"] = f"The sliders now have {point}."
        redraw_page()
    if toast := st.session_state.pop("toast", None):
        st.toast(toast, icon=":material/tune:")
    show_chart(
        sweep_chart(sweep, measure),
        key="sweep_chart",
        file_name="sweep",
        height=HEIGHT,
        description=f"{MEASURES[measure]} across the sweep",
        on_click=load,
    )
    if "penalty" in sweep.axes and (note := sweep.problem.penalty_landmarks()[1]):
        st.caption(plain(note))
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(
            "Click a point to give the sliders its settings, or choose one:", width="content"
        )
        st.selectbox(
            "Load a point",
            range(len(sweep.cases)),
            index=None,
            format_func=partial(describe_point, sweep),
            key="sweep_point",
            on_change=lambda: load(st.session_state["sweep_point"]),
            label_visibility="collapsed",
        )
