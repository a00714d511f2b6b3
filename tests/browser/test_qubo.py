"""Inside the QUBO."""

from playwright.sync_api import expect

from tests.browser.fields import fill


def verdict(tab):
    return tab.page.get_by_test_id("stMain").get_by_test_id("stAlert").last


def switch(tab, *names):
    for name in names:
        tab.page.get_by_role("switch", name=name, exact=True).click()


def test_clicking_bits_changes_the_terms_until_they_make_a_route(tab):
    tab.open("qubo")
    total = tab.page.locator(".formula .total td")
    expect(total).to_contain_text(["No route", "10", ""])
    switch(tab, "edge s–b")
    expect(total).to_contain_text(["No route, 3 broken", "26", "+16"])
    expect(tab.page.locator(".formula .broken")).to_contain_text(
        ["unless s", "unless b", "unless t"]
    )

    switch(tab, "node s", "node b", "node t")
    last = tab.page.get_by_role("switch", name="edge b–t")
    last.press("Space")
    expect(total).to_contain_text(["too long", "9", "−7"])
    expect(last).to_be_focused()
    tab.press("Shortest route")
    expect(total).to_contain_text(["The shortest route", "8", "−1"])
    tab.page.reload()
    expect(total).to_contain_text(["The shortest route", "8", "−1"])


def test_a_city_has_too_many_switches_and_a_few_blocks_take_its_place(tab):
    tab.open("qubo")
    tab.page.get_by_text("The open area").click()
    tab.sees("986 bits, too many to switch by hand")
    tab.press("Use a few blocks instead")
    tab.press("Shortest route")
    expect(tab.page.locator(".formula .total")).to_contain_text("The shortest route")
    switch(tab, "node s")
    expect(tab.page.locator(".formula .broken")).to_contain_text(["unless s"])


def test_the_matrix_names_what_is_behind_an_entry_and_a_city_gets_a_picture(tab):
    tab.open("qubo", area="gothenburg")
    tab.press("2. The matrix")
    cells = tab.chart("matrix").locator(".heatmaplayer image")
    # It has its place and size once the last step has left the page, and no draw is due.
    cells.wait_for()
    tab.settle()
    tab.curve("matrix", "")
    box = cells.bounding_box()
    tab.page.mouse.move(box["x"] + box["width"] * 5.5 / 11, box["y"] + box["height"] * 0.5 / 11)
    expect(tab.chart("matrix").locator(".hoverlayer")).to_contain_text("penalty of the source")

    tab.page.get_by_text("The open area").click()
    expect(tab.chart("matrix")).to_contain_text("6,365 nodes")


def test_the_lowest_state_changes_as_the_penalty_passes_half_the_route(tab):
    tab.open("qubo")
    tab.press("3. All states")
    expect(verdict(tab)).to_contain_text("At λ = 5, the lowest state is the shortest route")
    slider = tab.page.get_by_role("slider")
    for expected in (
        "At λ = 4.5, the lowest state is the shortest",
        "A tie",
        "The lowest state is broken",
    ):
        slider.press("ArrowLeft")
        expect(verdict(tab)).to_contain_text(expected)
    expect(tab.chart("spectrum")).to_contain_text("All 2,048 states")

    tab.press("4. Other formulations")
    row = tab.page.get_by_role("row").filter(has_text="Cycle")
    expect(row).to_contain_text("2: 2 blocks")
    tab.sees("is another route, and the energy changes by +1.")
    tab.sees("breaks 2 nodes, so the energy changes by +5:")
    expect(tab.chart("flip_cycle").locator(".js-fill")).to_be_attached()

    fill(tab, "Street of the route", 1)
    tab.press("2. The matrix")
    tab.page.reload()
    tab.sees("Here λ = 3.5")
    tab.press("4. Other formulations")
    expect(tab.page.get_by_label("Street of the route")).to_have_value("1")
