"""The first screen: its sliders decide the run, and it fills any window."""

import pytest
from playwright.sync_api import expect

from tests.browser import route_page as page


def drag(tab, name, share):
    """Pull a slider to this share of its track, and let go."""
    track = tab.page.locator(f'[class*="st-key-{name}_"]').bounding_box()
    thumb = page.slider(tab, name).locator("xpath=../..").bounding_box()
    tab.page.mouse.move(thumb["x"] + thumb["width"] / 2, thumb["y"] + thumb["height"] / 2)
    tab.page.mouse.down()
    tab.page.mouse.move(track["x"] + share * track["width"], thumb["y"] + 5, steps=3)
    tab.page.mouse.up()


def box(tab, selector):
    return tab.page.locator(selector).first.bounding_box()


def test_each_slider_alone_makes_the_run_fail_and_succeed_again(tab):
    page.open_finished(tab)
    assert tab.query["method"] == "block"
    tab.press("Instant")
    tab.settle()
    for name, cause in (
        ("t0", "T0 is too low"),
        ("alpha", "too fast"),
        ("penalty", "λ is too small"),
    ):
        before = tab.curve("trace", "current")
        drag(tab, name, 0.15)
        expect(page.verdict(tab)).to_contain_text(cause)
        expect(tab.on_map("path.broken")).to_be_visible()
        assert tab.curve("trace", "run before") == before
        drag(tab, name, 0.72)
        expect(page.verdict(tab)).to_contain_text("Optimal.")
        assert tab.query.keys() & {"t0", "alpha", "penalty"} == {name}
        tab.press("Automatic")
        tab.page.wait_for_function(f"!location.search.includes('{name}=')")
        tab.settle()

    drag(tab, "t0", 0.15)
    tab.sees("Follows T0. T halves every")
    tab.press("Make T0 automatic")
    expect(page.verdict(tab)).to_contain_text("Optimal.")
    assert page.slider(tab, "t0").get_attribute("aria-label") == "T0, first temperature"


def test_a_run_that_ended_off_its_best_shows_both(tab):
    page.open_finished(tab, area="helsinki-blocks", method="flip", seed=1)
    expect(page.verdict(tab)).to_contain_text("The run ended on a route")
    for role in ("annealed", "last"):
        expect(tab.on_map(f"path.{role}")).to_be_visible()
    figures = page.figures(tab)
    assert page.amount(figures["Its last state"][0]) > page.amount(figures["Annealer"][0])


def test_the_stage_fills_a_projector_and_a_phone_shows_the_sliders_with_the_map(new_tab, server):
    tab = page.open_finished(new_tab(server, viewport={"width": 1280, "height": 720}))

    def resize(width, height):
        tab.page.set_viewport_size({"width": width, "height": height})
        tab.page.wait_for_timeout(600)

    for width, height in ((1280, 720), (1920, 1080)):
        resize(width, height)
        frame, route = box(tab, "iframe"), tab.on_map("path.dijkstra").bounding_box()
        assert 0.6 * height <= frame["height"] <= height - frame["y"]
        assert route["height"] > 0.7 * frame["height"]
        assert 0.85 * height < page.verdict(tab).bounding_box()["y"] + 60 < height

    small = box(tab, ".st-key-sliders p")["height"]
    page.switch(tab, "Present")
    for hidden in (tab.page.get_by_test_id("stSidebar"), tab.page.locator(".st-key-aside_report")):
        expect(hidden).to_be_hidden()
    expect(page.verdict(tab)).to_be_in_viewport(ratio=1)
    assert box(tab, ".st-key-sliders p")["height"] > 1.3 * small
    page.switch(tab, "Present")

    resize(390, 700)
    first, last = box(tab, "iframe"), page.slider(tab, "penalty").bounding_box()
    assert 0 < last["y"] + last["height"] - first["y"] < 700 - 60


def test_a_double_click_zooms_and_keeps_the_result(tab):
    page.open_finished(tab)
    link, zoom, frame = tab.query, page.view(tab)[2], box(tab, "iframe")
    tab.page.mouse.dblclick(frame["x"] + 200, frame["y"] + 250, delay=60)
    tab.page.wait_for_timeout(900)
    assert page.view(tab)[2] == pytest.approx(zoom + 1, abs=0.1)
    assert tab.query == link
    expect(tab.on_map("path.annealed")).to_be_attached()


def test_each_press_of_back_goes_to_the_page_before(tab):
    page.open_finished(tab)
    tab.press("Swap")
    tab.settle()
    for title, words in (("QUBO", "Switch bits"), ("Area", "Coordinates")):
        tab.go(title)
        tab.sees(words)
        tab.settle()
    for words in ("Switch bits", "Random pair"):
        tab.page.go_back()
        tab.sees(words)
        tab.settle()
