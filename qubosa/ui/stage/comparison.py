"""The last few runs on one problem, over each other."""

import streamlit as st

from qubosa.anneal.trace import Recording
from qubosa.formatting import format_cooling_rate, format_cost
from qubosa.ui.chart_view import show_chart
from qubosa.ui.playback import Playback
from qubosa.ui.text import show_table
from qubosa.views.charts import label
from qubosa.views.trace_chart import comparison_chart


def show_comparison(playback: Playback) -> None:
    problem, runs, first_number = playback.problem, playback.runs, playback.runs_dropped + 1
    st.subheader(f"Your last {len(runs)} runs", anchor=False)
    settings = [_settings(run) for run in runs]
    names = [
        label(f"{number}: {_what_differs(row, settings)}")
        for number, row in enumerate(settings, first_number)
    ]
    st.caption("Thick lines are each run's best energy so far, and thin ones its current energy.")
    show_chart(
        comparison_chart(runs, names, problem.reference.cost, problem.reference.name),
        key="comparison",
        height=340,
        description="The energy of the last runs: current thin, best so far thick",
    )
    show_table(
        [
            {"Run": number, **row, "Outcome": problem.judge(run.result).headline}
            for number, (row, run) in enumerate(zip(settings, runs, strict=True), first_number)
        ]
    )


def _what_differs(row: dict[str, str], rows: list[dict[str, str]]) -> str:
    """Name the method, and the values in which its runs differ from each other."""
    alike = [other for other in rows if other["Method"] == row["Method"]]
    names = [name for name in row if any(other[name] != row[name] for other in alike)]
    return ", ".join([row["Method"], *(f"{name} {row[name]}" for name in names[:3])])


def _settings(run: Recording) -> dict[str, str]:
    result, unit = run.result, run.result.model.unit
    return {
        "Method": result.method,
        "T0": format_cost(result.t0, unit, 3),
        "λ": format_cost(result.penalty, unit, 3) if result.penalty else "none",
        "α": format_cooling_rate(result.alpha),
        "Seed": str(result.seed),
        "Steps": f"{result.steps:,}",
    }
