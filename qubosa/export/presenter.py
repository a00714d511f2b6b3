"""What the methods that draw, judge and export call, through `qubosa.display`."""

from typing import TYPE_CHECKING

from qubosa.anneal.result import Result
from qubosa.checks import one_of
from qubosa.export.files import export_qubo, export_run, save_run_to
from qubosa.export.summaries import summary
from qubosa.network.model import Network
from qubosa.qubo.model import Qubo
from qubosa.study.problem import Problem
from qubosa.study.sweep import Sweep
from qubosa.study.verdict import Verdict, judge
from qubosa.views.charts import Chart
from qubosa.views.entries_chart import entries_chart
from qubosa.views.qubo_charts import matrix_chart
from qubosa.views.sweep_chart import MEASURES, sweep_chart
from qubosa.views.trace_chart import trace_chart

if TYPE_CHECKING:
    import folium
    from plotly.graph_objects import Figure

__all__ = ["export_qubo", "export_run", "save_run_to", "summary"]


def verdict(result: Result) -> Verdict:
    return judge(Problem.of(result), result)


def map_network(network: Network) -> "folium.Map":
    from qubosa.views.map_page import network_map  # folium is slow to import

    return network_map(network)


def map_result(result: Result) -> "folium.Map":
    from qubosa.views.map_page import result_map

    return result_map(Problem.of(result), result)


def plot_result(result: Result, parts: bool) -> "Figure":
    chart = trace_chart(result.plan, result.frames, Problem.of(result).optimum, parts=parts)
    return _figure(chart, 560 if parts else 380)


def plot_qubo(model: Qubo) -> "Figure":
    draw = matrix_chart if model.formulation == "degree" else entries_chart
    return _figure(draw(model), 520)


def plot_sweep(study: Sweep, measure: str) -> "Figure":
    return _figure(sweep_chart(study, one_of("The measure", measure, MEASURES)), 380)


def _figure(chart: Chart, height: int) -> "Figure":
    """The app's charts are see-through; a notebook's theme may be as dark as their text."""
    from plotly.graph_objects import Figure

    return Figure(chart).update_layout(
        template="plotly_white", paper_bgcolor="white", height=height
    )
