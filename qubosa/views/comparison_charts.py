"""A comparison: how each entry's runs spread, and what more steps buy it."""

from itertools import cycle

from qubosa.study.comparison import Comparison
from qubosa.study.statistics import Estimate
from qubosa.views import colours
from qubosa.views.charts import (
    Chart,
    axis,
    chart,
    error_bars,
    fitting_axis,
    label,
    line,
    log_axis,
    with_unit,
)


def spread_chart(study: Comparison) -> Chart:
    """Draw a dot for each valid run, and each mean with its 95% interval."""
    title, measure, scale = _measure(study)
    traces, names, shown = [], [], []
    for case, (name, colour) in enumerate(zip(study.names, cycle(colours.SERIES), strict=False)):
        trials, figures = study.judged(case), study.statistics(case)
        values = [
            scale * (one.gap if measure == "gap" else one.energy) for one in trials if one.valid
        ]
        failed = len(trials) - len(values)
        names.append(label(name) + (f"<br>{failed} of {len(trials)} not valid" if failed else ""))
        shown += values
        # Side by side, so that equal runs do not hide each other.
        places = [case - 0.3 + 0.4 * run / max(len(values), 1) for run in range(len(values))]
        traces.append(
            line(label(name), places, values, colour, mode="markers", opacity=0.55, hoverinfo="y")
        )
        if figures and values:
            mean = Estimate(*(scale * one for one in getattr(figures, measure)))
            style = {"marker": {"size": 12, "symbol": "diamond"}, "error_y": error_bars([mean])}
            traces.append(
                line(
                    "mean",
                    [case + 0.25],
                    [mean.value],
                    colour,
                    mode="markers",
                    hoverinfo="y",
                    **style,
                )
            )
    ticks = {"tickvals": list(range(len(names))), "ticktext": names, "showgrid": False}
    return chart(
        traces,
        xaxis=axis(
            "A dot is a run. A diamond is the mean.",
            range=[-0.5, len(names) - 0.5],
            autotickangles=[0, -30],
            **ticks,
        ),
        yaxis=_value_axis(title, shown),
    )


def steps_chart(study: Comparison) -> Chart:
    """Draw each entry's mean against the steps that a whole run was given."""
    title, measure, scale = _measure(study)
    experiments, traces, shown = study.shorter | {study.steps: study}, [], []
    for case, (name, colour) in enumerate(zip(study.names, cycle(colours.SERIES), strict=False)):
        measured = {steps: one.statistics(case) for steps, one in experiments.items()}
        means = {
            steps: Estimate(*(scale * value for value in getattr(figures, measure)))
            for steps, figures in measured.items()
            if figures and figures.validity.value
        }
        shown += (values := [mean.value for mean in means.values()])
        style = {"mode": "lines+markers", "error_y": error_bars(list(means.values()))}
        traces.append(line(label(name), list(means), values, colour, **style))
    steps = log_axis("Steps given to each run", min(experiments) / 1.2, study.steps * 1.2)
    return chart(
        traces, xaxis=steps, yaxis=_value_axis(f"Mean {title.lower()}", shown), showlegend=True
    )


def _measure(study: Comparison) -> tuple[str, str, float]:
    """Return the axis's title, the field of `Statistics`, and the factor from it to the axis."""
    if study.problem.reference.cost:
        return "Gap (%)", "gap", 100
    return with_unit("Cost", study.problem.unit), "cost", 1


def _value_axis(title: str, values: list[float]) -> Chart:
    # A logarithmic axis has no place for a run that found the best answer.
    return (
        fitting_axis(title, values)
        if all(values)
        else axis(title, rangemode="nonnegative" if min(values) >= 0 else "normal")
    )
