"""What the plots of p and R against n show, whichever library draws them."""

import math
from itertools import cycle
from typing import Any, NamedTuple

from qubosa.checks import one_of
from qubosa.study.paper.measurement import Measurement, table_variants
from qubosa.study.paper.performance_table import (
    MEASURES,
    table_3_measured,
    table_3_printed,
    table_3_recomputed,
)
from qubosa.study.paper.printed import SYNTHETIC_ROWS
from qubosa.views.colours import BOUND, BROKEN, CURRENT, DIJKSTRA_INK, HEAT, LENGTH, ROUTE, SOURCE

SIZES = sorted({row.n for row in SYNTHETIC_ROWS})
PANELS = ("k = 1 (a tree)", "k = 2 (one cycle)", "k = 3", "Urban")
URBAN = len(PANELS) - 1
# Series stand side by side around their n, so that equal values do not hide each other.
SYNTHETIC_SPREAD, URBAN_SPREAD = 5.4, 24.0
X_RANGE = (5, 45)
# Each series has its own shape too, for those who cannot tell the colours apart.
COLOURS = (CURRENT, DIJKSTRA_INK, ROUTE, BROKEN, HEAT, LENGTH, SOURCE, BOUND)
SHAPES = ("square", "diamond", "circle", "x", "cross", "hexagon", "star", "pentagon")

Row = dict[str, Any]


class Point(NamedTuple):
    panel: int
    n: int
    x: float
    # A value with its interval; or, where no run succeeded, R's lower bound in all three fields.
    y: float
    low: float
    high: float
    bound: bool


class Series(NamedTuple):
    label: str
    colour: str
    shape: str
    points: list[Point]


class Scaling(NamedTuple):
    title: str
    axis_title: str
    logarithmic: bool
    y_range: tuple[float, float]
    urban_label: str
    notes: tuple[str, ...]
    series: list[Series]


def scaling(measure: str, measurement: Measurement | None) -> Scaling:
    """Arrange Table 3's "p" or "R" in four panels: k = 1, 2 and 3, and the urban row."""
    success = one_of("The measure", measure, MEASURES) == "p"
    printed, recomputed = table_3_printed().rows, table_3_recomputed().rows
    # Recomputing leaves p as it is, and only adds its interval.
    sources = {"printed": recomputed} if success else {"printed": printed, "recomputed": recomputed}
    urban = f"n = {printed[-1]['n']} in the paper"
    if measurement is not None:
        measured = table_3_measured(measurement).rows
        for variant in measurement.variants:
            sources[variant] = [row for row in measured if row["variant"] == variant]
        urban += f", {measurement.rows[-1].problem.network.node_count:,} here"

    labels = {"printed": "printed", "recomputed": "recomputed"}
    labels |= {key: variant.label for key, variant in table_variants().items()}
    styles = dict(zip(labels, cycle(zip(COLOURS, SHAPES, strict=True))))
    series = []
    for place, (key, rows) in enumerate(sources.items()):
        shift = (place - (len(sources) - 1) / 2) / max(len(sources) - 1, 3)
        points = [_point(row, shift, success) for row in rows if success or row["r_99"]]
        series.append(Series(labels[key], *styles[key], points))
    if success:
        title, notes = "Success probability against n", ("Bars are 95% intervals.",)
        return Scaling(title, "p", False, (-0.06, 1.06), urban, notes, series)
    ends = [end for line in series for point in line.points for end in (point.low, point.high)]
    return Scaling(
        "Time to solution against n, in multiples of Dijkstra's",
        "R(0.99)",
        True,
        (min(ends) / 2, max(ends) * 2.5),
        urban,
        (
            "Bars are 95% intervals. △: no success, so R lies above this.",
            "The two printed values R = 0 have no place on this axis.",
        ),
        series,
    )


def _point(row: Row, shift: float, success: bool) -> Point:
    if row["graph"] == "urban":
        panel, x = URBAN, sum(X_RANGE) / 2 + shift * URBAN_SPREAD
    else:
        panel, x = row["k"] - 1, row["n"] + shift * SYNTHETIC_SPREAD
    columns = ("p_success", "p_low", "p_high") if success else ("r_99", "r_99_low", "r_99_high")
    value, low, high = (row[column] for column in columns)
    if math.isinf(value):
        return Point(panel, row["n"], x, low, low, low, bound=True)
    return Point(panel, row["n"], x, value, low, high, bound=False)
