"""What all kinds of study share: starting, staying current, and downloading."""

from collections.abc import Callable, Iterator
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from qubosa.anneal.plan import Plan
from qubosa.anneal.settings import Settings
from qubosa.errors import SettingError
from qubosa.formatting import format_seconds, format_share
from qubosa.study.experiment import estimate_seconds
from qubosa.study.protocol import Problem
from qubosa.study.statistics import Statistics
from qubosa.ui.csv_button import offer_csv
from qubosa.ui.jobs import follow, start_job
from qubosa.ui.playback import Playback, Study
from qubosa.ui.visit import Visit
from qubosa.ui.workers import STUDIES, Job, Work

# A shared server refuses what `qubosa sweep` on a machine of one's own would take on.
TIME_LIMIT_SECONDS = 600.0
# A run cannot be interrupted, so this bounds how long others wait for their turn.
LONGEST_RUN_SECONDS = 5.0
# After this, a study makes do with a lower bound.
PROOF_SECONDS = 5.0
ACROSS_METHODS = ("comparison", "methods")
EXPLANATIONS = {
    "success": "**Optimal runs** are those that found the best answer.",
    "validity": "**Valid runs** gave an answer that breaks no rule, whatever its cost.",
    "gap": "The **gap** says how much worse a valid answer is than the best one.",
    "tts": "**TTS**, the time to solution, is the compute time after which some run has found the "
    "best answer, with a chance of 99%.",
    "cost": "The **cost** is that of the valid runs alone.",
    "cold": "**Cold restarts** have no heat. They share the same steps among many descents from "
    "random starts, and keep the best.",
    "ratio": "**R** is TTS divided by the time of Dijkstra's algorithm.",
    "interval": "Brackets and bands show where the true value lies, with a chance of 95%.",
}


def start_study(
    visit: Visit, kind: str, prepare: Callable[[Any, Settings], tuple[Any, Iterator[float]]]
) -> None:
    """`prepare` returns an object that fills, and the iterator that fills it."""
    playback = visit.playback
    problem, settings = playback.problem, playback.settings
    if problem is None:
        return

    def work(job: Job) -> Work:
        _ = problem.baseline_seconds
        job.note = "Looking for the best answer, to measure gaps against…"
        yield from (0.0 for _ in problem.exact_rounds(PROOF_SECONDS))
        job.note = ""
        study.data, steps = prepare(problem, settings)
        yield from steps

    study = playback.studies[_key(playback, kind)] = Study(problem, settings, Job(work))
    start_job(STUDIES, study.job)


def is_due(playback: Playback, kind: str) -> bool:
    """Whether a study may start unasked: it has no result yet, and it would stop no other."""
    busy = any(study.job.running for study in playback.studies.values())
    return not busy and _key(playback, kind) not in playback.studies


def _key(playback: Playback, kind: str) -> str:
    """Each method has its own studies, since one method's α means nothing to another."""
    return kind if kind in ACROSS_METHODS else f"{kind} of {playback.method.name}"


def run_seconds(plan: Plan) -> float:
    """Guess one run's time from its size alone, so that suggested counts never jitter."""
    if plan.method.proves:
        return 1e-6 * (300 + plan.model.network.node_count)
    return 5e-4 + plan.last_step * plan.method.step_seconds


def offer_small_area(visit: Visit, plan: Plan) -> None:
    if (
        plan.method.single_flips
        and visit.playback.problem.timed
        and not plan.method.within_reach(plan.model)
    ):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.info(
                f"Single flips will hardly ever find the shortest route among {plan.model.size:,} "
                "variables, so expect zeros here."
            )
            st.button("Use a few blocks instead", on_click=visit.use_small_area)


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
    side: DeltaGenerator,
    *terms: str,
) -> None:
    """Show the latest study of this kind as it fills in, and explain its `terms` at the side."""
    study = visit.playback.studies.get(_key(visit.playback, kind))
    if study is None:
        return
    follow(study.job, lambda: draw(study) if study.data else None, key=kind)
    with side:
        st.markdown(" ".join(EXPLANATIONS[term] for term in terms))
        if study.problem.reference.cost is None:
            st.markdown("No best answer is known, so costs are shown in place of gaps.")
        elif not study.problem.reference.proven:
            st.markdown("The best answer is not proven, so each gap is *at most* this large.")
        if study.data and not study.job.running:
            if study.settings != visit.playback.settings and kind not in ACROSS_METHODS:
                st.caption(":material/history: The sliders have changed since this was measured.")
            offer_csv("CSV", rows(study.data), kind)


def statistics_row(
    statistics: Statistics, problem: Problem, *, times: bool = True
) -> dict[str, str]:
    valid, row = statistics.validity.value, {"Runs": f"{statistics.runs:,}"}
    if judged := problem.reference.cost is not None:
        row["Share optimal"] = statistics.describe_success()
    row["Valid"] = f"{valid:.0%}"
    if not (times := times and problem.timed):
        row["Mean cost"] = statistics.describe_cost(problem.unit)
    if judged:
        row["Mean gap"] = format_share(statistics.gap.value) if valid else "–"
    row["One run"] = format_seconds(statistics.run_seconds)
    if times:
        row["TTS 99%"], row["TTS 90%"] = statistics.describe_tts(), statistics.describe_tts(0.9)
        row["R 99%"] = statistics.describe_ratio()
    return row
