"""What all screens of a round share on the server: its scores, and its news."""

import json
import secrets
import threading
from contextlib import suppress
from functools import lru_cache
from itertools import chain
from typing import Any

import streamlit as st

from qubosa.errors import QubosaError
from qubosa.formatting import format_count
from qubosa.network import storage
from qubosa.network.model import Network
from qubosa.study.challenge import rounds
from qubosa.study.challenge.rounds import Round
from qubosa.study.challenge.task import Choice, Task, mean_gap
from qubosa.study.protocol import Problem
from qubosa.ui.browser_files import remove_temporary_file, temporary_file
from qubosa.ui.jobs import start_job
from qubosa.ui.links import problem_from_link
from qubosa.ui.workers import Job, Lane, Rest, Work
from qubosa.views.challenge_chart import describe_score

# Tries have threads of their own, so that they never wait for a map or for a sweep.
SCORING = Lane("score", 2)
MAPS = Lane("map", 1, gives_way_to=SCORING)

_SECRET = secrets.token_hex()
_making, _publishing = threading.Lock(), threading.Lock()


class Scorer:
    """The seeds are fixed, so a choice has one score, and everyone shares those that are known."""

    def __init__(self) -> None:
        self.scores: dict[Choice, float] = {}
        self._problem: Problem | None = None

    def score(self, played: Round, choice: Choice) -> Work:
        task = played.task
        if choice not in self.scores:
            if not self._problem:
                streets = Network(storage.from_bytes(rounds.streets_of(played)))
                self._problem = problem_from_link(task.link, task.kind, streets)
            settings = task.settings(choice)
            self.scores[choice] = yield from mean_gap(
                self._problem, settings, task.runs, task.reference
            )
        return self.scores[choice]

    def has_map(self, task: Task) -> bool:
        return all(choice in self.scores for choice in chain(*task.plane))

    def start_map(self, played: Round) -> None:
        """Score the whole plane, for as long as this tab is open. Players go first."""

        def work(job: Job) -> Work:
            for choice in chain(*played.task.plane):
                yield from (Rest(0.2) if len(SCORING) else 0.0 for _ in self.score(played, choice))
            publish(played.code)

        # Each tab that waits for the map has a job, so none depends on another tab staying open.
        job = st.session_state.get("jobs", {}).get(MAPS)
        if not self.has_map(played.task) and not (job and job.running and job.note == played.code):
            start_job(MAPS, job := Job(work))
            job.note = played.code


def scorer_of(played: Round) -> Scorer:
    with _making:
        return _scorer(played.task.as_text(), played.streets)


@lru_cache(maxsize=32)
def _scorer(task: str, streets: str) -> Scorer:
    return Scorer()


def make_try(played: Round, device: str, game: int, choice: Choice) -> Job | None:
    """Score a try and store it. The work belongs to no tab, so it counts if its player leaves."""

    def work(job: Job) -> Work:
        score = yield from scorer_of(played).score(played, choice)
        rounds.add_try(played.code, device, game, choice, score)
        publish(played.code)

    if not rounds.is_new_try(played.code, device, game, choice):
        return None
    job = Job(work)
    job.visitor = device
    return SCORING.submit(job)


def news_file(code: str) -> str:
    return f"{rounds.digest_of(_SECRET + code)[:32]}.json"


def publish(code: str) -> dict[str, Any]:
    """Write what all of a round may know into a file, which their browsers read once a second.

    That costs the server far less than drawing a hundred pages. Without the file, they are drawn.
    """
    with _publishing, suppress(OSError):
        news: dict[str, Any] = {}
        try:
            news = _news(rounds.find(code))
            temporary_file(news_file(code), lambda: json.dumps(news), anew=True)
        except (QubosaError, OSError):
            remove_temporary_file(news_file(code))
    return news


def _news(played: Round) -> dict[str, Any]:
    (players, tries, best), line = rounds.totals(played), ""
    if best is not None and not played.alone:
        count = format_count(tries, "try", "tries")
        line = f"The best score of the class is {describe_score(best)}, after {count}."
    elif played.game > 1 and not played.alone:
        line = "The teacher has started the round again, so you have all your tries back."
    if played.revealed:
        line = f"The full map is shown, so no more tries count. {line * (best is not None)}"
    mapped = played.revealed and scorer_of(played).has_map(played.task)
    stage = [played.game, played.revealed, mapped]
    return {"stage": stage, "totals": [players, played.changed], "line": line}
