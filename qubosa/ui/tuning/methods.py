"""Every method on the same problem, with the same compute time."""

from collections.abc import Iterator

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from qubosa.anneal.methods import METHODS, methods_for
from qubosa.anneal.plan import Plan
from qubosa.anneal.settings import Settings
from qubosa.study.route.problem import RouteProblem
from qubosa.study.sampler_comparison import (
    ANNEALER,
    INSTALL,
    MOST_BITS,
    SWEEPS,
    TABU,
    MethodComparison,
    entrants_for,
    is_installed,
)
from qubosa.ui.chart_view import show_chart
from qubosa.ui.playback import Study
from qubosa.ui.text import show_table
from qubosa.ui.tuning.frame import show_study, start_study, statistics_row
from qubosa.ui.visit import Visit
from qubosa.ui.widgets import pressed, remembered
from qubosa.views.study_charts import methods_chart

OUTSIDE = (
    f"Also run D-Wave's annealer ({SWEEPS:,} sweeps, up to {MOST_BITS[ANNEALER]:,} bits) and its "
    f"tabu search (up to {MOST_BITS[TABU]:,} bits) on each formulation, one read a run, with their "
    "own settings. Building their model is not timed."
)


def show_methods(visit: Visit, plan: Plan, side: DeltaGenerator) -> None:
    with side, st.container(horizontal=True, vertical_alignment="bottom"):
        seconds = st.number_input(
            "Compute time each (s)",
            0.1,
            120.0,
            step=0.5,
            format="%.1f",
            **remembered("seconds_each", 1.0),
            help="Each method runs with its own automatic values until its time is used up.",
        )
        installed = is_installed("dwave.samplers")
        outside = st.checkbox(
            "With dwave-samplers",
            **remembered("with_samplers", installed),
            disabled=not installed,
            help=OUTSIDE if installed else f"It is not installed. `{INSTALL}` adds it.",
        )

        def prepare(
            problem: RouteProblem, settings: Settings
        ) -> tuple[MethodComparison, Iterator[float]]:
            entrants = entrants_for(problem.network) if outside else []
            comparison = MethodComparison(problem, settings.seed, entrants)
            return comparison, comparison.share_time(seconds)

        if pressed("Compare", key="start_methods", type="primary"):
            start_study(visit, "methods", prepare)
    if unable := [name for name in METHODS if name not in methods_for(visit.network)]:
        side.caption(f"These cannot obey one-way streets, so they sit out: {', '.join(unable)}.")
    show_study(
        visit, "methods", _draw, MethodComparison.rows, side, "gap", "tts", "ratio", "interval"
    )


def _draw(study: Study) -> None:
    comparison: MethodComparison = study.data
    measured = {
        label: statistics
        for case, label in enumerate(comparison.labels)
        if (statistics := comparison.statistics(case))
    }
    if measured:
        show_chart(
            methods_chart(measured),
            key="methods_chart",
            file_name="methods",
            height=90 + 24 * len(comparison.labels),
            description="Time to solution of each method, beside Dijkstra's time",
        )
        show_table(
            [
                {"Method": name, **statistics_row(statistics, study.problem)}
                for name, statistics in measured.items()
            ]
        )
