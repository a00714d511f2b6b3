"""A sweep as a curve or a heat map."""

import math
from collections.abc import Sequence
from typing import Any

from qubosa.formatting import format_cooling_rate, format_number
from qubosa.study.statistics import UNKNOWN, Estimate, Statistics
from qubosa.study.sweep import PARAMETERS, Sweep, describe_value, title_of, value_of
from qubosa.views import colours
from qubosa.views.charts import (
    Chart,
    axis,
    band,
    chart,
    error_bars,
    label,
    line,
    log_axis,
    plain,
    vertical_rule,
    with_unit,
)
from qubosa.views.study_charts import hover_summary

MEASURES = {
    "success": "Optimal runs",
    "validity": "Valid runs",
    "gap": "Mean gap",
    "tts": "TTS 99%",
    "cost": "Mean cost",
}
MOST_TICKS = 8
# In per cent. Shades follow the logarithm, so that small gaps differ as clearly as large ones.
SMALLEST_GAP_SHADED = 0.1


def sweep_chart(sweep: Sweep, measure: str) -> Chart:
    """Return a curve with its 95% band, or a heat map. Each point's `customdata` is its case."""
    if sweep.problem.reference.cost is None and measure != "validity":
        measure = "cost"
    statistics = [sweep.statistics(case) for case in range(len(sweep.cases))]
    estimates = [_estimate(figures, measure) for figures in statistics]
    hovers = [
        f"{label(describe_point(sweep, case))}<br>{hover_summary(figures)}"
        for case, figures in enumerate(statistics)
    ]
    draw = _curve if len(sweep.axes) == 1 else _heat_map
    return draw(sweep, measure, estimates, hovers)


def describe_point(sweep: Sweep, case: int) -> str:
    unit, settings = sweep.problem.unit, sweep.cases[case]
    return ", ".join(
        f"{title_of(name)} = {describe_value(name, value_of(settings, name), unit)}"
        for name in sweep.axes
    )


def _curve(sweep: Sweep, measure: str, estimates: list[Estimate], hovers: list[str]) -> Chart:
    ((name, values),) = sweep.axes.items()
    apart = not _is_scale(name, values)
    places = _places(name, values)
    middles, lows, highs = (list(column) for column in zip(*estimates, strict=True))
    pointing = {"customdata": list(range(len(places))), "text": hovers, "hoverinfo": "text"}
    drawn = [index for index, high in enumerate(highs) if math.isfinite(high)]
    traces = [
        *band(
            [places[i] for i in drawn],
            (lows[i] for i in drawn),
            (highs[i] for i in drawn),
            colours.BAND,
        ),
        line(
            MEASURES[measure],
            places,
            middles,
            colours.ROUTE,
            mode="lines+markers",
            marker={"size": 10},
            showlegend=False,
            **pointing,
        ),
    ]
    if apart:
        # Nothing lies between two choices, so each has a bar of its own and no line joins them.
        traces = [traces[-1] | {"mode": "markers", "error_y": error_bars(estimates)}]
    if measure == "cost":
        measure_axis = axis(with_unit("Mean cost of the valid runs", sweep.problem.unit))
    elif measure == "tts":
        bounds = [
            low if math.isinf(middle) else None for middle, low in zip(middles, lows, strict=True)
        ]
        marker = {"symbol": "triangle-up-open", "size": 11}
        traces.append(
            line(
                "not reached: TTS is above the mark",
                places,
                bounds,
                colours.CURRENT,
                mode="markers",
                marker=marker,
                **pointing,
            )
        )
        known = [value for value in (*lows, *highs) if math.isfinite(value)] or [1.0]
        measure_axis = log_axis("TTS 99% (ms)", min(known) / 1.3, max(known) * 1.3)
    elif measure == "gap" and not apart and all(gap > 0 for gap in middles):
        # Logarithmic, or else one very poor point would flatten the rest.
        measure_axis = log_axis("Mean gap (%)", min(middles) / 2, max(middles) * 1.5)
        traces[0]["y"] = [low and max(low, min(middles) / 10) for low in traces[0]["y"]]
    else:
        limits = {"rangemode": "tozero"} if measure == "gap" else {"range": [-5, 105]}
        measure_axis = axis(f"{MEASURES[measure]} (%)", **limits)
    shapes, notes = _penalty_marks(sweep, "x") if name == "penalty" else ([], [])
    return chart(
        traces,
        xaxis=_parameter_axis(sweep, name),
        yaxis=measure_axis,
        shapes=shapes,
        annotations=notes,
        showlegend=measure == "tts",
        legend={"x": 1, "xanchor": "right", "y": 0.02},
    )


def _heat_map(sweep: Sweep, measure: str, estimates: list[Estimate], hovers: list[str]) -> Chart:
    (x_name, xs), (y_name, ys) = sweep.axes.items()

    def grid(cells: Sequence[object]) -> list[list[object]]:
        return [
            [cells[column * len(ys) + row] for column in range(len(xs))] for row in range(len(ys))
        ]

    values = plain(estimate.value for estimate in estimates)
    shades = values
    if measure in ("gap", "tts"):
        least = SMALLEST_GAP_SHADED * (measure == "gap") or 1e-9
        shades = [None if value is None else math.log10(value + least) for value in values]
    cells = {
        "type": "heatmap",
        "x": _places(x_name, xs),
        "y": _places(y_name, ys),
        "z": grid(shades),
        "text": grid(
            [
                "" if value is None else format_number(value, 4 if measure == "cost" else 2)
                for value in values
            ]
        ),
        "texttemplate": "%{text}" if len(values) <= 150 else "",
        "textfont": {"color": "auto"},
        "hovertext": grid(hovers),
        "hoverinfo": "text",
        "customdata": grid(range(len(values))),
        "colorscale": "Viridis",
        "reversescale": measure in ("gap", "tts") or (measure == "cost" and sweep.problem.sign > 0),
        "showscale": False,
        "xgap": 1,
        "ygap": 1,
    } | ({"zmin": 0, "zmax": 100} if measure in ("success", "validity") else {})
    axes = {"xaxis": _parameter_axis(sweep, x_name), "yaxis": _parameter_axis(sweep, y_name)}
    for spec, (name, swept) in zip(axes.values(), sweep.axes.items(), strict=True):
        every = math.ceil(len(swept) / MOST_TICKS) if _is_scale(name, swept) else 1
        spec.update(
            range=None,
            showgrid=False,
            tickvals=_places(name, swept)[::every],
            ticktext=[label(describe_value(name, value)) for value in swept[::every]],
        )
    side = {x_name: "x", y_name: "y"}.get("penalty")
    shapes, notes = _penalty_marks(sweep, side) if side else ([], [])
    unit, blank = (
        ("ms", "; blank: not reached")
        if measure == "tts"
        else ("%", "; blank: no valid run yet" * (measure == "gap"))
    )
    unit = sweep.problem.unit if measure == "cost" else unit
    title = {
        "text": f"{with_unit(MEASURES[measure], unit)}. Yellow is best{blank}.",
        "x": 0.01,
        "y": 0.99,
    }
    return chart(
        [cells],
        shapes=shapes,
        annotations=notes,
        title=title,
        margin={"l": 56, "r": 70, "t": 44, "b": 44},
        **axes,
    )


def _estimate(figures: Statistics | None, measure: str) -> Estimate:
    """Return the measure in the unit of its axis: per cent, or milliseconds."""
    if figures is None:
        return UNKNOWN
    if measure == "cost":
        return figures.cost
    estimate, scale = (
        (figures.tts(), 1000) if measure == "tts" else (getattr(figures, measure), 100)
    )
    return Estimate(*(scale * value for value in estimate))


def _is_scale(name: str, values: Sequence[Any]) -> bool:
    return name in PARAMETERS and all(values)


def _places(name: str, values: Sequence[Any]) -> list[float]:
    """α stands at 1 / (1 − α), so that slower cooling lies to the right. Choices stand in a row."""
    if not _is_scale(name, values):
        return list(range(len(values)))
    return [1 / (1 - value) if name == "alpha" else value for value in values]


def _parameter_axis(sweep: Sweep, name: str) -> Chart:
    places = _places(name, values := sweep.axes[name])
    if not _is_scale(name, values):
        names = [label(describe_value(name, value)) for value in values]
        return axis(
            label(title_of(name)), tickvals=places, ticktext=names, range=[-0.5, len(places) - 0.5]
        )
    unit = sweep.problem.unit if name in ("t0", "penalty") else ""
    spec = log_axis(with_unit(title_of(name), unit), min(places), max(places))
    if name == "alpha":
        spec["ticktext"] = [format_cooling_rate(1 - 1 / tick) for tick in spec["tickvals"]]
    return spec


def _penalty_marks(sweep: Sweep, side: str) -> tuple[list[Chart], list[Chart]]:
    """Mark the problem's own values of λ, where the sweep covers them."""
    problem, values = sweep.problem, sweep.axes["penalty"]
    other = "y" if side == "x" else "x"
    shapes: list[Chart] = []
    notes: list[Chart] = []
    for text, value in problem.penalty_landmarks()[0].items():
        if all(values) and min(values) <= value <= max(values):
            span = {
                f"{side}ref": side,
                f"{side}0": value,
                f"{side}1": value,
                f"{other}ref": "paper",
                f"{other}0": 0,
                f"{other}1": 1,
            }
            shapes.append(vertical_rule(value, colours.DIJKSTRA_INK) | span)
            anchor = {
                f"{other}ref": "paper",
                other: 1,
                f"{other}anchor": "bottom" if other == "y" else "left",
            }
            notes.append(
                {
                    "text": text,
                    side: math.log10(value),
                    "showarrow": False,
                    "font": {"color": colours.DIJKSTRA_INK},
                }
                | anchor
            )
    return shapes, notes
