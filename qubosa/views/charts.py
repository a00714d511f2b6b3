"""Shared parts of the charts.

A chart is a plain plotly figure dictionary: `plotly.graph_objects.Figure(chart)` accepts it, and
building it is quick enough for ten frames a second.
"""

import math
from collections.abc import Iterable, Sequence
from html import escape
from typing import Any, TypeAlias

from qubosa.formatting import format_number

Chart: TypeAlias = dict[str, Any]

GRID = "rgba(128, 128, 128, 0.2)"
CLEAR = "rgba(0, 0, 0, 0)"
# Values that differ by more than this factor get a logarithmic axis.
LOG_SPAN = 8


def chart(traces: list[Chart], **layout: Any) -> Chart:
    defaults = {
        "paper_bgcolor": CLEAR,
        "plot_bgcolor": CLEAR,
        "margin": {"l": 56, "r": 16, "t": 28, "b": 44},
        "showlegend": False,
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
        "hovermode": "closest",
    }
    return {"data": traces, "layout": defaults | layout}


def empty_chart(message: str) -> Chart:
    note = {
        "text": message,
        "showarrow": False,
        "xref": "paper",
        "yref": "paper",
        "x": 0.5,
        "y": 0.5,
    }
    return chart([], xaxis={"visible": False}, yaxis={"visible": False}, annotations=[note])


def axis(title: str = "", **options: Any) -> Chart:
    defaults = {
        "title": {"text": title, "standoff": 6},
        "gridcolor": GRID,
        "zeroline": False,
        "automargin": True,
        "separatethousands": True,
        "exponentformat": "power",
        "minexponent": 5,
    }
    return defaults | options


def log_axis(title: str, low: float, high: float, *, most_ticks: int = 6, **options: Any) -> Chart:
    """Return a logarithmic axis over this range, whose every tick is written out in full."""
    bottom, top = math.log10(low), math.log10(high)
    margin = max(0.04 * (top - bottom), 0.02)
    decades = range(math.floor(bottom), math.ceil(top) + 1)
    if 3 * (top - bottom) <= most_ticks:
        ticks = [digit * 10.0**decade for decade in decades for digit in (1, 2, 5)]
    else:
        ticks = [10.0**decade for decade in decades[:: math.ceil((top - bottom) / most_ticks)]]
    return axis(
        title,
        type="log",
        range=[bottom - margin, top + margin],
        tickvals=ticks,
        ticktext=[format_number(tick) for tick in ticks],
        **options,
    )


def fitting_axis(title: str, values: Iterable[float | None], **options: Any) -> Chart:
    """Return a linear axis, or a logarithmic one if the values span orders of magnitude."""
    known = [value for value in values if value and value < math.inf]
    if known and 0 < LOG_SPAN * min(known) < max(known):
        return log_axis(title, min(known), max(known), **options)
    return axis(title, nticks=options.pop("most_ticks", 6) + 1, **options)


def line(
    name: str, xs: list[Any], ys: Iterable[float | None], colour: str, **options: Any
) -> Chart:
    style = {"color": colour, "width": options.pop("width", 2), **options.pop("style", {})}
    trace = {"type": "scatter", "mode": "lines", "name": name, "x": xs, "y": plain(ys)}
    return trace | {"line": style} | options


def band(
    xs: list[Any], lows: Iterable[float | None], highs: Iterable[float | None], colour: str
) -> list[Chart]:
    return [
        line("low", xs, lows, CLEAR, width=0, hoverinfo="skip", showlegend=False),
        line(
            "high",
            xs,
            highs,
            CLEAR,
            width=0,
            hoverinfo="skip",
            showlegend=False,
            fill="tonexty",
            fillcolor=colour,
        ),
    ]


def error_bars(intervals: Sequence[tuple[float, float, float]]) -> Chart:
    """Take a value, its low end and its high end for each point."""
    return {
        "array": plain(high - value for value, _, high in intervals),
        "arrayminus": plain(value - low for value, low, _ in intervals),
    }


def plain(values: Iterable[float | None]) -> list[float | None]:
    """Return values that JSON can carry: a gap stands for anything infinite."""
    return [value if value is not None and math.isfinite(value) else None for value in values]


def with_unit(title: str, unit: str) -> str:
    return f"{title} ({label(unit)})" if unit else title


def label(text: object) -> str:
    """Return a user's text so that plotly shows its letters."""
    return escape(str(text), quote=False)


def tinted(text: str, colour: str) -> str:
    return f'<span style="color:{colour}"><b>{text}</b></span>'


def vertical_rule(x: float, colour: str, **options: Any) -> Chart:
    rule = {"type": "line", "x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1}
    return rule | {"line": {"color": colour, "width": 1.5, "dash": "dot"}} | options
