"""Clicks, links, typed values and messages, as a new user meets them."""

import csv
import re

import pytest
from playwright.sync_api import expect

from benchmarks.browser import PROJECTOR
from qubosa import load_network
from tests.browser import route_page as page
from tests.browser.conftest import PHONE, SCREENSHOTS
from tests.browser.fields import download, fill, give_file
from tests.cli.test_reported_tours import NAMED, REPORTED

CROWDED = 1943395886, 1380974098, 288883180


def order_on_screen(tab):
    page.wait_for_result(tab)
    page.open_report(tab)
    rows = tab.page.locator(".st-key-answer tbody tr")
    expect(rows.first).to_be_attached()
    return [tuple(row.locator("td").all_inner_texts()[1:3]) for row in rows.all()]


def test_a_named_list_keeps_its_names_numbers_and_notes(tab):
    page.open_finished(tab, page="tour", random=5)
    page.set_speed(tab, "Instant")
    tab.press("Stops")
    content = NAMED.replace("Clinic", "<i>Clinic</i>").replace("name,lat,lon", "Nimi,Leveys,Pituus")
    give_file(tab, "stops.csv", f"{content}Far,60.3,25.1\n".encode())
    tab.sees("'Far' on line 9")
    tab.press("Go on without them")
    tab.page.keyboard.press("Escape")
    tab.sees("through 7 stops")
    page.wait_for_result(tab)
    network, (_, bakery, *_, clinic, _) = load_network("helsinki"), tab.query["stops"].split(",")
    tab.page.mouse.move(*tab.screen_position(*network.positions[network.index_of(clinic)][::-1]))
    expect(tab.on_map(".stop-tip")).to_have_text("6. <i>Clinic</i>")
    expect(tab.on_map("path.arrows")).to_be_visible()
    tab.click_node(network, bakery)
    tab.sees("through 6 stops")
    shown = order_on_screen(tab)
    assert sorted(number for number, _ in shown) == list("134567")
    rows = csv.DictReader(download(tab, "Order (CSV)").decode().splitlines())
    assert [(row["stop"], row["name"]) for row in rows] == shown
    tab.page.locator(".st-key-answer").scroll_into_view_if_needed()
    tab.screenshot(SCREENSHOTS / "order.png")

    tab.choose("Area", "blocks")
    tab.sees("Your stops are kept")
    tab.choose("Area", "Helsinki centre")
    tab.go("Route")
    tab.sees("Click two points")
    page.wait_for_result(tab)
    tab.page.reload()
    page.wait_for_result(tab)
    tab.go("Tour")
    tab.sees("'Leveys' was read as the latitude")
    assert order_on_screen(tab) == shown

    tab.press("Stops")
    give_file(tab, "six.tsp", (REPORTED / "six.tsp").read_bytes(), -1)
    expect(page.verdict(tab)).to_contain_text("The tour costs 200")


@pytest.mark.parametrize("options", [{"viewport": PROJECTOR}, PHONE], ids=["desktop", "phone"])
def test_a_click_at_the_rim_of_a_dot_removes_its_stop(new_tab, server, options):
    network, stops = load_network("helsinki"), [*CROWDED, 346686627, 1371624312, 409705440]
    # The link is a tour's, but it is opened on the Route page.
    tab = page.open_finished(new_tab(server, **options), stops=",".join(map(str, stops)))
    for node, (right, down) in zip(CROWDED, ((4, 0), (0, -4), (-3, 3)), strict=True):
        x, y = tab.screen_position(*network.positions[network.index_of(node)][::-1])
        touch = tab.page.touchscreen.tap if "has_touch" in options else tab.page.mouse.click
        touch(x + right, y + down)
        stops.remove(node)
        tab.sees(f"through {len(stops)} stops")
        tab.settle()
        assert tab.query["stops"] == ",".join(map(str, stops))


def test_a_link_with_a_tours_method_opens_the_tour_and_names_a_bad_value(tab):
    tab.open(area="helsinki-blocks", method="tour", draw="x")
    tab.sees("The link's stops were left out")
    tab.sees("through 8 stops")
    expect(tab.on_map("a[href*='openstreetmap']").first).to_have_attribute("target", "_blank")


def test_a_value_typed_just_before_the_click_counts_and_a_crop_is_made_once(tab):
    tab.open("area")
    tab.press("Synthetic")
    tab.page.get_by_label("Nodes n", exact=True).fill("33")
    tab.press("Make this graph")
    tab.sees("33 nodes")
    tab.press("Presets")
    tab.page.locator(".st-key-preset_helsinki button").click()
    tab.sees("431 nodes")
    tab.press("Crop")
    tab.button("Crop to this circle").dblclick(delay=150)
    tab.sees("This area is cropped")
    tab.settle()
    assert tab.query["area"].count("crop") == 1
    tab.press("Undo the crop")
    assert tab.query["area"] == "helsinki"
    tab.press("Synthetic")
    expect(tab.page.get_by_label("Nodes n", exact=True)).to_have_value("33")


def test_an_upload_outlives_another_area_and_a_refresh_and_its_errors_are_in_view(new_tab, server):
    def error():
        return tab.page.get_by_test_id("stAlert").filter(
            has_text=re.compile("still open|not a run")
        )

    tab = new_tab(server, **PHONE).open("area")
    tab.press("File")
    give_file(tab, "bad.geojson", b'{"type": "FeatureCollection", "features": []}')
    tab.press("Open this file")
    expect(error()).to_be_in_viewport(ratio=0.9)
    give_file(tab, "mine.csv", b"u,v,length\n1,2,3\n2,3,4\n3,1,9\n")
    tab.press("Open this file")
    tab.sees("3 nodes")
    tab.page.get_by_text("Route on it").click()
    page.wait_for_result(tab)
    tab.choose("Area", "blocks")
    tab.page.reload()
    page.wait_for_result(tab)
    tab.choose("Area", "mine")
    assert tab.query["area"] == "upload"
    page.open_report(tab)
    tab.page.get_by_test_id("stFileUploader").scroll_into_view_if_needed()
    give_file(tab, "run.json", b"{}")
    expect(error()).to_be_in_viewport(ratio=0.9)


def test_each_method_has_its_own_map_and_fields_keep_their_values(tab):
    tab.open("tuning", area="helsinki-blocks")
    tab.button("CSV").wait_for()
    tab.page.get_by_label("Points", exact=True).fill("3")
    tab.press("Sweep")
    assert len(download(tab, "CSV").splitlines()) == 1 + 3 * 3
    fill(tab, "Runs a point", 2)
    tab.open_settings()
    tab.choose("Method", "flip")
    rows = list(csv.DictReader(download(tab, "CSV").decode().splitlines()))
    assert {(row["method"], row["runs"]) for row in rows} == {("flip", "2")} and len(rows) == 9


def test_only_the_slider_that_was_moved_is_blamed_and_called_yours(tab):
    page.open_finished(tab)
    page.set_speed(tab, "Instant")
    page.drag(tab, "t0", 0)
    for _ in range(2):
        expect(page.verdict(tab)).to_contain_text("T0 is too low")
        assert "α" not in page.verdict(tab).inner_text()
        expect(tab.page.get_by_text("Yours.")).to_have_count(1)
        page.open_finished(tab, **tab.query, another="visit")


def test_a_phone_has_the_verdict_the_curve_and_refusals_in_view(new_tab, server):
    tab = new_tab(server, **PHONE | {"viewport": {"width": 390, "height": 700}})
    tab.open("lessons", lesson="alpha")
    tab.press("α = 0.999")
    tab.played()
    expect(tab.chart("patience")).to_be_in_viewport(ratio=0.9)
    tab.screenshot(SCREENSHOTS / "phone-lesson.png")
    page.open_finished(tab, page="tour")
    expect(page.verdict(tab)).to_be_in_viewport(ratio=0.9)
    tab.screenshot(SCREENSHOTS / "phone-tour.png")
    tab.press("Stops")
    fill(tab, "Number of stops", 600)
    expect(tab.page.get_by_text("at most 500 stops")).to_be_in_viewport(ratio=1)
    page.open_finished(tab)
    expect(page.verdict(tab)).to_be_in_viewport(ratio=0.9)
    tab.screenshot(SCREENSHOTS / "phone-route.png")
    tab.open_settings()
    tab.press("Type ends")
    tab.page.get_by_role("textbox", name="Source").fill("Nowhere Street")
    tab.press("Use these ends")
    expect(tab.page.get_by_test_id("stAlert").filter(has_text="Nowhere")).to_be_in_viewport(
        ratio=0.9
    )


def test_present_holds_the_parts_of_the_energy_and_no_label_is_cut(new_tab, server):
    tab = page.open_finished(new_tab(server, viewport=PROJECTOR), page="tour")
    page.set_speed(tab, "Instant")
    page.switch(tab, "Chart the energy's parts and T")
    page.drag(tab, "t0", 0)
    tab.screenshot(SCREENSHOTS / "labels.png")
    cut = "all => all.filter((e) => e.scrollWidth > e.clientWidth + 1).map((e) => e.innerText)"
    labels = tab.page.locator(":is(label, button, summary) :is(p, div):visible")
    assert labels.evaluate_all(cut) == []
    page.switch(tab, "Present")
    for part in (page.verdict(tab), tab.chart("player"), tab.page.locator(".st-key-rivals")):
        expect(part).to_be_in_viewport(ratio=1)
    assert labels.evaluate_all(cut) == []
