"""Let the computer look for good settings."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from qubosa.anneal.plan import Plan
from qubosa.anneal.settings import Settings
from qubosa.formatting import format_cooling_rate, format_cost
from qubosa.study.protocol import Problem
from qubosa.study.statistics import Statistics
from qubosa.study.tuner import STARTING_POINT, WINNER, Tuner
from qubosa.ui.chart_view import show_chart
from qubosa.ui.playback import Playback, Study
from qubosa.ui.polling import redraw_page
from qubosa.ui.text import show_table
from qubosa.ui.tuning.frame import check_run_length, show_study, start_study, statistics_row
from qubosa.ui.visit import Visit
from qubosa.ui.widgets import pressed, remembered
from qubosa.views.study_charts import search_chart


def show_tuner(visit: Visit, plan: Plan, side: DeltaGenerator) -> None:
    with side, st.container(horizontal=True, vertical_alignment="bottom"):
        budget = st.number_input(
            "Time budget (s)",
            2,
            300,
            step=5,
            **remembered("tuning_seconds", 10),
            help="70% goes to the search, and 30% to testing its winner on fresh seeds.",
        )

        def prepare(problem: Problem, settings: Settings) -> tuple[Tuner, Iterator[float]]:
            check_run_length(problem, [settings])
            tuner = Tuner(problem, settings, budget)
            return tuner, tuner.run()

        if pressed("Search", key="start_tuning", type="primary"):
            start_study(visit, "tuning", prepare)
    terms = ("tts", "ratio") if visit.playback.problem.timed else ("validity", "cost", "gap")
    show_study(visit, "tuning", partial(_draw, visit.playback), _rows, side, *terms, "interval")


def _rows(tuner: Tuner) -> list[dict[str, object]]:
    stages = {"search": tuner.search, "confirmation": tuner.confirmation}
    return [
        {"stage": stage, **row} for stage, runs in stages.items() if runs for row in runs.rows()
    ]


def _draw(playback: Playback, study: Study) -> None:
    tuner: Tuner = study.data
    test, winner = tuner.confirmation, tuner.winner
    best, before = (
        (test.statistics(WINNER), test.statistics(STARTING_POINT)) if test else (None, None)
    )
    with st.container():
        if winner and best:
            tested = {"Best found": best, "Your sliders": before}
            show_table(
                [
                    {"On fresh seeds": name, **statistics_row(statistics, study.problem)}
                    for name, statistics in tested.items()
                    if statistics
                ]
            )
            if not study.job.running:
                with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                    st.markdown(_conclusion(study.problem, winner, best, before), width="stretch")
                    if _gains(study.problem, best, before) and st.button("Use these settings"):
                        playback.settings = study.settings = replace(
                            winner, seed=playback.settings.seed
                        )
                        redraw_page()
    show_chart(
        search_chart(tuner.search),
        key="search_chart",
        file_name="tuning",
        height=280,
        description="How well each setting that was tried did",
    )


def _gains(problem: Problem, best: Statistics, before: Statistics | None) -> bool:
    if problem.timed:
        return best.tts().value < (before.tts().value if before else math.inf)

    def rank(figures: Statistics) -> tuple[float, float]:
        return -figures.validity.value, problem.sign * figures.cost.value

    return bool(best.validity.value) and (before is None or rank(best) < rank(before))


def _is_clear(problem: Problem, best: Statistics, before: Statistics) -> bool:
    if problem.timed:
        return best.tts().high < before.tts().low
    if best.validity.value > before.validity.value:
        return best.validity.low > before.validity.high
    # A single valid run has no interval.
    repeated = all(round(one.runs * one.validity.value) > 1 for one in (best, before))
    return repeated and (best.cost.high < before.cost.low or best.cost.low > before.cost.high)


def _conclusion(
    problem: Problem, winner: Settings, best: Statistics, before: Statistics | None
) -> str:
    if not (best.success if problem.timed else best.validity).value:
        wanted = f"the {problem.best_answer}" if problem.timed else "a valid answer"
        return (
            f"**The best setting tried did not find {wanted} on fresh seeds.** "
            "Try a longer budget, or another method."
        )
    if not _gains(problem, best, before):
        better = "quicker" if problem.timed else "better"
        return f"**Keep your sliders.** The best setting found was no {better} on fresh seeds."
    plan = problem.plan(winner)
    amount = partial(format_cost, unit=problem.unit, digits=3)
    penalty = f"λ = {amount(plan.model.penalty)}, " if plan.model.penalty else ""
    values = (
        f"T0 = {amount(plan.schedule.t0)}, α = {format_cooling_rate(plan.schedule.alpha)}, "
        f"{penalty}{plan.schedule.steps:,} steps of cooling"
    )
    if before is None:
        verdict = "The best found (your sliders were too slow to test in this budget)"
    elif _is_clear(problem, best, before):
        verdict = "Clearly better than your sliders"
    else:
        verdict = "Perhaps better than your sliders, but it may be chance"
    return f"**{verdict}:** {values}. It was tested on this problem alone, and may not suit others."
