"""The studies of the Tuning page."""

import csv

import pytest
from playwright.sync_api import expect

from qubosa.anneal.methods import METHODS
from tests.browser.fields import download, fill


def finished_rows(tab):
    """Wait for the study to end, and return its CSV."""
    return list(csv.DictReader(download(tab, "CSV").decode("utf-8-sig").splitlines()))


def test_the_page_opens_on_a_map_with_a_frozen_and_a_solved_region(tab):
    tab.open("tuning")
    rows = finished_rows(tab)
    shares = {(float(row["t0"]), float(row["alpha"])): float(row["p_success"]) for row in rows}
    heats, rates = (sorted({point[side] for point in shares}) for side in (0, 1))
    assert all(shares[heats[0], alpha] == 0 for alpha in rates)
    assert all(shares[t0, rates[0]] == 0 for t0 in heats)
    assert shares[heats[-1], rates[-1]] == shares[heats[-2], rates[-1]] == 1


def test_on_a_tour_the_map_has_slopes_and_the_gap_falls_with_the_steps(tab):
    tab.open("tuning", random=25, max_steps=10_000)
    gaps = {row["mean_gap"] for row in finished_rows(tab)}
    assert len(gaps) > 20
    expect(tab.page.get_by_test_id("stMain")).not_to_contain_text("TTS")

    tab.press("Gap against steps")
    expect(tab.chart("sweep_chart")).to_contain_text("Step limit")
    gaps = [float(row["mean_gap"]) for row in finished_rows(tab)]
    assert gaps[0] > 2 * gaps[2] > 4 * gaps[-1]
    tab.page.get_by_role("link", name="Watch a run").click()
    tab.sees("through 25 stops")


def test_a_sweep_of_the_penalty_shows_its_threshold_and_a_click_loads_a_point(tab):
    tab.open("tuning", area="helsinki-blocks", method="route")
    rows = finished_rows(tab)

    half_the_route = 520 / 2
    for row in rows:
        assert (float(row["p_success"]) > 0.5) == (float(row["penalty"]) > half_the_route)
    expect(tab.chart("sweep_chart")).to_contain_text("Σc")

    tab.chart("sweep_chart").locator(".points .point").nth(1).click(force=True)
    tab.sees("The sliders now have")
    assert float(tab.query["penalty"]) == pytest.approx(float(rows[1]["penalty"]))


def test_two_parameters_give_a_heat_map_whose_cells_load(tab):
    tab.open("tuning", area="helsinki-blocks", method="route")
    tab.choose("and", "T0")
    fill(tab, "Points", 3)
    fill(tab, "Runs a point", 2)
    tab.press("Sweep")
    tab.chart("sweep_chart").locator(".heatmaplayer image").wait_for()
    rows = finished_rows(tab)
    assert len(rows) == 9

    tab.chart("sweep_chart").locator(".heatmaplayer image").click(force=True)
    tab.sees("The sliders now have")
    for name in ("t0", "penalty"):
        assert float(tab.query[name]) == pytest.approx(float(rows[4][name]))


def test_a_stopped_study_keeps_what_it_has(tab):
    tab.open("tuning", area="helsinki")
    tab.press("Run many times")
    fill(tab, "Runs", 5000)
    tab.press("Run them")
    expect(tab.chart("histogram")).to_be_visible()
    expect(tab.on_map("path.found").first).to_be_attached()
    tab.sees("left")
    tab.press("Stop")
    tab.sees("These are the results so far")
    assert 0 < len(finished_rows(tab)) < 5000


def test_an_oversized_study_is_refused_with_its_time(tab):
    tab.open("tuning", area="gothenburg", method="route")
    tab.press("Run many times")
    fill(tab, "Runs", 10_000)
    tab.press("Run them")
    expect(tab.page.get_by_test_id("stMain").get_by_test_id("stAlert")).to_contain_text("about")


def test_the_tuner_confirms_a_winner_that_can_be_used(tab):
    tab.open("tuning", area="helsinki-blocks", method="route", max_steps=200_000)
    tab.press("Tune for me")
    fill(tab, "Time budget (s)", 3)
    tab.press("Search")
    assert {row["stage"] for row in finished_rows(tab)} == {"search", "confirmation"}
    tab.press("Use these settings")
    tab.page.wait_for_function("location.search.includes('alpha=')")


@pytest.mark.parametrize(
    "link", [{"random": 25, "t0": 50_000, "alpha": 0.9999999}, {"problem": "cameras", "penalty": 9}]
)
def test_the_tuner_mends_bad_settings_of_other_problems_with_the_same_steps(tab, link):
    tab.open("tuning", max_steps=10_000, **link)
    tab.press("Tune for me")
    fill(tab, "Time budget (s)", 3)
    tab.press("Search")
    winner, start = (row for row in finished_rows(tab) if row["stage"] == "confirmation")
    assert winner["max_steps"] == start["max_steps"] == "10000"
    expect(tab.chart("search_chart")).to_contain_text("Mean cost")
    expect(tab.page.get_by_test_id("stMain")).not_to_contain_text("TTS")
    tab.press("Use these settings")
    tab.wait_until(
        lambda: float(tab.query.get("t0", 0)) == pytest.approx(float(winner["t0"]), 0.01)
    )


def test_methods_stand_side_by_side_and_single_flips_are_offered_the_small_area(tab):
    tab.open("tuning", area="helsinki", method="flip")
    tab.press("Use a few blocks instead")
    tab.page.wait_for_function("location.search.includes('helsinki-blocks')")
    tab.press("Compare methods")
    fill(tab, "Compute time each (s)", 0.2)
    tab.press("Compare")
    methods = {row["method"] for row in finished_rows(tab)}
    assert methods == {*METHODS, "dwave-samplers annealer", "dwave-samplers tabu"}
    expect(tab.chart("methods_chart")).to_contain_text("Dijkstra")
