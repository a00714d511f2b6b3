"""What the four kinds of study share: starting, staying current, and downloading."""

from collections.abc import Callable, Iterator
from typing import Any

import streamlit as st

from qubosa.anneal.plan import Plan
from qubosa.anneal.settings import Settings
from qubosa.errors import SettingError
from qubosa.formatting import format_number, format_seconds
from qubosa.study.experiment import estimate_seconds
from qubosa.study.problem import DIJKSTRA, Problem
from qubosa.study.statistics import Statistics
from qubosa.ui.areas import SMALL_AREA, open_area
from qubosa.ui.csv_button import offer_csv
from qubosa.ui.jobs import follow, start_job
from qubosa.ui.visit import Study, Visit
from qubosa.ui.workers import STUDIES, Job, Work

# A shared server refuses what `qubosa sweep` on a machine of one's own would take on.
TIME_LIMIT_SECONDS = 600.0
# A run cannot be interrupted, so this bounds how long others wait for their turn.
LONGEST_RUN_SECONDS = 5.0


def start_study(
    visit: Visit, kind: str, prepare: Callable[[Problem, Settings], tuple[Any, Iterator[float]]]
) -> None:
    """`prepare` returns an object that fills, and the iterator that fills it."""
    problem, settings = visit.problem, visit.settings
    if problem is None:
        return

    def work(job: Job) -> Work:
        _ = problem.dijkstra_timing
        study.data, steps = prepare(problem, settings)
        yield from steps

    study = visit.studies[kind] = Study(problem, settings, Job(work))
    start_job(STUDIES, study.job)


def run_seconds(plan: Plan) -> float:
    """Guess one run's time from its size alone, so that suggested counts never jitter."""
    if plan.method.proves:
        return 1e-6 * (300 + plan.model.network.node_count)
    return 5e-4 + plan.last_step * plan.method.step_seconds


def offer_small_area(visit: Visit, plan: Plan) -> None:
    if plan.method.single_flips and not plan.method.within_reach(plan.model):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.info(
                f"Single flips will hardly ever find the shortest route among {plan.model.size:,} "
                "variables, so expect zeros here."
            )
            st.button(
                "Use a few blocks instead", on_click=lambda: visit.use_area(open_area(SMALL_AREA))
            )


def check_run_length(problem: Problem, cases: list[Settings]) -> None:
    seconds = max(estimate_seconds(problem, [case]) for case in cases)
    if seconds > LONGEST_RUN_SECONDS:
        raise SettingError(
            f"One run would take about {format_seconds(seconds)}, and this page allows "
            f"{format_seconds(LONGEST_RUN_SECONDS)}. Lower the step limit, or use `qubosa sweep`."
        )


def show_study(
    visit: Visit,
    kind: str,
    draw: Callable[[Study], None],
    rows: Callable[[Any], list[dict[str, object]]],
) -> None:
    """Show the latest study of this kind on the present ends, as it fills in."""
    study = visit.studies.get(kind)
    if study is None:
        return
    if study.settings != visit.settings and not study.job.running:
        st.caption(":material/history: The sliders have changed since this was measured.")
    follow(study.job, lambda: draw(study) if study.data else None, key=kind)
    if study.data and not study.job.running:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            offer_csv("CSV", rows(study.data), kind)
            timing = study.problem.dijkstra_timing
            st.caption(
                f"TTS is the time to find the shortest route at least once, with 99% or 90% "
                f"confidence. R divides it by {format_seconds(timing.mean_seconds)}, the mean of "
                f"{timing.runs} calls of {DIJKSTRA}. Brackets and bands are 95% intervals."
            )


def statistics_row(statistics: Statistics) -> dict[str, str]:
    gap = statistics.gap.value
    return {
        "Runs": f"{statistics.runs:,}",
        "p optimal": statistics.describe_success(),
        "Valid": f"{statistics.validity.value:.0%}",
        "Mean gap": f"{format_number(100 * gap, 2)}%" if statistics.validity.value else "–",
        "One run": format_seconds(statistics.run_seconds),
        "TTS 99%": statistics.describe_tts(),
        "TTS 90%": statistics.describe_tts(0.9),
        "R 99%": statistics.describe_ratio(),
    }
