"""One parameter as a curve, or two as a heat map."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import streamlit as st

from qubosa.anneal.settings import Settings
from qubosa.errors import QubosaError
from qubosa.study.problem import Problem
from qubosa.study.sweep import PARAMETERS, Sweep, spaced_values, suggested_range
from qubosa.ui.chart_view import show_chart
from qubosa.ui.polling import redraw_page
from qubosa.ui.text import show_error
from qubosa.ui.tuning.frame import TIME_LIMIT_SECONDS, check_run_length, show_study, start_study
from qubosa.ui.visit import Study, Visit
from qubosa.views.sweep_chart import MEASURES, describe_point, sweep_chart

HEIGHT = 380
DEFAULT_SECONDS = 15.0
# A sweep of runs this quick starts by itself, so that the page opens on a picture.
MOST_UNASKED_RUN_SECONDS = 0.1
NONE = "none"


def show_sweep(visit: Visit, problem: Problem, run_seconds: float) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        names = {**PARAMETERS, NONE: "nothing else"}
        # Where heat does no work, only λ has a threshold to show.
        heat_works = visit.method.needs_heat
        first = st.selectbox(
            "Vary", PARAMETERS, 0 if heat_works else 2, format_func=names.__getitem__, width=120
        )
        others = [NONE, *(name for name in PARAMETERS if name != first)]
        second = st.selectbox(
            "and", others, int(first == "t0"), format_func=names.__getitem__, width=140
        )
        swept = [name for name in (first, second) if name != NONE]
        points = st.number_input(
            "Points", 2, 50, 13 if len(swept) == 1 else 7, width=110, help="Along each parameter."
        )
        affordable = round(DEFAULT_SECONDS / run_seconds / points ** len(swept))
        # Round figures, so that the noise of the estimate does not reset the field.
        suggested = max(count for count in (1, 3, 5, 10, 20, 40) if count <= max(1, affordable))
        runs = st.number_input("Runs a point", 1, 10_000, suggested, width=120)
        with st.popover("Range"):
            ranges = {name: _range_choice(problem, visit.settings, name) for name in swept}
        try:
            axes = {name: spaced_values(name, *ranges[name], points) for name in swept}
        except QubosaError as error:
            show_error(error)
        else:
            prepare = partial(_prepare, axes, runs)
            st.button("Sweep", type="primary", on_click=start_study, args=(visit, "sweep", prepare))
            if not visit.studies and run_seconds < MOST_UNASKED_RUN_SECONDS:
                start_study(visit, "sweep", prepare)
    if "sweep" in visit.studies:
        measure = st.segmented_control(
            "Show",
            MEASURES,
            format_func=MEASURES.__getitem__,
            default="success",
            required=True,
            label_visibility="collapsed",
        )
        show_study(visit, "sweep", partial(_draw, visit, str(measure)), Sweep.rows)


def _range_choice(problem: Problem, settings: Settings, name: str) -> tuple[float, float]:
    low, high = suggested_range(problem, settings, name)
    form = "%.9f" if name == "alpha" else "%g"
    ends = [
        st.number_input(f"{PARAMETERS[name]} {word}", value=float(value), format=form)
        for word, value in (("from", low), ("to", high))
    ]
    return (round(ends[0]), round(ends[1])) if name == "max_steps" else (ends[0], ends[1])


def _prepare(
    axes: dict[str, list[float]], runs: int, problem: Problem, settings: Settings
) -> tuple[Sweep, Iterator[float]]:
    sweep = Sweep(problem, settings, axes, runs, TIME_LIMIT_SECONDS)
    check_run_length(problem, [sweep.cases[0], sweep.cases[-1]])
    return sweep, sweep.fill(runs)


def _draw(visit: Visit, measure: str, study: Study) -> None:
    sweep: Sweep = study.data

    def load(case: int | None) -> None:
        if case is not None:
            visit.settings = study.settings = replace(
                sweep.cases[int(case)], seed=visit.settings.seed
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
        height=HEIGHT,
        description=f"{MEASURES[measure]} across the sweep",
        on_click=load,
    )
    if "penalty" in sweep.axes:
        st.caption(
            "With λ under half the shortest route's cost, the lowest state is no route. "
            "Σc, the sum of all costs, is the paper's λ."
        )
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(
            "Click a point to load its settings into the sliders, or choose one:", width="content"
        )
        st.selectbox(
            "Load a point",
            range(len(sweep.cases)),
            index=None,
            format_func=partial(describe_point, sweep),
            key="sweep_point",
            on_change=lambda: load(st.session_state["sweep_point"]),
            label_visibility="collapsed",
            width=300,
        )
