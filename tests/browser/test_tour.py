"""The Tour page: stops by click and by file, and what each slider costs."""

import networkx as nx
import pytest
from playwright.sync_api import expect

from qubosa import load_network, random_stops, shortest_tour, solve_tour
from qubosa.network.stops import example_stops
from tests.browser import route_page as page
from tests.browser.conftest import SCREENSHOTS
from tests.browser.fields import download, fill, give_file


def costs(tab):
    """Wait for the proof and the run with no heat, and return each solver's cost."""
    page.wait_for_result(tab)
    page.open_report(tab)
    tab.sees("Exact (HiGHS)")
    return {solver: row[0] for solver, row in page.figures(tab).items()}


def test_each_slider_alone_makes_the_tour_worse(tab):
    page.open_finished(tab, page="tour")
    tab.sees("through 150 stops")
    automatic = {solver: page.amount(cost) for solver, cost in costs(tab).items()}
    (cold,) = (cost for solver, cost in automatic.items() if "cold restarts" in solver)
    assert automatic["Exact (HiGHS)"] <= automatic["Annealed"] < cold < automatic["Nearest stop"]
    for role in ("exact", "annealed"):
        expect(tab.on_map(f"path.{role}")).to_be_visible()

    page.set_speed(tab, "Instant")
    for name, cause in (("t0", "T0 is too low"), ("alpha", "too fast"), ("penalty", "skipped")):
        page.slider(tab, name).scroll_into_view_if_needed()
        with page.new_run(tab):
            page.drag(tab, name, 0.12)
        expect(page.verdict(tab)).to_contain_text(cause)
        cost = costs(tab)["Annealed"]
        if name == "penalty":
            assert cost == "no tour"
            expect(tab.on_map("path.skipped")).to_be_visible()
        else:
            assert page.amount(cost) > 1.01 * automatic["Annealed"]
        with page.new_run(tab):
            tab.press("Automatic")
        tab.settle()


def test_a_click_adds_or_removes_a_stop_and_the_link_repeats_the_tour(tab):
    network = load_network("helsinki-blocks")
    stops = random_stops(network, 5)
    tab.open("tour", area="helsinki-blocks", stops="")
    tab.sees("Click 3 stops.")
    for count, stop in enumerate(stops, 1):
        if count == 3:
            page.pause_the_next_run(tab)
        tab.click_node(network, stop)
        tab.page.wait_for_function(f"location.search.includes('{stop}')")
        if count == 3:
            expect(tab.button("Resume")).to_be_visible()
            expect(tab.on_map("[data-streets]")).to_have_attribute("data-lines", "3")
    tab.click_node(network, stops.pop(1))
    tab.page.wait_for_function(
        "stops => new URLSearchParams(location.search).get('stops') === stops",
        arg=",".join(map(str, stops)),
    )
    tab.sees("through 4 stops")

    tab.page.reload()
    found = costs(tab)
    assert page.amount(found["Annealed"]) == pytest.approx(solve_tour(network, stops).cost, abs=1)
    exact = shortest_tour(network, stops).cost
    assert page.amount(found["Exact (HiGHS)"]) == pytest.approx(exact, abs=1)
    assert len(download(tab, "Order (CSV)").splitlines()) == 1 + len(stops)


def test_stops_that_one_way_streets_cut_off_are_ringed_and_one_click_removes_them(tab):
    page.open_finished(tab, page="tour")
    page.switch(tab, "Obey one-way streets")
    expect(tab.on_map("path.skipped")).to_be_visible()
    tab.screenshot(SCREENSHOTS / "cut-off.png")
    network = load_network("helsinki")
    joined = max(
        nx.strongly_connected_components(network.variant(directed=True).to_networkx()), key=len
    )
    lost = len(set(example_stops(network)) - joined)
    tab.press(f"Remove the {lost} stops with a purple ring")
    tab.sees(f"through {150 - lost} stops")
    page.wait_for_result(tab)
    expect(tab.on_map("path.annealed")).to_be_visible()


def test_stops_come_from_a_file_or_by_chance_and_bad_ones_lose_nothing(tab):
    page.open_finished(tab, page="tour")
    tab.press("Stops")
    give_file(tab, "stops.csv", b"lat,lon\n60.17,24.94\n60.172,24.95\n10,10\n")
    tab.sees("Your stops are as they were")
    tab.sees("through 150 stops")
    give_file(tab, "more.csv", b"lat,lon\n60.17,24.94\n60.172,24.95\n60.166,24.945\n")
    tab.sees("through 3 stops")
    fill(tab, "Number of stops", 501)
    tab.sees("500")
    fill(tab, "Number of stops", 12)
    tab.sees("through 12 stops")
    assert tab.query["random"] == "12"
