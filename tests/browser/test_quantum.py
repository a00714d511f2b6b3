"""The Quantum page."""

import csv
import re
from contextlib import suppress

import psutil
import pytest
from playwright.sync_api import expect

from qubosa.study.quantum.chips import has_quantum_extra
from qubosa.study.sampler_comparison import INSTALL
from tests.browser.fields import download

pytestmark = pytest.mark.skipif(not has_quantum_extra(), reason=f"Ocean is absent: {INSTALL}")


def embedders():
    """The searches that this test run's servers have started."""
    found = []
    for child in psutil.Process().children(recursive=True):
        try:
            found += [child] if child.cmdline()[-1].endswith("embedder.py") else []
        except (psutil.Error, IndexError):
            continue
    return found


def freeze_a_search():
    """A frozen search never ends by itself, however fast the machine is."""
    for search in embedders():
        with suppress(psutil.NoSuchProcess):
            search.suspend()
            return True
    return False


def finished_reads(tab):
    return list(csv.DictReader(download(tab, "CSV").decode("utf-8-sig").splitlines()))


def test_it_embeds_samples_and_draws_a_route_and_a_city_can_be_stopped(tab):
    tab.open("quantum")
    tab.sees("This is a simulation")
    expect(tab.chart("chip_degree").locator(".point").first).to_be_attached()
    row = tab.page.get_by_role("row").filter(has_text="Cycle")
    expect(row).to_contain_text(re.compile(r"\d+ of 5,640"))

    tab.press("2. Sample")
    reads = finished_reads(tab)
    shortest = {
        noise: sum(float(read["gap"] or "inf") == 0 for read in reads if read["noise"] == noise)
        for noise in ("0.0", "0.3")
    }
    assert shortest["0.0"] > 50 > shortest["0.3"]
    expect(tab.on_map("path.annealed")).to_be_attached()
    expect(tab.on_map("path.dijkstra")).to_be_attached()
    assert len(tab.curve("noise", "Simulated quantum annealing")) == 7

    # The advice does not lead back to what has been sampled.
    tab.sees("Try the paper's formulation")
    tab.choose("Formulation", "paper")
    assert finished_reads(tab)[0]["formulation"] == "degree"
    expect(tab.page.locator(".st-key-advice")).not_to_contain_text("cycle")
    tab.choose("Formulation", "Cycle")
    expect(tab.page.locator(".st-key-advice")).to_contain_text("no chain can break")
    expect(tab.page.locator(".st-key-advice")).not_to_contain_text("Try")

    tab.press("1. Embed")
    tab.choose("Deadline", "300 s")
    tab.choose("Problem", "A city centre")
    tab.sees("Press Embed")
    tab.press("Embed")
    tab.sees(re.compile(r"\d s of at most 300 s"))
    tab.wait_until(freeze_a_search)
    tab.press("Stop")
    tab.sees("Stopped")
    tab.wait_until(lambda: not embedders())

    # Neither another chip nor a refresh makes the page forget that search.
    tab.choose("Chip", "Zephyr")
    tab.sees("Press Embed")
    tab.page.reload()
    tab.sees("Press Embed")
    tab.choose("Chip", "Pegasus")
    tab.sees("Stopped")
    expect(tab.page.get_by_role("row").filter(has_text="paper")).to_contain_text("986")


def test_a_phone_shows_what_went_wrong_without_scrolling(new_tab, server):
    tab = new_tab(server, viewport={"width": 390, "height": 660})
    tab.open("quantum", area="helsinki-blocks", source=1380411608)
    tab.choose("Problem", "The open area")
    expect(tab.page.get_by_text("Pick a source and a target")).to_be_in_viewport(ratio=1)
