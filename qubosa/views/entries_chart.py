"""Q for a formulation that `matrix_chart`, with its nodes and edges, knows nothing of."""

import math

import numpy as np

from qubosa.qubo.model import Qubo
from qubosa.views.charts import Chart, axis, chart
from qubosa.views.qubo_charts import SPARSITY_BINS


def entries_chart(model: Qubo) -> Chart:
    """Colour each entry by its value. In a large Q, a cell shows the largest of its block."""
    entries, width = model.matrix.tocoo(), max(1, math.ceil(model.size / SPARSITY_BINS))
    values = np.zeros((math.ceil(model.size / width),) * 2)
    rising = np.argsort(np.abs(entries.data))
    values[entries.row[rising] // width, entries.col[rising] // width] = entries.data[rising]
    where = "Q[%{y}, %{x}]" if width == 1 else "The largest entry near Q[%{y}, %{x}]"
    cells = {
        "type": "heatmap",
        "z": [[value or None for value in row] for row in values.tolist()],
        "dx": width,
        "dy": width,
        "zmid": 0,
        # No pale middle: beside a few huge entries, all the others would fade away.
        "colorscale": [[0, "#123c66"], [0.5, "#5b9bd5"], [0.5, "#f08c3a"], [1, "#8a3b00"]],
        "hoverongaps": False,
        "hovertemplate": where + " = %{z}<extra></extra>",
    }
    side = axis("Bit", showgrid=False, constrain="domain")
    return chart([cells], xaxis=side, yaxis=side | {"scaleanchor": "x", "autorange": "reversed"})
