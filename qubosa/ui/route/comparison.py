"""The last few runs on these ends, over each other."""

from qubosa.anneal.trace import Recording
from qubosa.formatting import format_cooling_rate, format_cost
from qubosa.study.problem import Problem
from qubosa.study.verdict import judge
from qubosa.ui.chart_view import show_chart
from qubosa.ui.text import show_table
from qubosa.views.charts import label
from qubosa.views.trace_chart import comparison_chart


def show_comparison(problem: Problem, runs: list[Recording]) -> None:
    settings = [_settings(run) for run in runs]
    differing = [name for name in settings[0] if len({row[name] for row in settings}) > 1]
    if "Method" in differing:
        differing = ["Method"]
    changes = [", ".join(f"{name} {row[name]}" for name in differing[:3]) for row in settings]
    names = [
        label(f"{number}: {change or 'same settings'}")
        for number, change in enumerate(changes, start=1)
    ]
    show_chart(
        comparison_chart(runs, names, problem.optimum),
        key="comparison",
        height=340,
        description="The energy of the last runs: current thin, best so far thick",
    )
    show_table(
        [
            {"Run": number, **row, "Outcome": judge(problem, run.result).headline}
            for number, (row, run) in enumerate(zip(settings, runs, strict=True), start=1)
        ]
    )


def _settings(run: Recording) -> dict[str, str]:
    result, unit = run.result, run.result.model.network.unit
    return {
        "Method": result.method,
        "T0": format_cost(result.t0, unit, 3),
        "λ": format_cost(result.penalty, unit, 3),
        "α": format_cooling_rate(result.alpha),
        "Seed": str(result.seed),
        "Steps": f"{result.steps:,}",
    }
