"""Many separate lines as one trace, which a browser draws far faster than a trace each."""

from collections.abc import Iterable

import numpy as np

from qubosa.views.charts import Chart, line, plain


def segments(name: str, shapes: Iterable[np.ndarray], colour: str, *, width: float) -> Chart:
    """Each shape is an array of (x, y) rows."""
    gap = np.full((1, 2), np.nan)
    xs, ys = np.vstack([gap, *(part for shape in shapes for part in (shape, gap))]).T.tolist()
    return line(name, plain(xs), ys, colour, width=width, hoverinfo="skip")
