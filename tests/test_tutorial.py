"""The tutorial, run from top to bottom with no internet."""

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
"""


@pytest.fixture
def notebook():
    return nbformat.read(TUTORIAL, as_version=4)


def test_it_is_stored_without_outputs(notebook):
    """They would hold Leaflet's code."""
    nbformat.validate(notebook)
    assert not any(cell.get("outputs") for cell in notebook.cells)


def test_it_runs_and_shows_what_its_text_says(notebook, tmp_path, monkeypatch):
    warm_up_all()
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    notebook.cells.insert(0, nbformat.v4.new_code_cell(GUARD))
    NotebookClient(notebook, timeout=600).execute(cwd=str(tmp_path))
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
