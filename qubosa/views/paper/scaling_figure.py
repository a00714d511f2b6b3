"""The plots of p and R against n, for image files."""

import math
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from qubosa.formatting import format_number
from qubosa.study.paper.measurement import Measurement
from qubosa.views.paper.canvas import MARGIN, MUTED, add_panel, new_figure, write, write_title
from qubosa.views.paper.scaling import PANELS, SIZES, URBAN, X_RANGE, Scaling, Series, scaling

HEIGHT = 6.6
MARKERS = {
    "square": "s",
    "diamond": "D",
    "circle": "o",
    "x": "X",
    "cross": "P",
    "hexagon": "h",
    "pentagon": "p",
    "star": "*",
}


def scaling_figure(measure: str, measurement: Measurement | None = None) -> Figure:
    """Plot "p" or "R" from the paper, and from a measurement as far as it has come."""
    plot = scaling(measure, measurement)
    figure = new_figure(HEIGHT)
    write_title(figure, plot.title)
    for panel in range(len(PANELS)):
        row, column = divmod(panel, 2)
        axes = add_panel(figure, 0.85 + 2.58 * column, 3.35 - 2.45 * row, 2.45, 1.9)
        _draw_frame(axes, plot, panel)
        for series in plot.series:
            _draw_series(axes, plot, series, panel)
    figure.legend(
        [Line2D([], [], linestyle="", **_style(series)) for series in plot.series],
        [series.label for series in plot.series],
        loc="upper left",
        bbox_to_anchor=(0, 1 - 0.34 / HEIGHT),
        ncols=3,
        frameon=False,
        fontsize=10,
        markerscale=1.4,
        handletextpad=0.1,
        columnspacing=1,
    )
    write(figure, MARGIN, 0.1, "\n".join(plot.notes), size=9, color=MUTED)
    return figure


def _draw_frame(axes: Axes, plot: Scaling, panel: int) -> None:
    axes.set(xlim=X_RANGE, yscale="log" if plot.logarithmic else "linear")
    if plot.logarithmic:
        bottom, top = (math.log10(end) for end in plot.y_range)
        stride = math.ceil((top - bottom) / 6)
        ticks = [
            10.0 ** (stride * step)
            for step in range(math.ceil(bottom / stride), math.floor(top / stride) + 1)
        ]
        axes.axhline(1, color=MUTED, linewidth=0.8, linestyle=":")
    else:
        ticks = [0, 0.25, 0.5, 0.75, 1]
    # Written out here, because the mathematics parser of the default labels is not thread-safe.
    axes.set_yticks(ticks, [format_number(tick) if panel % 2 == 0 else "" for tick in ticks])
    axes.minorticks_off()
    axes.set_ylim(plot.y_range)
    if panel == URBAN:
        axes.set_xticks([sum(X_RANGE) / 2], [plot.urban_label])
    else:
        axes.set_xticks(SIZES, [f"n = {n}" for n in SIZES])
    if panel % 2 == 0:
        axes.set_ylabel(plot.axis_title, labelpad=2)
    axes.set_title(PANELS[panel], size=10, weight="bold", y=1, pad=4)
    axes.tick_params(length=0, labelsize=9)
    axes.grid(axis="y", color="#e4e7eb")
    axes.spines[:].set(visible=True, color="#cbd2d9")


def _draw_series(axes: Axes, plot: Scaling, series: Series, panel: int) -> None:
    points = [point for point in series.points if point.panel == panel]
    values = [point for point in points if not point.bound]
    bounds = [point for point in points if point.bound]
    if values:
        _, _, xs, ys, lows, highs, _ = zip(*values, strict=True)
        axes.vlines(xs, lows, highs, color=series.colour, linewidth=1.1)
        axes.plot(xs, ys, linestyle="", **_style(series))
    if bounds:
        axes.plot(
            [point.x for point in bounds],
            [point.y for point in bounds],
            linestyle="",
            marker="^",
            markersize=7,
            markerfacecolor="white",
            markeredgewidth=1.3,
            color=series.colour,
        )


def _style(series: Series) -> dict[str, Any]:
    size = {"star": 9, "square": 5, "diamond": 5}.get(series.shape, 6.5)
    return {
        "color": series.colour,
        "marker": MARKERS[series.shape],
        "markersize": size,
        "markeredgewidth": 0,
    }
