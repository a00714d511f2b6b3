"""A student's own QUBO on the stage, and a fair comparison on Tuning."""

import csv
import re
import sys

from playwright.sync_api import expect

from tests.browser import route_page as page
from tests.browser.fields import download, fill, give_file
from tests.study.test_own_problem import MINE


def test_cameras_open_finished_and_a_small_penalty_marks_broken_rules(tab):
    page.open_finished(tab, page="own")
    tab.sees("(1 − xᵤ)(1 − xᵥ)")
    expect(tab.on_map("path.on")).to_be_visible()
    tab.sees(re.compile("Cold restarts: gap"))
    page.set_speed(tab, "Instant")
    with page.new_run(tab):
        page.drag(tab, "penalty", 0.12)
    expect(page.verdict(tab)).to_contain_text(re.compile("rules are broken.*λ is too small"))
    expect(tab.on_map("path.broken").first).to_be_visible()
    said = page.verdict(tab).inner_text()
    page.open_report(tab)
    saved = download(tab, "Save run")
    tab.page.reload()
    expect(page.verdict(tab)).to_have_text(said, use_inner_text=True)

    tab.press("Problem")
    give_file(tab, "cost.csv", b"-2,4,0\n0,-3,-2\n0,0,1\n")
    expect(page.verdict(tab)).to_contain_text("Best found: -4")
    expect(tab.on_map("path.off")).to_be_attached()
    give_file(tab, "rules.csv", b"1,0\n0,1\n", 1)
    tab.sees("must have the same size")
    expect(page.verdict(tab)).to_contain_text("Best found: -4")
    tab.page.keyboard.press("Escape")
    tab.page.reload()
    page.wait_for_result(tab)
    tab.press("Problem")
    tab.press("Remove rules.csv")
    tab.page.get_by_text("Maximise the cost").click()
    expect(page.verdict(tab)).to_contain_text("Best found: 1")
    tab.page.keyboard.press("Escape")
    page.open_finished(tab, page="own", problem="two-teams")
    page.open_report(tab)
    give_file(tab, "run.json", saved)
    expect(page.verdict(tab)).to_have_text(said, use_inner_text=True)


def test_a_loaded_problem_plays_and_a_file_that_raises_stops_nothing(new_tab, own_server, tmp_path):
    (tmp_path / "broken.py").write_text("x = 1\n1 / 0\n")
    files = ("--load", str(tmp_path / "broken.py"), "--load", str(MINE))
    tab = new_tab(own_server(command=(sys.executable, "-m", "qubosa", "serve", *files)))
    page.open_finished(tab, page="own", problem="kiosks")
    tab.sees("line 2 of broken.py")
    tab.sees("as many kiosks as possible")
    expect(page.verdict(tab)).to_contain_text("Best found")
    page.pause_the_next_run(tab)
    tab.press("Anneal")
    expect(tab.on_map("[data-streets]")).to_have_attribute("data-dots", re.compile(r"\d\d\d"))
    tab.go("Tuning")
    tab.sees("costs are shown in place of gaps")
    tab.chart("sweep_chart").wait_for()


def test_two_schedules_and_two_kinds_of_move_are_compared_and_the_link_repeats_it(tab):
    def rows():
        return list(csv.DictReader(download(tab, "CSV").decode().splitlines()))

    tab.open("tuning", area="helsinki", random=40, max_steps=2000)
    tab.press("Compare settings")
    tab.open_settings()
    tab.page.get_by_text("More settings").click()
    for schedule, moves in (
        ("linear", "reverse"),
        ("geometric", "reverse"),
        ("geometric", "exchange"),
    ):
        tab.choose("Schedule", schedule)
        tab.choose("Moves", moves)
        tab.press("Keep these settings")
    fill(tab, "Steps a run", 20000)
    tab.press("Compare")
    first = rows()
    assert [(row["schedule"], row["moves"], bool(row["restarts"])) for row in first] == [
        ("linear", "reverse", False),
        ("", "reverse", False),
        ("", "exchange", False),
        ("", "reverse", True),
        ("", "exchange", True),
    ]
    assert {row["steps"] for row in first} == {"20000"}
    assert float(first[1]["cost_high"]) < float(first[2]["cost_low"])
    assert download(tab, "PNG").startswith(b"\x89PNG")
    assert b"Cold restarts" in download(tab, "SVG")
    tab.page.goto(tab.page.url + "&again=1")
    assert [row["mean_cost"] for row in rows()] == [row["mean_cost"] for row in first]
