"""The plots of p and R against n."""

import json
import math

import plotly.graph_objects as go
import pytest
from scipy.stats import binomtest

from qubosa import load_network
from qubosa.study.paper import Measurement
from qubosa.study.route.problem import RouteProblem
from qubosa.views.colours import BROKEN
from qubosa.views.paper import scaling_chart, scaling_figure
from tests.support import street_grid


@pytest.fixture(scope="module")
def failed():
    """Only the urban row has run, and the paper's method has failed there."""
    measurement = Measurement(RouteProblem(load_network(street_grid(12)), 0, 143), ["paper-bits"])
    list(measurement.rows[-1].fill(1, 0, math.inf))
    return measurement


def traces(chart, name):
    """Return a series by panel, from a chart that plotly and JSON both accept."""
    go.Figure(chart)
    json.dumps(chart, allow_nan=False)
    drawn = [trace for trace in chart["data"] if trace["name"] == name and "xaxis" in trace]
    return {trace["xaxis"]: trace for trace in drawn}


def test_printed_values_stand_in_their_panels_near_their_n():
    printed = traces(scaling_chart("p"), "printed")
    assert printed["x3"]["y"] == [0.97, 0.82, 0.62, 0.53]
    assert printed["x3"]["x"] == pytest.approx([10, 20, 30, 40], abs=3)
    ratios = scaling_chart("R")
    assert traces(ratios, "printed")["x"]["y"] == [2.52, 4.21, 5.42]
    assert traces(ratios, "recomputed")["x4"]["y"] == pytest.approx([7.25], abs=0.005)


def test_no_success_is_p_zero_with_its_interval(failed):
    (trace,) = traces(scaling_chart("p", failed), "paper, from bits").values()
    high = binomtest(0, 1).proportion_ci(method="wilson").high
    assert (trace["y"], trace["error_y"]["array"]) == ([0], pytest.approx([high]))
    (marks,) = [
        line for line in scaling_figure("p", failed).axes[3].lines if line.get_color() == BROKEN
    ]
    assert list(marks.get_ydata()) == [0]


def test_no_success_is_only_a_bound_on_r(failed):
    chart = scaling_chart("R", failed)
    (trace,) = traces(chart, "paper, from bits").values()
    assert trace["marker"]["symbol"] == "triangle-up-open"
    assert "R(0.99) lies above" in trace["hovertext"][0]
    bottom, top = chart["layout"]["yaxis4"]["range"]
    assert bottom < math.log10(trace["y"][0]) < top
