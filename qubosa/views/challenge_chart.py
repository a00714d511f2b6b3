"""The plane of a task's first two settings: a dot for each try, and behind them the full map."""

import cmath
import math
from collections import Counter
from collections.abc import Mapping, Sequence

from qubosa.study.challenge.rounds import Try
from qubosa.study.challenge.task import Choice, Task
from qubosa.study.sweep import describe_value, title_of
from qubosa.views import colours
from qubosa.views.charts import GRID, Chart, axis, chart, label

# The colour scale is fixed, so that a colour means the same on every screen.
BRIGHTEST_GAP = 0.005
SHADED_GAPS = {0.01: "1%", 0.02: "2%", 0.05: "5%", 0.15: "15%+"}
BEST = {"line": {"color": colours.ROUTE, "width": 5}}
TITLES = {
    "t0": "← colder    T0    hotter →",
    "alpha": "← faster    α, cooling rate    slower →",
    "penalty": "λ, penalty",
}
GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


def describe_choice(task: Task, choice: Choice) -> str:
    values = task.values(choice).items()
    return ", ".join(
        f"{title_of(name)} = {describe_value(name, one, task.unit)}" for name, one in values
    )


def describe_score(gap: float) -> str:
    return f"{gap:.{2 if gap < 0.1 else 0}%}"


def challenge_chart(
    task: Task, tries: Sequence[Try], scores: Mapping[Choice, float], *, labelled: bool
) -> Chart:
    """`scores` are those of the whole plane, or none. Each `customdata` is a row and a column."""
    cells, plane = [(*one.choice, 0)[:2] for one in tries], task.plane
    places = _spread(cells)
    dots = {
        "type": "scatter",
        "name": "tries",
        "mode": "markers+text" if labelled else "markers",
        "x": [round(place.real, 2) for place in places],
        "y": [round(place.imag, 2) for place in places],
        "text": [describe_score(one.score) for one in tries],
        "textposition": "top center",
        "cliponaxis": False,
        "hovertext": [f"{one.player}<br>{_hover(task, one.choice, one.score)}" for one in tries],
        "hoverinfo": "text",
        "customdata": cells,
        "marker": {
            "size": 16 if len(tries) < 60 else 11,
            "color": [_shade(one.score) for one in tries],
            "coloraxis": "coloraxis",
            "line": {"color": "white" if scores else colours.CURRENT, "width": 1.5},
        },
    }
    squares: Chart = {
        "type": "heatmap",
        "name": "plane",
        "z": [[0] * len(row) for row in plane],
        "hoverinfo": "none",
        "customdata": [[[y, x] for x in range(len(row))] for y, row in enumerate(plane)],
        "xgap": 1,
        "ygap": 1,
    }
    frames = []
    if scores:
        squares |= {"name": "map", "coloraxis": "coloraxis", "hoverinfo": "text"}
        squares["z"] = [[_shade(scores[one]) for one in row] for row in plane]
        squares["hovertext"] = [[_hover(task, one, scores[one]) for one in row] for row in plane]
        y, x, *_ = *task.best_on_plane(scores), 0
        frames = [
            {"type": "rect", "x0": x - 0.5, "x1": x + 0.5, "y0": y - 0.5, "y1": y + 0.5} | BEST
        ]
    else:
        squares |= {"colorscale": [[0, GRID], [1, GRID]], "showscale": False}
    shades = list(map(_shade, SHADED_GAPS))
    bar = {"tickvals": shades, "ticktext": list(SHADED_GAPS.values()), "title": {"text": "Score"}}
    first, second, *_ = *task.options, None
    return chart(
        [squares, dots],
        xaxis=_axis(task, second),
        yaxis=_axis(task, first),
        coloraxis={
            "colorscale": "Viridis",
            "reversescale": True,
            "cmin": _shade(0),
            "cmax": shades[-1],
            "colorbar": bar | {"thickness": 12, "outlinewidth": 0, "xpad": 2},
        },
        shapes=frames,
        margin={"l": 56, "r": 16, "t": 14, "b": 44},
    )


def _hover(task: Task, choice: Choice, score: float) -> str:
    return f"{label(describe_choice(task, choice))}: {describe_score(score)}"


def _shade(gap: float) -> float:
    return round(math.log10(max(gap, BRIGHTEST_GAP)), 3)


def _spread(cells: Sequence[Choice]) -> list[complex]:
    """Put the tries of one cell on a spiral, so that each has a dot of its own."""
    seen: Counter[Choice] = Counter()
    places, totals = [], Counter(cells)
    for cell in cells:
        radius = 0.42 * math.sqrt(seen[cell] / max(totals[cell], 2))
        places.append(complex(*cell[::-1]) + cmath.rect(radius, GOLDEN_ANGLE * seen[cell]))
        seen[cell] += 1
    return places


def _axis(task: Task, name: str | None) -> Chart:
    if name is None:
        return axis(visible=False, range=[-0.55, 0.55])
    labels = [label(describe_value(name, value, task.unit)) for value in task.options[name]]
    every = len(labels) // 4 + (name == "alpha") if name in TITLES and len(labels) > 7 else 1
    ticks = {"tickvals": list(range(0, len(labels), every)), "ticktext": labels[::every]}
    title = TITLES.get(name) or title_of(name)
    return axis(title, range=[-0.55, len(labels) - 0.45], showgrid=False, **ticks)
