"""Charts of many runs: outcomes, the tuner's search, and methods side by side."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Mapping, Sequence

from qubosa.formatting import format_number, format_seconds
from qubosa.study.experiment import Experiment
from qubosa.study.statistics import Statistics
from qubosa.study.trials import Trial
from qubosa.views import colours
from qubosa.views.charts import (
    Chart,
    axis,
    chart,
    fitting_axis,
    line,
    log_axis,
    vertical_rule,
)

GAP_EDGES = (0.01, 0.02, 0.05, 0.1, 0.25)
# For each setting, its place along the x axis and what its runs achieved.
Tried = Sequence[tuple[float, Statistics]]


def outcome_histogram(trials: Sequence[Trial]) -> Chart:
    """Count the optimal runs, the longer ones by how much, and the failures by kind."""
    longer = [*(f"≤ {edge:.0%}" for edge in GAP_EDGES), f"&gt; {GAP_EDGES[-1]:.0%}"]
    bins = {
        "optimal": colours.SOURCE,
        **dict.fromkeys(longer, colours.DIJKSTRA),
        "loops": colours.BROKEN,
        "broken": colours.BROKEN,
    }

    def name(trial: Trial) -> str:
        if not trial.valid:
            return "loops" if trial.kind == "loops" else "broken"
        return "optimal" if trial.optimal else longer[bisect_left(GAP_EDGES, trial.gap)]

    tally = Counter(map(name, trials))
    counts = [tally[outcome] for outcome in bins]
    bars = {
        "type": "bar",
        "x": list(bins),
        "y": counts,
        "text": [count or "" for count in counts],
        "textposition": "outside",
        "cliponaxis": False,
        "marker": {"color": list(bins.values())},
        "hoverinfo": "x+y",
    }
    return chart(
        [bars],
        xaxis=axis("Outcome; percentages are gaps", type="category"),
        yaxis=axis("Runs"),
    )


def cost_histogram(trials: Sequence[Trial]) -> Chart:
    costs = [trial.energy for trial in trials if trial.valid]
    bars = {"type": "histogram", "x": costs, "marker": {"color": colours.LENGTH}}
    return chart([bars], xaxis=axis("Cost of the valid runs"), yaxis=axis("Runs"), bargap=0.05)


def search_chart(search: Experiment) -> Chart:
    """Show each setting that the tuner tried. The more runs it earned, the larger its dot."""
    tried = [
        (search.problem.plan(settings).schedule, figures)
        for case, settings in enumerate(search.cases)
        if (figures := search.statistics(case))
    ]
    if search.problem.timed:
        return _times_chart([(schedule.steps, figures) for schedule, figures in tried])
    valid = [(schedule.t0, figures) for schedule, figures in tried if figures.validity.value]
    return _costs_chart(valid, "higher" if search.problem.sign < 0 else "lower")


def _costs_chart(tried: Tried, better: str) -> Chart:
    groups = (
        ("every run was valid", True, "circle", colours.LENGTH),
        ("some runs were not", False, "triangle-up-open", colours.CURRENT),
    )
    traces = [
        _dots(
            name,
            [(t0, one.cost.value, one) for t0, one in tried if (one.validity.value == 1) == valid],
            symbol,
            colour,
        )
        for name, valid, symbol, colour in groups
    ]
    # A logarithmic axis has no place for the T0 of a run with no heat.
    heats = [t0 for t0, _ in tried]
    return chart(
        traces,
        xaxis=fitting_axis("T0 of each setting tried", heats if all(heats) else ()),
        yaxis=axis(f"Mean cost; {better} is better"),
        showlegend=True,
    )


def _dots(
    name: str, points: list[tuple[float, float, Statistics]], symbol: str, colour: str
) -> Chart:
    sizes = [6 + 2 * math.log2(figures.runs) for *_, figures in points]
    return line(
        name,
        [x for x, _, _ in points],
        [y for _, y, _ in points],
        colour,
        mode="markers",
        marker={"symbol": symbol, "color": colour, "size": sizes},
        text=[hover_summary(figures) for *_, figures in points],
        hoverinfo="text",
    )


def _times_chart(tried: Tried) -> Chart:
    found = [1000 * figures.tts().value for _, figures in tried if figures.success.value] or [1]
    # Settings that never succeeded have no TTS. They stand in a row above the worst that did.
    ceiling = 3 * max(found)
    traces = []
    for name, reached, symbol, colour in (
        ("reached the optimum", True, "circle", colours.LENGTH),
        ("never did: no TTS", False, "triangle-up-open", colours.CURRENT),
    ):
        group = [
            (steps, min(1000 * figures.tts().value, ceiling), figures)
            for steps, figures in tried
            if bool(figures.success.value) == reached
        ]
        traces.append(_dots(name, group, symbol, colour))
    lengths = [steps for steps, _ in tried] or [1]
    return chart(
        traces,
        xaxis=log_axis(
            "Steps of cooling in each setting tried", min(lengths) / 1.2, max(lengths) * 1.2
        ),
        yaxis=log_axis("TTS 99% (ms); lower is better", min(found) / 1.3, ceiling * 1.2),
        showlegend=True,
    )


def methods_chart(measured: Mapping[str, Statistics]) -> Chart:
    """Show R for each method. One that never succeeded has only a bound."""
    ratios = {name: figures.ratio() for name, figures in measured.items()}
    reached = [math.isfinite(ratio.value) for ratio in ratios.values()]
    values = [
        ratio.value if hit else ratio.low
        for ratio, hit in zip(ratios.values(), reached, strict=True)
    ]
    texts = [
        f"  {format_number(value)}×" if hit else f"  not reached: over {format_number(value)}×"
        for value, hit in zip(values, reached, strict=True)
    ]
    marker = {
        "size": 13,
        "color": [colours.LENGTH if hit else colours.BROKEN for hit in reached],
        "symbol": ["circle" if hit else "triangle-right-open" for hit in reached],
    }
    dots = {
        "type": "scatter",
        "mode": "markers+text",
        "x": values,
        "y": list(ratios),
        "text": texts,
        "textposition": "middle right",
        "cliponaxis": False,
        "marker": marker,
        "hoverinfo": "skip",
    }
    return chart(
        [dots],
        xaxis=log_axis(
            "R 99%: time to solution,<br>over Dijkstra's (dotted)",
            min(1, *values) / 2,
            max(1, *values) * 60,
        ),
        yaxis=axis(type="category", autorange="reversed"),
        shapes=[vertical_rule(1, colours.DIJKSTRA_INK)],
    )


def hover_summary(figures: Statistics | None) -> str:
    if figures is None:
        return "not run yet"
    if math.isnan(figures.dijkstra_seconds):
        valid = f"{figures.validity.value:.0%} of {figures.runs:,} runs valid"
        return f"cost {figures.describe_cost()}<br>{valid}"
    return (
        f"p = {figures.describe_success()} in {figures.runs:,} runs<br>"
        f"one run {format_seconds(figures.run_seconds)}, TTS {figures.describe_tts()}"
    )
