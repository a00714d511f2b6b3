"""The tutorial and the assignments, run from top to bottom with no internet."""

import re
import sys

import nbformat
import pytest
from nbclient import NotebookClient

from qubosa.anneal.warm_up import warm_up_all
from tests.support import ROOT

TUTORIAL = ROOT / "docs" / "tutorial.ipynb"
GUARD = f"""
import sys
sys.path.insert(0, {str(ROOT)!r})
import pytest, tests.support
tests.support.keep_to_loopback(pytest.MonkeyPatch())
assert sys.prefix == {sys.prefix!r}
import qubosa.study.protocol
qubosa.study.protocol.BRIEF_SECONDS = 600  # so that a slow machine has the same proofs
"""


MODEL_ANSWERS = """
def gaps(study):
    return study.table().set_index("name").mean_gap


assert gaps(fitted).iloc[:2].max() < 0.01 < 0.05 < gaps(fitted).logarithmic
assert "cannot tell “geometric” and “linear”" in fitted.conclusion()
assert gaps(wide).geometric < 0.03 < gaps(wide).logarithmic and wide.table().p_valid[1] == 0
assert [round(gaps(moves)[name], 2) for name in kinds[:2]] == [0.2, 0.07]
assert gaps(moves).idxmin() == "reverse" and gaps(moves).reverse < 0.01
late = history.query("step > 30_000")[shares]
assert late.mean().idxmax() == "accepted_insert" and (late.iloc[0] > 3 * late.iloc[-1]).all()
assert gaps(patient).iloc[1:].min() < 0.0001 and gaps(patient).iloc[1] > 0.01
assert hurried.conclusion().startswith("“annealed” did best")
"""


@pytest.fixture
def executed(tmp_path, monkeypatch):
    def execute(path, *checks):
        notebook = nbformat.read(path, as_version=4)
        nbformat.validate(notebook)
        # Stored outputs would hold Leaflet's code.
        assert not any(cell.get("outputs") for cell in notebook.cells)
        warm_up_all()
        monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
        guard, *last = map(nbformat.v4.new_code_cell, (GUARD, *checks))
        notebook.cells = [guard, *notebook.cells, *last]
        return NotebookClient(notebook, timeout=600).execute(cwd=str(tmp_path))

    return execute


def test_the_assignments_give_their_model_answers(executed):
    last = executed(TUTORIAL.with_name("assignments.ipynb"), MODEL_ANSWERS).cells[-1]
    assert last.execution_count and not last.outputs


def test_the_tutorial_shows_what_its_text_says(executed):
    notebook = executed(TUTORIAL)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    shown = [output.data for output in outputs if "data" in output]
    text = "".join(output.get("text", "") for output in outputs)

    assert "the energy 6 and is the route ['S', 'A', 'B', 'T']" in text
    fast, slower, slowest = map(int, re.findall(r"(\d+) of 20 runs found", text))
    assert fast < slower < slowest
    assert any("too large for single flips" in data.get("text/plain", "") for data in shown)
    assert "Optimal. The route is 2097 m long." in text
    downhill, flip = map(int, re.findall(r"route in (\d+) of 20", text))
    assert downhill < flip
    degree, cycle = map(int, re.findall(r"(\d+) of 20 reads", text))
    assert degree < cycle

    pages = [data["text/html"] for data in shown if "<iframe" in data.get("text/html", "")]
    assert len(pages) == 3
    assert not re.search(r"&lt;(script|link)[^;]* (src|href)=", "".join(pages))
    assert sum("application/vnd.plotly.v1+json" in data for data in shown) == 3
