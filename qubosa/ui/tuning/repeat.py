"""The present sliders, many times over."""

from collections.abc import Iterator
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from qubosa.anneal.plan import Plan
from qubosa.anneal.settings import Settings
from qubosa.study.experiment import Experiment, refuse_oversized
from qubosa.study.protocol import Problem
from qubosa.ui.chart_view import show_chart
from qubosa.ui.map_view import show_map
from qubosa.ui.playback import Study
from qubosa.ui.text import show_table
from qubosa.ui.tuning.frame import (
    TIME_LIMIT_SECONDS,
    check_run_length,
    run_seconds,
    show_study,
    start_study,
    statistics_row,
)
from qubosa.ui.visit import Visit
from qubosa.ui.widgets import pressed, remembered
from qubosa.views import overlays
from qubosa.views.study_charts import cost_histogram, outcome_histogram

HEIGHT = 340
DEFAULT_SECONDS = 8.0


def show_repeat(visit: Visit, plan: Plan, side: DeltaGenerator) -> None:
    with side, st.container(horizontal=True, vertical_alignment="bottom"):
        suggested = 100 if 100 * run_seconds(plan) < DEFAULT_SECONDS else 20
        runs = st.number_input(
            "Runs",
            1,
            10_000,
            step=10,
            help="Each run takes the next seed.",
            **remembered("runs", suggested),
        )

        def prepare(problem: Problem, settings: Settings) -> tuple[Experiment, Iterator[float]]:
            check_run_length(problem, [settings])
            refuse_oversized(problem, [settings], runs, TIME_LIMIT_SECONDS)
            experiment = Experiment(problem, [settings])
            return experiment, experiment.fill(runs)

        if pressed("Run them", key="start_runs", type="primary"):
            start_study(visit, "runs", prepare)
    terms = ("gap", *("tts", "ratio") * visit.playback.problem.timed, "interval")
    show_study(visit, "runs", partial(_draw, visit), Experiment.trial_rows, side, *terms)


def _draw(visit: Visit, study: Study) -> None:
    statistics, trials = study.data.statistics(0), study.data.judged(0)
    if statistics is None:
        return
    problem, network = study.problem, study.problem.network
    show_table([statistics_row(statistics, problem)])
    routes = [trial.route_edges for trial in trials if trial.route_edges]
    *map_columns, chart_column = st.columns(2 if routes else 1)
    with chart_column:
        show_chart(
            outcome_histogram(trials)
            if problem.reference.cost is not None
            else cost_histogram(trials),
            key="histogram",
            file_name="outcomes",
            height=HEIGHT,
            description="How many runs ended in each outcome",
        )
    if not routes:
        return
    with map_columns[0]:
        layers = [
            *overlays.mark_layers(network, problem.reference_marks()),
            *overlays.popularity_layers(network, [trial.route_edges for trial in trials]),
            *overlays.mark_layers(network, problem.place_marks()),
        ]
        show_map(
            visit.playback.canvas, layers, key="routes_map", height=HEIGHT - 28, shown_as=network
        )
        found = f"Routes found ({len(set(routes)):,} different): wider is more often"
        st.html(overlays.legend_html(("dijkstra", "Dijkstra"), ("annealed", found)))
