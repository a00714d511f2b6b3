"""What the methods that draw, judge and export call, through `qubosa.display`."""

from typing import TYPE_CHECKING, Any

from qubosa.anneal.result import AnyResult
from qubosa.checks import one_of
from qubosa.export.files import export_qubo, export_run, save_run_to
from qubosa.export.summaries import summary
from qubosa.network.model import Network
from qubosa.qubo.decoding import Decoded
from qubosa.study.comparison import Comparison
from qubosa.study.protocol import problem_of
from qubosa.study.sweep import Sweep
from qubosa.study.verdict import Verdict
from qubosa.views.charts import Chart
from qubosa.views.comparison_charts import spread_chart, steps_chart
from qubosa.views.entries_chart import entries_chart
from qubosa.views.qubo_charts import matrix_chart
from qubosa.views.sweep_chart import MEASURES, sweep_chart
from qubosa.views.trace_chart import trace_chart

if TYPE_CHECKING:
    import folium
    from plotly.graph_objects import Figure

__all__ = ["export_qubo", "export_run", "save_run_to", "summary"]


def verdict(result: AnyResult) -> Verdict:
    return problem_of(result).judge(result)


def is_proven(result: AnyResult) -> bool:
    return problem_of(result).proves_best(result)


def map_network(network: Network) -> "folium.Map":
    from qubosa.views.map_page import network_map  # folium is slow to import

    return network_map(network)


def map_result(result: AnyResult) -> "folium.Map":
    from qubosa.views.map_page import result_map

    return result_map(problem_of(result), result)


def map_state(state: Decoded) -> "folium.Map":
    from qubosa.views.map_page import state_map

    return state_map(state)


def plot_result(result: AnyResult, parts: bool, capacity: bool = False) -> "Figure":
    reference = problem_of(result).reference
    chart = trace_chart(
        result.plan,
        result.frames,
        reference.cost,
        parts=parts,
        capacity=capacity,
        rival=reference.name,
    )
    return _figure(chart, 380 + 180 * parts + 140 * capacity)


def plot_qubo(model: Any) -> "Figure":
    draw = matrix_chart if model.formulation == "degree" else entries_chart
    return _figure(draw(model), 520)


def plot_sweep(study: Sweep, measure: str) -> "Figure":
    return _figure(sweep_chart(study, one_of("The measure", measure, MEASURES)), 380)


def plot_comparison(study: Comparison, view: str) -> "Figure":
    return _figure((spread_chart if view == "spread" else steps_chart)(study), 380)


def _figure(chart: Chart, height: int) -> "Figure":
    """The app's charts are see-through; a notebook's theme may be as dark as their text.

    plotly.js also takes a few values that plotly's Python refuses, such as an automatic colour.
    """
    from plotly.graph_objects import Figure

    return Figure(chart, skip_invalid=True).update_layout(
        template="plotly_white", paper_bgcolor="white", height=height
    )
