"""The challenge: alone, and as a round in which everything goes wrong."""

import csv
import re
from contextlib import closing

from playwright.sync_api import expect

from benchmarks.browser import PROJECTOR
from qubosa.cli import main
from tests.browser import route_page
from tests.browser.conftest import PHONE, SCREENSHOTS
from tests.browser.fields import download, fill
from tests.browser.relay import Relay

FORGETFUL = {"STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL": "0"}


def aim(tab, t0, alpha):
    for name, place in (("t0", t0), ("alpha", alpha)):
        tab.page.locator(f".try-form [name={name}]").fill(str(place))


def scored(tab, number):
    news = tab.page.locator(".try-form .news")
    expect(news).to_contain_text(re.compile(rf"Try {number} of \d+ scored"))
    return news.locator("b").inner_text()


def play(tab, number, t0, alpha):
    aim(tab, t0, alpha)
    tab.button("Try it").click()
    return scored(tab, number)


def name_of(tab):
    tab.sees("You are")
    return re.search(r"You are (\w+ \w+)\.", tab.page.inner_text("body"))[1]


def confirm(tab, button, yes):
    tab.settle()
    tab.press(button)
    tab.press(yes)


def rows_of(content):
    return list(csv.DictReader(content.decode().splitlines()))


def test_a_round_loses_nothing_whatever_goes_wrong(new_tab, own_server, tmp_path, capsys):
    server, made = own_server(FORGETFUL), []
    board = new_tab(server, viewport=PROJECTOR, permissions=["clipboard-read"])
    board.open("lessons", lesson="challenge")
    confirm(board, "Play with a class", "Open a new round, as its teacher")
    board.page.get_by_text("Cameras", exact=True).click()
    board.press("Schedule")
    board.page.get_by_label("Tries each", exact=True).fill("6")
    board.screenshot(SCREENSHOTS / "round-setup.png")
    board.press("Open the round")
    board.sees("0 players, 0 tries")
    expect(board.page.locator(".plain-table")).to_contain_text("Cold restarts")
    code = board.query["round"]
    board.press("Copy my private link")
    private = board.page.evaluate("navigator.clipboard.readText()")
    assert private.partition("key=")[2] not in board.page.url + board.page.content()

    with closing(Relay(server)) as wifi:
        ann = new_tab(wifi, **PHONE).open("lessons", round=code)
        bo = new_tab(server, viewport=PROJECTOR).open("lessons", lesson="challenge")
        bo.press("Play with a class")
        bo.page.get_by_label("The round's code").fill(code)
        bo.press("Join")
        names = {"ann": name_of(ann), "bo": name_of(bo)}
        fill(ann, "Your name or student number, for the teacher only", "=Ann <b>")
        made.append((names["ann"], play(ann, 1, 7, 9)))
        ann.screenshot(SCREENSHOTS / "round-phone.png")
        bo.sees(f"The best score of the class is {made[0][1]}")
        bo.page.locator(".try-form select").select_option("linear")
        made.append((names["bo"], play(bo, 1, 2, 2)))
        bo.button("Try it").click()
        bo.sees("You have tried this already")
        expect(bo.button("Show the full map")).to_have_count(0)
        board.sees("2 players, 2 tries")

        # Back, a refresh and Next; then a closed tab.
        bo.press("Back")
        bo.page.reload()
        bo.press("Next")
        assert (name_of(bo), bo.query["round"], scored(bo, 1)) == (names["bo"], code, made[1][1])
        for tab in (bo, board):
            tab.close_and_open_another()
            tab.open("lessons", lesson="challenge")
        made.append((names["bo"], play(bo, 2, 8, 8)))
        board.sees("2 players, 3 tries")

        # A tap that goes nowhere, and then a server that has forgotten the tab.
        wifi.be("silent")
        aim(ann, 6, 11)
        ann.button("Try it").click()
        ann.sees("Your try is on its way")
        with ann.page.expect_navigation():
            wifi.be("down")
            ann.page.locator('.stApp:not([data-test-connection-state="CONNECTED"])').wait_for()
            wifi.be("up")
        made.append((names["ann"], scored(ann, 2)))
        own = rows_of(download(ann, "My tries (CSV)"))
        assert [(row["player"], row["try"]) for row in own] == [(names["ann"], n) for n in "12"]

        aim(bo, 5, 12)
        with (
            ann.page.expect_navigation(),
            bo.page.expect_navigation(),
            board.page.expect_navigation(),
        ):
            server.process.kill()
            server.process.wait()
            # Not with the mouse, since Streamlit's notice of the lost connection may cover it.
            bo.page.locator(".try-form button").dispatch_event("click")
            server.start()
        made.append((names["bo"], scored(bo, 3)))
        board.sees("2 players, 5 tries")

        laptop = new_tab(server, viewport=PROJECTOR)
        laptop.page.goto(private)
        confirm(laptop, "Show the full map", "Yes, show it")
        assert "key" not in laptop.query
        for tab in (ann, bo):
            tab.sees("no more tries count")
            expect(tab.button("Try it")).to_be_disabled()
        for tab in (ann, bo, board):
            tab.sees("The red frame is the best choice")
        board.screenshot(SCREENSHOTS / "round-board.png")
        bo.screenshot(SCREENSHOTS / "round-player.png")
        confirm(board, "Start again", "Yes, start again")
        ann.sees("The teacher has started the round again")
        ann.sees("You have 6 tries")
        made.append((names["ann"], play(ann, 1, 7, 9)))
        board.sees("2 players, 1 try")

        (tmp_path / "class.csv").write_bytes(content := download(board, "Class results (CSV)"))
        rows = rows_of(content)
        assert [row["player"] for row in rows] == [player for player, _ in made]
        for row, (_, shown) in zip(rows, made, strict=True):
            assert shown == f"{float(row['score_percent']):.{2 * ('.' in shown)}f}%"
        assert (rows[0]["name"], rows[1]["schedule"], rows[-1]["game"]) == (
            "'=Ann <b>",
            "linear",
            "2",
        )
        assert main(["check", str(tmp_path / "class.csv")]) == 0
        assert "6 of 6 scores are right" in capsys.readouterr().out
        confirm(board, "Delete", "Yes, delete it")
        ann.sees(f"There is no round “{code}”")
    assert "Traceback" not in server.log()


def test_an_unknown_code_is_explained_and_one_person_can_play_alone(new_tab, server):
    tab = new_tab(server, viewport=PROJECTOR).open("lessons", round="7")
    tab.sees("There is no round “7”")
    confirm(tab, "Other rounds", "Leave this round, and play alone")
    tab.curve("challenge_plane", "tries")
    box = tab.chart("challenge_plane").locator(".nsewdrag").bounding_box()
    tab.page.mouse.click(box["x"] + 0.65 * box["width"], box["y"] + 0.46 * box["height"])
    tab.sees("T falls from 200 m")
    tab.button("Try it").click()
    assert float(scored(tab, 1).rstrip("%")) < 1.5
    assert tab.query == {"lesson": "challenge"}
    confirm(tab, "Show the full map", "Yes, show it")
    tab.sees("no more tries count")


def test_a_page_is_whole_again_when_the_server_has_forgotten_its_tab(new_tab, own_server):
    with closing(Relay(own_server(FORGETFUL))) as wifi:
        tab = route_page.open_finished(new_tab(wifi, viewport=PROJECTOR), seed=5)
        with tab.page.expect_navigation():
            wifi.be("down")
            tab.page.locator('.stApp:not([data-test-connection-state="CONNECTED"])').wait_for()
            wifi.be("up")
        route_page.wait_for_result(tab)
        expect(tab.on_map("path.annealed")).to_be_visible()
        route_page.open_report(tab)
        assert tab.query["seed"] == "5" and download(tab, "Trace (CSV)").startswith(b"step,")
