"""A challenge's task, its stored rounds, and the check of its results."""

import sqlite3
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import chain
from statistics import fmean
from types import SimpleNamespace
from urllib.parse import parse_qsl, urlsplit

import pytest

from qubosa.cli import main
from qubosa.errors import QubosaError
from qubosa.export.tables import rows_to_csv
from qubosa.progress import finish
from qubosa.study.challenge import rounds, store
from qubosa.study.challenge.results import ranking, result_rows
from qubosa.study.challenge.task import SETTINGS, mean_gap, set_task
from qubosa.ui.challenge.player import run_link
from qubosa.ui.challenge.setup import ALONE
from qubosa.ui.links import problem_from_link, visit_from_link
from qubosa.views.challenge_chart import challenge_chart

LINKS = {
    "tour": "area=helsinki-blocks&random=12&draw=1",
    "route": "area=helsinki-blocks&from=1380411608&to=25345665",
    "qubo": "area=helsinki-blocks&problem=cameras",
}


def task_for(kind, link, steps, free):
    problem = problem_from_link(link, kind)
    return problem, finish(set_task(problem, link, steps, 3, free, 600))


def score(problem, task, choice):
    return finish(mean_gap(problem, task.settings(choice), task.runs, task.reference))


@pytest.fixture(scope="module")
def task():
    return task_for("tour", LINKS["tour"], 1000, ("t0", "alpha"))[1]


@pytest.fixture
def code(task):
    return rounds.open_round("teacher", "school", task, b"streets")


def test_too_cold_too_hot_too_fast_and_too_slow_lose_to_cold_restarts_and_the_middle_wins():
    problem, task = task_for("tour", ALONE, 40_000, ("t0", "alpha"))
    t0, alpha = task.usual
    one_wrong = (0, alpha), (len(task.plane) - 1, alpha), (t0, 0), (t0, len(task.plane[0]) - 1)
    assert score(problem, task, (t0, alpha)) < task.cold_score
    assert min(score(problem, task, choice) for choice in one_wrong) > task.cold_score


@pytest.mark.parametrize("kind", LINKS)
def test_a_score_is_that_of_the_runs_that_its_link_shows_and_the_csv_checks(kind, tmp_path, capsys):
    problem, task = task_for(kind, LINKS[kind], 1000, SETTINGS)
    code = rounds.open_round("teacher", "school", task, b"")
    for choice in (tuple(task.usual), (1,) * len(task.usual), (11, 12, 0, 2, 2)[: len(task.usual)]):
        rounds.add_try(code, "ann", 1, task.checked(choice), score(problem, task, choice))
    played, tries = rounds.find(code), rounds.tries_for(code, "ann")
    for made in tries:
        visit = visit_from_link(dict(parse_qsl(urlsplit(run_link(played, made)).query)))
        runs = [
            visit.playback.problem.anneal(settings=visit.playback.settings, seed=seed)
            for seed in range(task.runs)
        ]
        assert not visit.notices and {run.steps for run in runs} == {1000}
        gaps = [min(run.cost / task.reference - 1, 1) for run in runs]
        assert made.score == pytest.approx(fmean(gaps), abs=1e-9)

    def check(rows):
        (tmp_path / "class.csv").write_text(rows_to_csv(rows))
        return main(["check", str(tmp_path / "class.csv")]), capsys.readouterr().out

    rows = result_rows(played, tries)
    assert check(rows) == (0, "3 of 3 scores are right.\n")
    rows[1]["score_percent"] += 0.01
    rows[2]["reference"] *= 2
    status, said = check(rows)
    assert status == 1 and "Line 3" in said and "Line 4" in said and "1 of 3" in said
    assert check([{"name": "x"}])[0] == check([rows[0] | {"max_steps": 10**11}])[0] == 2


def test_a_try_counts_once_and_only_within_the_rules(code):
    with ThreadPoolExecutor(4) as threads:
        list(threads.map(lambda _: rounds.add_try(code, "ann", 1, (0, 0), 0.5), range(8)))
    for place in (1, 2):
        rounds.add_try(code, "ann", 1, (place, 0), 0.5)
    with pytest.raises(QubosaError, match="all your tries"):
        rounds.add_try(code, "ann", 1, (3, 0), 0.1)
    rounds.reveal(code, "teacher")
    with pytest.raises(QubosaError, match="no more tries"):
        rounds.add_try(code, "bo", 1, (0, 0), 0.1)
    rounds.start_again(code, "teacher")
    with pytest.raises(QubosaError, match="started again"):
        rounds.add_try(code, "bo", 1, (0, 0), 0.1)
    rounds.add_try(code, "ann", 1, (0, 0), 0.5)
    rounds.add_try(code, "ann", 2, (0, 0), 0.5)
    assert [one.game for one in rounds.tries_for(code, "teacher")] == [1, 1, 1, 2]


@pytest.mark.parametrize("choice", [None, [0], [0, 99], [0, -1], [0, "1"], [0, 0.5]])
def test_a_choice_that_the_task_does_not_offer_is_refused(task, choice):
    with pytest.raises(QubosaError):
        task.checked(choice)


def test_only_the_private_link_makes_a_teacher(code):
    for device in ("ann", "bo"):
        rounds.add_try(code, device, 1, (0, 0), 0.5)
    for action in (rounds.reveal, rounds.start_again, rounds.delete, rounds.private_key):
        with pytest.raises(QubosaError, match="Only the teacher"):
            action(code, "ann")
    with pytest.raises(QubosaError, match="private link"):
        rounds.enter(code, "ann", "a guess")
    assert [one.player for one in rounds.tries_for(code, "ann")] == [
        rounds.enter(code, "ann").player
    ]
    assert rounds.enter(code, "laptop", rounds.private_key(code, "teacher")).teaches
    assert len(rounds.tries_for(code, "laptop")) == 2


def test_a_deleted_or_expired_round_leaves_no_name_on_disk(task, code, monkeypatch):
    old = rounds.open_round("teacher", "school", task, b"other streets")
    for each in (code, old):
        rounds.enter(each, "ann")
        rounds.give_name(each, "ann", f"Annika of {each}")
    rounds.delete(code, "teacher")
    assert store.store_path().read_bytes().count(b"Annika") == 1
    later = time.time() + rounds.KEPT_DAYS * 86_400 + 1
    monkeypatch.setattr(rounds, "time", SimpleNamespace(time=lambda: later))
    with pytest.raises(QubosaError, match="no round"):
        rounds.find(old)
    rounds.open_round("teacher", "school", task, b"")
    assert b"Annika" not in store.store_path().read_bytes()


def test_a_visitor_who_opens_rounds_or_seats_without_end_locks_nobody_out(task, code, monkeypatch):
    for name, most in (("ROUNDS_A_DEVICE", 2), ("ROUNDS_AN_ADDRESS", 5), ("MOST_PLAYERS", 4)):
        monkeypatch.setattr(rounds, name, most)
    for device in ("ann", "bo"):
        rounds.add_try(code, device, 1, (0, 0), 0.5)
    elsewhere = rounds.open_round("colleague", "home", task, b"")
    with pytest.raises(QubosaError, match="your share"):
        for _ in range(3):
            rounds.open_round("pest", "school", task, b"")
    for number in range(10):
        rounds.open_round(f"pest {number}", "school", task, b"")
        rounds.enter(code, f"pest {number}")
    rounds.open_round("teacher", "school", task, b"")
    rounds.add_try(code, "late", 1, (0, 0), 0.5)
    assert rounds.totals(rounds.find(code))[:2] == (4, 3) and rounds.find(elsewhere)
    with store.transaction() as database:
        assert database.execute("SELECT count(*) FROM rounds").fetchone() == (6,)


def test_a_full_disk_is_said_and_loses_nothing(code, task, monkeypatch):
    rounds.add_try(code, "ann", 1, (0, 0), 0.5)
    monkeypatch.setattr(store, "_OPTIONS", "PRAGMA max_page_count = 1")
    with pytest.raises(store.StoreError, match="disk is full"):
        rounds.open_round("teacher", "school", task, bytes(10**5))
    assert len(rounds.tries_for(code, "ann")) == len(rounds.rounds_of("teacher", "teaches")) == 1


@pytest.mark.parametrize("damage", [lambda _: b"rubbish" * 999, lambda whole: whole[:6000]])
def test_a_damaged_store_is_said_and_left_as_it_is(code, damage):
    path = store.store_path()
    path.write_bytes(content := damage(path.read_bytes()))
    with pytest.raises(store.StoreError, match="damaged"):
        rounds.find(code)
    assert path.read_bytes() == content


def test_a_store_of_a_newer_version_is_refused(code):
    with sqlite3.connect(store.store_path()) as database:
        database.execute(f"PRAGMA user_version = {store.VERSION + 1}")
    with pytest.raises(store.StoreError, match="newer"):
        rounds.find(code)


def test_the_ranking_has_each_players_best_and_the_first_to_find_it_leads(code):
    for place, (device, gap) in enumerate([("a", 5), ("b", 5), ("c", 1), ("a", 1)]):
        rounds.add_try(code, device, 1, (place, 0), gap)
    best = ranking(rounds.tries_for(code, "teacher"))
    assert [one.player for one in best] == [rounds.enter(code, device).player for device in "cab"]


@pytest.mark.parametrize("free", [("t0",), ("t0", "alpha")])
def test_equal_tries_get_dots_of_their_own(task, free):
    task = replace(task, options={n: task.options[n] for n in free}, usual=task.usual[: len(free)])
    tries = [rounds.Try(str(n), "", 1, (2, 0)[: len(free)], 0.02, 0) for n in range(30)]
    scores = dict.fromkeys(chain(*task.plane), 0.02)
    cells, dots = challenge_chart(task, tries, scores, labelled=False)["data"]
    places = set(zip(dots["x"], dots["y"], strict=True))
    assert len(places) == 30 and {(round(x), round(y)) for x, y in places} == {(0, 2)}
    assert set(dots["marker"]["color"]) == {cells["z"][2][0]}
