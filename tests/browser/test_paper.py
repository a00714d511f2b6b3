"""The Paper page in Chromium."""

import csv
import re

import networkx as nx
import pytest
from playwright.sync_api import expect

from benchmarks.browser import PROJECTOR
from benchmarks.server import AppServer
from qubosa import load_network
from qubosa.study.paper import QUICK_RUNS, table_variants
from qubosa.study.paper.printed import TABLE_3
from tests.browser.fields import download, give_file
from tests.mock_replies import example_length
from tests.mock_services import MockServices


@pytest.fixture(scope="module")
def mock():
    with MockServices() as services:
        yield services


@pytest.fixture(scope="module")
def cache(tmp_path_factory):
    return tmp_path_factory.mktemp("paper-cache")


@pytest.fixture(scope="module")
def server(browser, mock, cache):
    """One test downloads Querétaro into it, so the others name their area."""
    with AppServer(mock.environment | {"QUBOSA_CACHE": str(cache)}) as running:
        yield running
        assert "Traceback" not in running.log(), running.log()


def figure(tab, name):
    """Wait until a figure has been fetched and decoded."""
    image = tab.page.get_by_alt_text(name)
    expect(image).to_have_js_property("naturalWidth", 1200)
    return image


def cells(tab, first):
    row = tab.page.get_by_role("row").filter(has=tab.page.get_by_text(first, exact=True))
    return row.get_by_role("cell")


def measured_rows(tab):
    return list(csv.DictReader(download(tab, "Measurements as CSV").decode().splitlines()))


def test_queretaro_is_one_click_away_and_a_failed_download_changes_nothing(tab, mock, cache):
    tab.open("paper")
    tab.sees("Helsinki centre stands in for Querétaro Centro")
    tab.press("The streets (Figure 2)")
    helsinki = figure(tab, "Figure 2a").get_attribute("src")
    expect(figure(tab, "Figure 2b")).to_be_in_viewport(ratio=1)

    mock.always("html")
    tab.press("Download Querétaro Centro")
    tab.sees("Helsinki centre is still open")
    mock.always(None)
    tab.press("Download Querétaro Centro")
    expect(figure(tab, "Figure 2a")).not_to_have_attribute("src", helsinki)
    expect(tab.page.get_by_text("stands in for")).to_have_count(0)

    tab.press("The setup (Tables 1 and 2)")
    measured = f"{example_length(cache):,.1f} m"
    expect(cells(tab, "Optimal path cost")).to_contain_text(["1,649 m", measured])
    expect(cells(tab, "The paper's network")).to_contain_text(["443", "4.6×10⁷", "hot"])


def test_it_opens_on_the_claim_and_on_figure_3_a_real_run_that_can_fail(tab):
    tab.open("paper", area="helsinki", directed=1)
    tab.sees("The paper claims")
    tab.sees(re.compile("Shortest Path Problem with .* doi:10.3390/a19050352"))
    tab.sees("Every street is two-way on this page")
    expect(figure(tab, "Optimal.")).to_have_css("filter", "none")
    expect(figure(tab, "Figure 3")).to_be_in_viewport(ratio=1)
    expect(tab.page.get_by_role("radio", name="block (ours)")).to_be_checked()
    tab.page.get_by_text("paper, from bits").click()
    figure(tab, "No route: broken at")
    tab.sees("The run ended hot")
    tab.page.reload()
    figure(tab, "No route: broken at")
    with tab.page.expect_download() as started:
        tab.press("PDF")
    assert started.value.suggested_filename == "figure-3-paper-bits-seed-0-failed.pdf"
    assert started.value.path().read_bytes().startswith(b"%PDF")
    assert download(tab, "PNG").startswith(b"\x89PNG")
    assert b"Figure 3" not in download(tab, "SVG")
    assert b"annealed,dijkstra" in download(tab, "CSV")

    tab.press("A tie (Figure 1)")
    figure(tab, "Figure 1")
    tab.press("Where we differ")
    tab.sees("at least 442 edges")


def test_table_3_keeps_every_measurement_and_fills_for_chosen_methods(tab):
    tab.open("paper", area="helsinki-blocks")
    tab.press("The results (Table 3)")
    tab.press("Full table, 100 runs")
    # Stop may land anywhere after this, so the test holds what is true wherever it lands.
    second = cells(tab, "n = 10, k = 1").nth(3)
    expect(second).to_contain_text("/")
    seen = int(second.inner_text().split("/")[1])
    tab.sees(re.compile(r"about [\d.]+ \w+ left"))
    # The Tuning page starts a sweep by itself, and the table goes on meanwhile.
    tab.go("Tuning")
    tab.chart("sweep_chart").wait_for()
    tab.page.go_back()
    tab.sees("Methods to measure")
    tab.press("Stop")
    tab.sees("These are the results so far")
    partial = measured_rows(tab)
    order = [(str(row.n), variant) for row in TABLE_3 for variant in table_variants()]
    assert [(row["n"], row["variant"]) for row in partial] == order[: len(partial)]
    assert int(partial[1]["runs"]) >= seen

    # Another seed is another table, even if the button is clicked straight after typing it.
    tab.sees("Seed 0; the urban row")
    for variant in list(table_variants().values())[:-1]:
        tab.press(variant.label)
    seed = tab.page.get_by_label("Seed", exact=True)
    seed.fill("3")
    tab.press("Quick table")
    expect(cells(tab, "urban")).to_have_text(["urban", "0.57", re.compile("/")])
    rows = measured_rows(tab)
    assert ({row["seed"] for row in rows}, seed.input_value()) == ({"3"}, "3")
    # The quick table fits its runs to the machine. test_measurement turns that clock by hand.
    runs = int(rows[-1]["runs"])
    assert 1 <= runs <= QUICK_RUNS
    expect(cells(tab, "urban").last).to_have_text(f"{runs}/{runs}")
    ends = int(tab.query["from"]), int(tab.query["to"])
    optimum = nx.dijkstra_path_length(load_network("helsinki-blocks").to_networkx(), *ends)
    assert (len(rows), float(rows[-1]["optimum"])) == (13, pytest.approx(optimum))
    expect(tab.chart("scaling_chart").locator(".subplot.x4y4 .point")).to_have_count(2)

    # Neither a method that is left out, nor other ends, nor a refresh loses any run.
    tab.press("multiplier (ours)")
    tab.press("block (ours)")
    tab.press("Quick table")
    expect(cells(tab, "urban")).to_have_text(["urban", "0.57", *[re.compile("/")] * 2])
    both = measured_rows(tab)
    assert [row for row in both if row["variant"] == "block"] == rows
    tab.open("paper", area="helsinki-blocks", source=ends[1], target=ends[0])
    tab.sees("measured with other settings")
    tab.sees(f"from {ends[0]} to {ends[1]}")
    assert (measured_rows(tab), seed.input_value()) == (both, "3")
    tab.choose("Your tables", "Seed 0")
    first = measured_rows(tab)[0]
    assert first["seed"] == "0" and int(first["runs"]) >= int(partial[0]["runs"])

    tab.press("Recomputed")
    expect(cells(tab, "urban")).to_contain_text(["9,250", "49,655", "1.35", "7.25"])


def test_a_phone_shows_a_synthetic_graph_with_an_end_missing_and_an_upload(new_tab, server):
    tab = new_tab(server, viewport={"width": 390, "height": 800}, color_scheme="dark")
    tab.open("paper", area="synthetic_20_3.0_1_10_0", source=2)
    tab.sees("these are example ends")
    tab.press("The streets (Figure 2)")
    tab.sees("There is no Figure 2a")
    expect(figure(tab, "Figure 2b")).to_have_css("filter", re.compile("invert"))
    box = figure(tab, "Figure 2b").bounding_box()
    assert 0 <= box["x"] < box["x"] + box["width"] <= 390
    tab.press("The setup (Tables 1 and 2)")
    tab.sees("The temperature at the last step")
    assert tab.page.get_by_test_id("stMain").evaluate("box => box.scrollWidth") <= 390

    tab.page.set_viewport_size(PROJECTOR)
    tab.go("Area")
    tab.press("File")
    tab.sees("Network file")
    give_file(tab, "*mine*.csv", b"u,v,length\na,b,700\n")
    tab.press("Open this file")
    tab.sees("Open now: *mine*")
    tab.go("Paper")
    tab.sees("Measured on *mine* (not the paper's district)")
    expect(cells(tab, "Optimal path cost").last).to_contain_text("700")
