"""Results, networks, QUBOs and studies that show, save and export themselves."""

import inspect
import io
import json
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
from IPython.core.formatters import DisplayFormatter

import qubosa
from qubosa import progress
from qubosa.anneal.methods import METHODS
from qubosa.anneal.run import Run
from qubosa.anneal.trace import record
from qubosa.study.route.problem import RouteProblem
from tests.support import ROOT

ENDS = 1380411608, 25345665

SOLVE_ONLY = """
import sys, qubosa
print([name for name in ("numba", "scipy", "streamlit") if name in sys.modules])
network = qubosa.load_network("helsinki-blocks")
for method in sys.argv[1:]:
    result = qubosa.solve(network, 1380411608, 25345665, method, max_steps=3000)
    result.frames
layers = ("qubosa.study", "qubosa.views", "qubosa.export", "plotly", "folium")
print([name for name in layers if name in sys.modules])
result.plot(), result.map(), str(result)
print([name for name in (*layers, "streamlit") if name in sys.modules] == list(layers))
"""


@pytest.fixture(scope="module")
def network():
    return qubosa.load_network("helsinki-blocks")


def in_a_cell(value):
    return DisplayFormatter().format(value)[0]["text/plain"]


def test_no_run_loads_the_code_that_knows_dijkstras_answer():
    command = [sys.executable, "-c", SOLVE_ONLY, *METHODS]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["[]", "[]", "True"]


def test_only_a_result_may_use_the_door_from_the_annealers():
    folders = (ROOT / "qubosa" / "anneal").rglob("*.py")
    users = [path.name for path in folders if "qubosa.display" in path.read_text("utf-8")]
    assert users == ["result.py"]


@pytest.mark.parametrize("method", list(METHODS))
def test_a_plain_result_has_the_frames_of_a_watched_run(network, method):
    result = qubosa.solve(network, *ENDS, method, 3, max_steps=3000)
    assert "frames" not in vars(result)
    assert qubosa.trace_to_csv(result) == qubosa.trace_to_csv(record(Run(result.plan)))
    assert result.frames[-1].energy == result.final_energy


def test_a_run_that_was_stopped_is_repeated_only_that_far(network):
    run = Run(qubosa.solve(network, *ENDS, "flip", max_steps=3000).plan)
    run.advance(1234)
    again = qubosa.open_run(qubosa.save_run(run.result())).result
    assert (again.frames[-1].step, again.finished) == (1234, False)


def test_a_method_that_does_not_repeat_itself_is_not_drawn(network):
    class Wayward(qubosa.Method):
        name, summary = "wayward", "Keeps its own generator from run to run."
        own = np.random.default_rng(0)

        def walk(self, model, temperatures, random):
            while True:
                yield self.own.integers(0, 2, model.size)

    qubosa.register_method(Wayward())
    with pytest.raises(qubosa.QubosaError, match="reached another state"):
        qubosa.solve(network, *ENDS, "wayward", max_steps=20).plot()


def test_a_saved_run_is_drawn_without_annealing(network, tmp_path, monkeypatch):
    result = qubosa.solve(network, *ENDS, "block")
    result.save(tmp_path / "run.json")
    figure = result.plot(parts=True)
    monkeypatch.delattr(Run, "advance")
    again = qubosa.open_run(tmp_path / "run.json").result
    assert again.plot(parts=True) == figure
    assert len(again.plot().data) < len(figure.data)


def test_exports_are_those_of_the_released_calls(network, tmp_path):
    result, problem = qubosa.solve(network, *ENDS), RouteProblem(network, *ENDS)
    for suffix, expected in {
        "geojson": qubosa.routes_to_geojson(problem, result),
        "GPX": qubosa.routes_to_gpx(problem, result),
        "mtx": qubosa.to_matrix_market(result.model),
    }.items():
        result.export(path := tmp_path / f"out.{suffix}")
        assert path.read_bytes().decode() == expected
    result.model.export(tmp_path / "q.qubo")
    assert (tmp_path / "q.qubo").read_text() == qubosa.to_qbsolv(result.model)
    with pytest.raises(qubosa.QubosaError, match=r"must end in one of \.geojson"):
        result.export(tmp_path / "out.png")
    with pytest.raises(qubosa.QubosaError, match="cannot be written"):
        result.save(tmp_path / "absent" / "run.json")
    with pytest.raises(qubosa.QubosaError, match="cannot be read"):
        qubosa.open_run(tmp_path / "absent.json")


def test_a_summary_has_the_notes_and_both_states():
    network = qubosa.synthetic_network(6, 50)
    hot = qubosa.solve(network, 1, 6, "paper", max_steps=500)
    assert hot.energy < hot.final_energy
    (note,) = network.notes
    for words in (
        note,
        f"energy {hot.energy:,.0f}, a route",
        f"energy {hot.final_energy:,.0f}, no",
    ):
        assert words in str(hot)
    assert "Final state" not in str(qubosa.solve(network, 1, 1))
    assert (in_a_cell(hot), in_a_cell([hot])) == (str(hot), repr([hot]))
    assert note in in_a_cell(network)
    assert "6 nodes + 15 edges" in in_a_cell(hot.model)
    assert "Where it ended" in hot.map().get_root().render()


@pytest.mark.parametrize("formulation", ["degree", "flow", "cycle"])
def test_everything_draws_in_every_formulation(network, formulation):
    settings = qubosa.Settings("flip", max_steps=2000, formulation=formulation)
    result = qubosa.solve(network, *ENDS, **vars(settings))
    study = qubosa.sweep(network, *ENDS, {"t0": [10, 100]}, runs=2, settings=settings)
    for figure in (result.plot(), result.model.plot(), study.plot()):
        assert json.loads(figure.to_json())["data"]
    assert formulation in str(result.model)
    assert study.table()["t0"].tolist() == [10, 100]
    assert "Success" in str(study)
    assert "winner" in str(qubosa.tune(network, *ENDS, 0.05, settings=settings))


def test_the_baseline_is_networkx(network):
    cost, nodes = nx.single_source_dijkstra(network.to_networkx(), *ENDS)
    route = qubosa.shortest_route(network, *ENDS)
    assert (route.nodes, route.cost) == (nodes, pytest.approx(cost))


@pytest.mark.parametrize("terminal", [True, False])
def test_long_work_shows_a_bar_on_a_terminal_only(network, monkeypatch, terminal):
    screen = io.StringIO()
    screen.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    study = qubosa.sweep(network, *ENDS, {"t0": [10, 100]}, runs=2)
    assert study.trial_count == 4
    assert ("Sweeping:  25%" in screen.getvalue()) == terminal
    assert "Annealing" not in screen.getvalue()


def test_a_wrong_or_swapped_argument_is_never_a_python_error(network, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = qubosa.solve(network, *ENDS)
    model, job, point = result.model, (network, *ENDS), (60.1658, 24.9440)
    calls = {
        qubosa.load_network: ["helsinki-blocks"],
        qubosa.nearest_node: [network, *point],
        qubosa.locate: [network, "60.1658,24.9440"],
        qubosa.crop: [network, *point, 300],
        qubosa.synthetic_network: [5, 2],
        qubosa.download_area: ["paris"],
        qubosa.search_places: ["Paris"],
        qubosa.AreaRequest.around: point,
        qubosa.solve: job,
        qubosa.build_qubo: job,
        qubosa.shortest_route: job,
        qubosa.sweep: [*job, {"t0": [10]}],
        qubosa.tune: [*job, 0.01],
        qubosa.anneal_matrix: [model],
        qubosa.sample: [model, None],
        qubosa.open_run: [b""],
        **dict.fromkeys([qubosa.save_run, qubosa.trace_to_csv], (result,)),
        **dict.fromkeys([qubosa.routes_to_geojson, qubosa.routes_to_gpx], (result,)),
        **dict.fromkeys([qubosa.to_qbsolv, qubosa.to_matrix_market], (model,)),
        **dict.fromkeys([result.save, result.export, model.export], ("out.qubo",)),
        **dict.fromkeys([model.encode, model.decode, model.variable_name], (0,)),
        **dict.fromkeys([qubosa.register_method, qubosa.register_formulation], (None,)),
    }
    escaped = []
    for function, good in calls.items():
        names = list(inspect.signature(function).parameters)
        for name in set(names) - {"options"}:
            for wrong in (object(), "text", -1.5, [1, 2], np.zeros(3), network, result):
                try:
                    function(**{**dict(zip(names, good, strict=False)), name: wrong})
                except qubosa.QubosaError:
                    pass
                except Exception as error:
                    escaped.append(f"{function.__name__}({name}={wrong!r}): {error!r}")
    assert not escaped, "\n".join(escaped)
    with pytest.raises(qubosa.QubosaError, match=r"must be a network from .*, not int"):
        qubosa.solve(*ENDS, network)
    with pytest.raises(qubosa.QubosaError, match="load_network"):
        qubosa.Network(nx.path_graph(3))
    with pytest.raises(qubosa.QubosaError, match="nearest_node"):
        qubosa.solve(network, point, point)
