"""Table 3: as printed, as recomputed, and measured while the visitor watches."""

from collections.abc import Sequence

import streamlit as st

from qubosa.anneal.settings import Settings
from qubosa.errors import SettingError
from qubosa.formatting import format_seconds
from qubosa.study import paper
from qubosa.study.experiment import estimate_seconds
from qubosa.study.paper.measurement import Measurement, Variant, table_variants
from qubosa.study.route.problem import RouteProblem
from qubosa.ui.chart_view import show_chart
from qubosa.ui.csv_button import offer_csv
from qubosa.ui.jobs import follow, start_job
from qubosa.ui.paper.scene import choose_seed
from qubosa.ui.paper.tables import show_titled
from qubosa.ui.playback import Study
from qubosa.ui.tabs import choose_tab
from qubosa.ui.text import plain
from qubosa.ui.tuning.frame import LONGEST_RUN_SECONDS
from qubosa.ui.visit import Visit
from qubosa.ui.workers import STUDIES, Job, Work
from qubosa.views.paper import scaling_chart

STUDY = "paper"
SIDE_BY_SIDE = {"Success p": "p", "Time ratio R": "R"}
VIEWS = (*SIDE_BY_SIDE, "As printed", "Recomputed", "As measured")


def show_table_3(visit: Visit, problem: RouteProblem) -> None:
    study = visit.route.studies.get(STUDY)
    running = study is not None and study.job.running
    variants, seed = _show_controls(visit, problem, running)
    with st.container(horizontal=True, vertical_alignment="center"):
        view = choose_tab("View", VIEWS, key="table_3_view")
        if study and study.data.trial_count and not running:
            rows = paper.table_3_measured(study.data).rows
            offer_csv("Measurements as CSV", rows, "table-3-measured")
    with st.container(key="table_3"):
        if study is None:
            _draw(view, Measurement(problem, variants or None, seed))
        else:
            follow(study.job, lambda: _draw(view, study.data), key=STUDY, polling=running)
    with st.expander("How we measure"):
        st.markdown("\n".join(f"- {plain(choice)}" for choice in paper.CHOICES))


def _show_controls(visit: Visit, problem: RouteProblem, running: bool) -> tuple[list[str], int]:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        variants = st.pills(
            "Methods to measure",
            table_variants(),
            selection_mode="multi",
            wrap=True,
            default=list(table_variants()),
            format_func=lambda name: table_variants()[name].label,
            key="table_3_variants",
            persist_state="session",
            disabled=running,
            help="“paper” is the paper's method with its own settings. It takes most of the time.",
        )
        about = "Draws the twelve random graphs, their ends and the runs."
        seed = choose_seed("table_3_seed", about, disabled=running)
        for label, full, about in (
            ("Quick table", False, f"Up to {paper.QUICK_RUNS} runs a cell, within a minute."),
            (
                f"Full table, {paper.FULL_RUNS} runs",
                True,
                "As in the paper. It takes several minutes, and keeps the runs made so far.",
            ),
        ):
            if st.button(
                label,
                type="secondary" if full else "primary",
                disabled=running or not variants,
                help=about if variants else "Choose at least one method.",
            ):
                _measure(visit, problem, variants, seed, full=full)
                st.rerun()
    return variants, seed


def _measure(
    visit: Visit, problem: RouteProblem, variants: Sequence[str], seed: int, *, full: bool
) -> None:
    """Go on with the last measurement if it was of the same thing, or else begin a new one."""
    last = visit.route.studies.get(STUDY)
    if last and (set(last.data.variants), last.data.seed) == (set(variants), seed):
        measurement = last.data
    else:
        measurement = Measurement(problem, variants, seed)

    def work(job: Job) -> Work:
        for variant in measurement.variants:
            _check_run_length(problem, table_variants()[variant])
            yield 0.0
        yield from measurement.fill() if full else measurement.fill_quickly()

    study = visit.route.studies[STUDY] = Study(problem, Settings(seed=seed), Job(work), measurement)
    start_job(STUDIES, study.job)


def _check_run_length(problem: RouteProblem, variant: Variant) -> None:
    seconds = estimate_seconds(problem, [variant.settings])
    if seconds > LONGEST_RUN_SECONDS:
        raise SettingError(
            f"One run of “{variant.label}” would take about {format_seconds(seconds)} on "
            f"{problem.network.name}, and this page allows {format_seconds(LONGEST_RUN_SECONDS)}. "
            "Leave that method out, choose a smaller area, or use qubosa reproduce."
        )


def _draw(view: str, measurement: Measurement) -> None:
    if view in SIDE_BY_SIDE:
        _draw_side_by_side(SIDE_BY_SIDE[view], measurement)
    elif view == "As printed":
        show_titled(paper.table_3_printed(), "table-3-printed")
    elif view == "Recomputed":
        show_titled(paper.table_3_recomputed(), "table-3-recomputed")
    elif not measurement.trial_count:
        st.info("Nothing is measured yet. Press “Quick table”.")
    else:
        show_titled(paper.table_3_measured(measurement))


def _draw_side_by_side(measure: str, measurement: Measurement) -> None:
    table, plot = st.columns([3, 2])
    with table:
        show_titled(paper.table_3_overview(measurement, measure))
    with plot:
        show_chart(
            scaling_chart(measure, measurement),
            key="scaling_chart",
            height=440,
            description=f"{measure} against n for k = 1, 2 and 3 and for the urban network",
        )
