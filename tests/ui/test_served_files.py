"""Files that the app writes or makes for the browser."""

import gc
import json
import shutil
import tempfile
from functools import cache

import pytest
from streamlit.testing.v1 import AppTest

from qubosa import QubosaError, load_network
from qubosa.ui import browser_files, map_files
from qubosa.ui.stage import sharing
from tests.support import street_grid


@pytest.fixture
def temporary(tmp_path, monkeypatch):
    folder = tmp_path / "temporary"
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    fresh = cache(browser_files._temporary_folder.__wrapped__)
    monkeypatch.setattr(browser_files, "_temporary_folder", fresh)
    return folder


def served(temporary, url):
    component, name = url.split("/")[-2:]
    return temporary / component.rpartition(".")[2] / name


@pytest.mark.parametrize("removed", ["*/*", "*", "../temporary"])
def test_files_that_a_cleaner_removed_are_written_again(temporary, removed):
    old, new = load_network(street_grid(2)), load_network(street_grid(3))
    map_files.streets_url(old), browser_files.plotly_url()
    for path in list(temporary.glob(removed)):
        shutil.rmtree(path.resolve()) if path.is_dir() else path.unlink()

    files = [served(temporary, map_files.streets_url(network)) for network in (new, old)]
    assert [len(json.loads(path.read_text())["nodes"]) for path in files] == [9, 4]
    assert b"plotly.js" in served(temporary, browser_files.plotly_url()).read_bytes()[:100]

    del old
    gc.collect()
    assert [path.exists() for path in files] == [True, False]


def sharing_page():
    import streamlit as st

    from qubosa.ui.areas import open_area
    from qubosa.ui.stage.sharing import show_sharing
    from qubosa.ui.visit import Visit

    if "visit" not in st.session_state:
        visit = st.session_state["visit"] = Visit(open_area("helsinki-blocks"))
        visit.anneal(instantly=True)
        visit.live and visit.live.job.wait(120)
        visit.collect()
    show_sharing(st.session_state["visit"])


def test_a_large_runs_files_are_made_only_when_asked_for_and_a_refusal_is_shown(monkeypatch):
    def refuse(model):
        raise QubosaError("Too dense")

    monkeypatch.setattr(sharing, "MOST_UNASKED", 10)
    monkeypatch.setattr(sharing, "to_qbsolv", refuse)
    app = AppTest.from_function(sharing_page, default_timeout=120).run()
    assert not app.get("download_button")
    for label in ("Prepare: Save run", "Prepare: QUBO (qbsolv), about 1 MB"):
        next(button for button in app.button if button.label == label).click().run()
    assert [button.label for button in app.get("download_button")] == ["Save run"]
    assert [button.help for button in app.button if button.disabled] == ["Too dense"]
