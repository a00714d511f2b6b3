"""Charts are checked by plotly's own validators, and against the run that they show."""

import json
from dataclasses import replace

import plotly.graph_objects as go
import pytest

from qubosa import build_qubo, load_network
from qubosa.anneal.run import Run
from qubosa.anneal.settings import Settings
from qubosa.anneal.trace import record
from qubosa.study.pairs import far_pairs
from qubosa.study.route.problem import RouteProblem
from qubosa.views.qubo_charts import SPARSITY_BINS, matrix_chart
from qubosa.views.trace_chart import comparison_chart, trace_chart
from tests.support import weighted_graph


def far_problem(area):
    network = load_network(area)
    return RouteProblem(network, *next(far_pairs(network)))


def validated(chart):
    """The browser's JSON has no NaN or Infinity."""
    return go.Figure(json.loads(json.dumps(chart, allow_nan=False)))


def curve(figure, name):
    return next(trace.y for trace in figure.data if trace.name == name)


@pytest.mark.parametrize("method", ["paper", "flip", "route", "multiplier", "block"])
def test_the_trace_shows_the_runs_own_energies(method):
    problem = far_problem("helsinki-blocks")
    recording = record(Run(problem.plan(Settings(method, max_steps=50_000))))
    plan, frames = recording.result.plan, recording.frames

    figure = validated(trace_chart(plan, frames, problem.optimum))
    assert curve(figure, "best")[-1] == pytest.approx(recording.result.energy)
    assert set(curve(figure, "Dijkstra")) == {problem.optimum}
    longer = [replace(frame, step=9 * frame.step, penalty_energy=1e9) for frame in frames]
    haunted = validated(trace_chart(plan, frames, problem.optimum, ghost=longer)).layout
    assert (haunted.xaxis, haunted.yaxis) == (figure.layout.xaxis, figure.layout.yaxis)
    unfolded = validated(trace_chart(plan, frames, problem.optimum, parts=True, ghost=frames[:3]))
    assert curve(unfolded, "run before") == curve(figure, "current")[:3]
    parts = zip(curve(unfolded, "cost"), curve(unfolded, "penalty"), strict=True)
    assert [sum(filter(None, pair)) for pair in parts] == list(curve(figure, "current"))
    assert not curve(validated(trace_chart(plan, (), problem.optimum)), "current")
    assert len(validated(comparison_chart([recording] * 2, "ab", problem.optimum)).data) == 5


def test_six_orders_of_magnitude_get_a_logarithmic_axis_that_holds_dijkstras_line():
    problem = far_problem("gothenburg")
    recording = record(Run(problem.plan(Settings("paper", max_steps=100_000))))
    figure = validated(trace_chart(recording.result.plan, recording.frames, problem.optimum))
    low, high = (10**power for power in figure.layout.yaxis.range)
    assert figure.layout.yaxis.type == "log"
    assert low < problem.optimum < 1e6 * problem.optimum < max(curve(figure, "current")) < high


def test_a_citys_matrix_is_a_bounded_picture_of_every_entry():
    problem = far_problem("gothenburg")
    model = build_qubo(problem.network, problem.source, problem.target)
    (cells,) = validated(matrix_chart(model)).data
    assert len(cells.z) <= SPARSITY_BINS
    assert sum(count or 0 for row in cells.z for count in row) == model.matrix.nnz


def test_a_nodes_name_stays_text_in_the_matrix():
    network = load_network(weighted_graph([("<b>x</b>", "m", 1), ("m", "t", 2)]))
    (cells,) = validated(matrix_chart(build_qubo(network, "<b>x</b>", "t"))).data
    hovers = "".join(text for row in cells.hovertext for text in row)
    assert "&lt;b&gt;x&lt;/b&gt;" in hovers
    assert "<b>x</b>" not in hovers
