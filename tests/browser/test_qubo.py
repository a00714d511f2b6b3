"""Inside the QUBO."""

from playwright.sync_api import expect

from tests.browser.fields import click_switch


def verdict(tab):
    return tab.page.get_by_test_id("stMain").get_by_test_id("stAlert").last


def switch(tab, text, number=0):
    draws = tab.chart("switchboard").get_attribute("data-draws")
    click_switch(tab, text, number)
    expect(tab.chart("switchboard")).not_to_have_attribute("data-draws", draws)
    tab.settle()


def test_clicking_bits_changes_the_terms_until_they_make_a_route(tab):
    tab.open("qubo")
    expect(verdict(tab)).to_contain_text("Energy 10. Broken at 2 nodes")
    switch(tab, "6")
    expect(verdict(tab)).to_contain_text("Energy 26 (+16)")
    expect(tab.page.get_by_role("row").filter(has_text="Node b")).to_contain_text("broken")

    for node in "sbt":
        switch(tab, node)
    switch(tab, "3", 1)
    expect(verdict(tab)).to_contain_text("Energy 9")
    expect(verdict(tab)).to_contain_text("a shorter one exists")
    tab.press("Shortest route")
    expect(verdict(tab)).to_contain_text("Energy 8 (−1). The shortest route")


def test_the_matrix_names_what_is_behind_an_entry_and_a_city_gets_a_picture(tab):
    tab.open("qubo", area="gothenburg")
    tab.press("2. The matrix")
    cells = tab.chart("matrix").locator(".heatmaplayer image")
    box = cells.bounding_box()
    tab.page.mouse.move(box["x"] + box["width"] * 5.5 / 11, box["y"] + box["height"] * 0.5 / 11)
    expect(tab.chart("matrix").locator(".hoverlayer")).to_contain_text("Eq. 10")

    tab.page.get_by_text("The open area").click()
    expect(tab.chart("matrix")).to_contain_text("6,365 nodes")


def test_the_lowest_state_changes_as_the_penalty_passes_half_the_route(tab):
    tab.open("qubo")
    tab.press("3. All states")
    expect(verdict(tab)).to_contain_text("The lowest state is the shortest route")
    slider = tab.page.get_by_role("slider")
    for expected in ("shortest route", "A tie", "The lowest state is broken"):
        slider.press("ArrowLeft")
        tab.page.wait_for_timeout(300)
        expect(verdict(tab)).to_contain_text(expected)
    expect(tab.chart("spectrum")).to_contain_text("All 2,048 states")

    tab.press("4. Other formulations")
    row = tab.page.get_by_role("row").filter(has_text="Cycle")
    expect(row).to_contain_text("2: 2 blocks")
    tab.sees("is another route: ΔE = +1.")
    tab.sees("breaks 2 nodes: ΔE = +5,")
    expect(tab.chart("flip_cycle").locator(".js-fill")).to_be_attached()
