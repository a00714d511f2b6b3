"""What tests do and read on the Route page."""

import re

from playwright.sync_api import expect

OPTIMAL = "Optimal"


def verdict(tab):
    return tab.page.locator(".st-key-verdict").get_by_test_id("stAlert").last


def open_finished(tab, **query):
    """Open the page and wait for the run that it starts by itself."""
    tab.open(**query)
    wait_for_result(tab)
    tab.map_frame()
    return tab


def wait_for_result(tab):
    expect(tab.button("Anneal")).to_be_enabled()
    tab.sees("Compute time")
    tab.settle()


def anneal(tab, speed="Instant"):
    tab.press(speed)
    tab.settle()
    tab.press("Anneal")
    if speed != "Instant":
        expect(tab.button("Stop")).to_be_visible()
    else:
        tab.settle()


def expect_ends(tab, source, target):
    """The link and the markers agree with these ends."""
    tab.page.wait_for_function(
        """([source, target]) => {
            const query = new URLSearchParams(location.search);
            return query.get("from") === source && query.get("to") === target;
        }""",
        arg=[None if node is None else str(node) for node in (source, target)],
    )
    for role, node in (("source", source), ("target", target)):
        expect(tab.on_map(f"path.{role}")).to_have_count(0 if node is None else 1)


def type_ends(tab, source, target):
    tab.press("Type ends")
    tab.page.get_by_role("textbox", name="Source").fill(str(source))
    tab.page.get_by_role("textbox", name="Target").fill(str(target))
    tab.press("Use these ends")
    tab.settle()
    tab.page.keyboard.press("Escape")


def figures(tab):
    """Return the result table as {solver: [length, edges, gap, energy, time]}."""
    rows = tab.page.locator(".st-key-aside_report table").first.locator("tbody tr").all()
    cells = [row.locator("td").all_inner_texts() for row in rows]
    return {row[0]: row[1:] for row in cells}


def amount(text):
    return float(re.search(r"[\d,.]+", text)[0].replace(",", ""))


def shown_step(tab):
    bar = tab.page.get_by_test_id("stProgress").filter(has_text="Step")
    return int(amount(bar.inner_text()))


def wait_for_points(tab, count):
    """Wait until the chart's current energy has at least this many points."""
    tab.page.wait_for_function(
        """(count) => document.querySelector(".st-key-trace .live-chart")
            ?.data?.find((trace) => trace.name === "current")?.y.length >= count""",
        arg=count,
    )


def view(tab):
    return tab.map_frame().evaluate("[map.getCenter().lat, map.getCenter().lng, map.getZoom()]")


def slider(tab, name):
    return tab.page.locator(f'[class*="st-key-{name}"]').get_by_role("slider")


def nudge(tab, name, presses):
    """Move a slider by keyboard: right if `presses` is positive."""
    for _ in range(abs(presses)):
        slider(tab, name).press("ArrowRight" if presses > 0 else "ArrowLeft")
        tab.page.wait_for_timeout(250)
        tab.settle()


def switch(tab, label):
    tab.page.get_by_text(label, exact=True).click()
    tab.settle()
