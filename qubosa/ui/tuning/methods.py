"""Every method on the same problem, with the same compute time."""

from collections.abc import Iterator

import streamlit as st

from qubosa.anneal.methods import METHODS, methods_for
from qubosa.anneal.settings import Settings
from qubosa.study.experiment import Experiment
from qubosa.study.problem import Problem
from qubosa.ui.chart_view import show_chart
from qubosa.ui.text import show_table
from qubosa.ui.tuning.frame import show_study, start_study, statistics_row
from qubosa.ui.visit import Study, Visit
from qubosa.views.study_charts import methods_chart


def show_methods(visit: Visit) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        seconds = st.number_input(
            "Compute time each (s)",
            1,
            120,
            2,
            width=190,
            help="Each method runs with its own automatic values until its time is used up.",
        )

        def prepare(problem: Problem, settings: Settings) -> tuple[Experiment, Iterator[float]]:
            able = methods_for(problem.network)
            experiment = Experiment(problem, [Settings(name, seed=settings.seed) for name in able])
            return experiment, experiment.share_time(seconds)

        st.button("Compare", type="primary", on_click=start_study, args=(visit, "methods", prepare))
    if unable := [name for name in METHODS if name not in methods_for(visit.network)]:
        st.caption(f"These cannot obey one-way streets, so they sit out: {', '.join(unable)}.")
    show_study(visit, "methods", _draw, Experiment.rows)


def _draw(study: Study) -> None:
    experiment: Experiment = study.data
    measured = {
        METHODS[str(case.method)].label: statistics
        for number, case in enumerate(experiment.cases)
        if (statistics := experiment.statistics(number))
    }
    if measured:
        show_table(
            [
                {"Method": name, **statistics_row(statistics)}
                for name, statistics in measured.items()
            ]
        )
        show_chart(
            methods_chart(measured),
            key="methods_chart",
            height=260,
            description="Time to solution of each method, beside Dijkstra's time",
        )
