"""The first screen: its sliders decide the run, and it fills any window."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser import route_page as page


def box(tab, selector):
    return tab.page.locator(selector).first.bounding_box()


def positions(tab):
    names = ("t0", "alpha", "penalty")
    return {name: page.slider(tab, name).get_attribute("aria-valuetext") for name in names}


def test_the_first_screen_has_few_controls_and_few_words(tab):
    page.open_finished(tab)
    controls, text = 0, ""
    for frame in (tab.page, tab.map_frame()):
        found = frame.evaluate(
            """() => {
                const shown = (one) => one.checkVisibility({ visibilityProperty: true })
                    && one.getBoundingClientRect().right > 0;
                const controls = document.querySelectorAll("a, button, input, select, summary");
                const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
                let text = "";
                while (walker.nextNode()) {
                    const parent = walker.currentNode.parentElement;
                    const icon = getComputedStyle(parent).fontFamily.includes("Material");
                    if (shown(parent) && !icon) text += ` ${walker.currentNode.data}`;
                }
                return [[...controls].filter(shown).length, text];
            }"""
        )
        controls, text = controls + found[0], text + found[1]
    words = [word for word in text.split() if re.search(r"\w", word)]
    assert 10 < controls <= 20
    assert 50 < len(words) <= 100, words
    assert {"QUBO", "Kalevankatu", "Optimal."} <= set(words)


def test_each_slider_alone_makes_the_run_fail_and_moves_no_other(tab):
    page.open_finished(tab)
    assert tab.query["method"] == "block"
    page.set_speed(tab, "Instant")
    automatic = positions(tab)
    for name, cause in (
        ("t0", "T0 is too low"),
        ("alpha", "too fast"),
        ("penalty", "λ is too small"),
    ):
        before = tab.curve("player", "current")
        page.drag(tab, name, 0.15)
        expect(page.verdict(tab)).to_contain_text(cause)
        expect(tab.on_map("path.broken")).to_be_visible()
        assert tab.curve("player", "run before") == before
        assert [one for one, now in positions(tab).items() if now != automatic[one]] == [name]
        with page.new_run(tab):
            tab.press("Automatic")
        expect(page.verdict(tab)).to_contain_text("Optimal.")
        tab.settle()

    page.drag(tab, "t0", 0.15)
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


def test_the_stage_fills_a_projector_and_a_phone_shows_the_verdict_with_the_map(new_tab, server):
    tab = page.open_finished(new_tab(server, viewport={"width": 1280, "height": 720}))

    def resize(width, height):
        tab.page.set_viewport_size({"width": width, "height": height})
        tab.chart("player").evaluate(
            """async (box) => {
                const frame = () => new Promise(requestAnimationFrame);
                do await frame().then(frame); while (box.waiting);
            }"""
        )
        tab.map_frame().wait_for_function("map.getSize().y === innerHeight")

    for width, height in ((1280, 720), (1920, 1080)):
        resize(width, height)
        frame, route = box(tab, "iframe"), tab.on_map("path.dijkstra").bounding_box()
        assert 0.6 * height <= frame["height"] <= height - frame["y"]
        assert route["height"] > 0.7 * frame["height"]
        assert 0.8 * height < page.verdict(tab).bounding_box()["y"] + 60 < height

    small = box(tab, ".st-key-sliders p")["height"]
    page.switch(tab, "Present")
    for hidden in (tab.page.get_by_test_id("stSidebar"), tab.page.locator(".st-key-aside_report")):
        expect(hidden).to_be_hidden()
    for kept in (page.verdict(tab), tab.button("Replay"), tab.button("Step"), page.scrubber(tab)):
        expect(kept).to_be_in_viewport(ratio=1)
    assert box(tab, ".st-key-sliders p")["height"] > 1.15 * small
    resize(1280, 720)
    legend = box(tab, ".when-ended .map-legend")
    assert legend["y"] + legend["height"] <= 720
    tab.press("Leave")
    tab.page.get_by_test_id("stSidebar").hover()
    tab.page.get_by_test_id("stSidebarCollapseButton").get_by_role("button").click()

    resize(390, 700)
    map_frame = tab.page.locator("iframe").first
    for part in (map_frame, tab.chart("player"), page.scrubber(tab), page.verdict(tab)):
        expect(part).to_be_in_viewport(ratio=1)
    page.open_report(tab)
    table = tab.page.locator(".plain-table").first
    assert table.evaluate("table => table.scrollWidth <= table.clientWidth")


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
    tab.open_settings()
    tab.press("Swap")
    for title, words in (("QUBO", "Switch bits"), ("Area", "Coordinates")):
        tab.go(title)
        tab.sees(words)
        tab.settle()
    for words in ("Switch bits", "Random pair"):
        tab.page.go_back()
        tab.sees(words)
        tab.settle()
