"""The curve that a student builds: the gap of each run, against the setting that it had."""

import math
from collections.abc import Mapping, Sequence
from statistics import fmean

from qubosa.formatting import format_number
from qubosa.views import colours
from qubosa.views.charts import Chart, axis, chart, line, tinted

TICKS = (0, 0.1, 1, 10, 100)
# The axis is logarithmic above this gap in per cent, and still has a place for 0.
LINEAR_BELOW = 0.05
# Where a run with no valid answer stands.
NOT_VALID = 1000


def patience_chart(
    gaps: Mapping[str, Sequence[float]], newest: str | None, apart: Sequence[str] = ()
) -> Chart:
    """Draw the gaps in per cent over each label. The last one of `newest` is the run on show.

    The page hides the traces called "after" until that run has been played, and then "before".
    The line of means does not join the labels that are `apart`.
    """

    def traces(gaps: Mapping[str, Sequence[float]], uid: str) -> list[Chart]:
        runs = [(x, gap) for x, column in enumerate(gaps.values()) for gap in column]
        valid = ([gap for gap in column if gap < math.inf] for column in gaps.values())
        means = {x: fmean(column) for x, column in enumerate(valid) if column}
        dots = line("runs", [x for x, _ in runs], (_height(gap) for _, gap in runs), colours.ROUTE)
        # A blank before a label breaks the line there.
        xs = [place for x in means for place in (*[None] * (list(gaps)[x] in apart), x)]
        heights = (None if x is None else _height(means[x]) for x in xs)
        curve = line("mean", xs, heights, colours.LENGTH, width=3)
        dots |= {"mode": "markers", "marker": {"size": 11, "color": colours.ROUTE, "opacity": 0.6}}
        curve |= {
            "mode": "lines+markers+text",
            "marker": {"size": 5},
            "text": ["" if x is None else f"  <b>{format_number(means[x], 2)}%</b>" for x in xs],
            "textposition": "top right",
            "textfont": {"color": colours.LENGTH},
        }
        return [dots | {"uid": f"{uid}runs"}, curve | {"uid": f"{uid}mean"}]

    earlier = {name: column[:-1] if name == newest else column for name, column in gaps.items()}
    keys = f"{tinted('● one run', colours.ROUTE)}  {tinted('━ mean', colours.LENGTH)}"
    heading = {"text": f"<b>Gap</b>  {keys}", "showarrow": False, "yanchor": "bottom"}
    return chart(
        traces(earlier, "before") + traces(gaps, "after"),
        xaxis=axis(
            range=[-0.4, len(gaps) - 0.4],
            tickvals=list(range(len(gaps))),
            ticktext=list(gaps),
            autotickangles=[0, -30],
        ),
        yaxis=axis(
            range=[-0.3, _height(NOT_VALID) + 0.6],
            tickvals=list(map(_height, (*TICKS, NOT_VALID))),
            ticktext=[*(f"{tick}%" for tick in TICKS), "not valid"],
        ),
        annotations=[heading | {"xref": "paper", "yref": "paper", "x": 0, "y": 1}],
        hovermode=False,
    )


def _height(gap: float) -> float:
    return math.asinh(min(gap, NOT_VALID) / LINEAR_BELOW / 2)
