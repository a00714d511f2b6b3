"""The present sliders, many times over."""

from collections.abc import Iterator

import streamlit as st

from qubosa.anneal.settings import Settings
from qubosa.study.experiment import Experiment, refuse_oversized
from qubosa.study.problem import Problem
from qubosa.ui.chart_view import show_chart
from qubosa.ui.map_view import show_map
from qubosa.ui.text import show_table
from qubosa.ui.tuning.frame import (
    TIME_LIMIT_SECONDS,
    check_run_length,
    show_study,
    start_study,
    statistics_row,
)
from qubosa.ui.visit import Study, Visit
from qubosa.views import overlays
from qubosa.views.study_charts import outcome_histogram

HEIGHT = 340
DEFAULT_SECONDS = 8.0


def show_repeat(visit: Visit, run_seconds: float) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        suggested = 100 if 100 * run_seconds < DEFAULT_SECONDS else 20
        runs = st.number_input(
            "Runs", 1, 10_000, suggested, 10, width=160, help="Each run takes the next seed."
        )

        def prepare(problem: Problem, settings: Settings) -> tuple[Experiment, Iterator[float]]:
            check_run_length(problem, [settings])
            refuse_oversized(problem, [settings], runs, TIME_LIMIT_SECONDS)
            experiment = Experiment(problem, [settings])
            return experiment, experiment.fill(runs)

        st.button("Run them", type="primary", on_click=start_study, args=(visit, "runs", prepare))
    show_study(visit, "runs", lambda study: _draw(visit, study), Experiment.trial_rows)


def _draw(visit: Visit, study: Study) -> None:
    statistics, trials = study.data.statistics(0), list(study.data.trials[0])
    if statistics is None:
        return
    problem, network = study.problem, study.problem.network
    show_table([statistics_row(statistics)])
    map_column, chart_column = st.columns(2)
    with chart_column:
        show_chart(
            outcome_histogram(trials),
            key="histogram",
            height=HEIGHT,
            description="How many runs ended in each outcome",
        )
    with map_column:
        routes = [trial.route_edges for trial in trials if trial.valid]
        layers = [
            *overlays.dijkstra_band(problem.shortest.route),
            *overlays.popularity_layers(network, [trial.route_edges for trial in trials]),
            *overlays.end_markers(network, problem.source, problem.target),
        ]
        show_map(visit.area.network, layers, key="routes_map", height=HEIGHT - 28, shown_as=network)
        found = f"Routes found ({len(set(routes)):,} different): wider is more often"
        st.html(overlays.legend_html(("band", "Dijkstra"), ("line", found)))
