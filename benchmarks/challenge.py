"""A class plays the challenge on one server of our own, on loopback.

    python -m benchmarks.challenge [--students 100] [--pause 3 10]

The server is new, so it works out the full map while the class plays. All students make their
first try at the same moment, each with another choice. The exit status is 1 on an error, a wrong
score or a slow one.
"""

import argparse
import asyncio
import json
import os
import random
import secrets
import sys
import tempfile
import time
from contextlib import AsyncExitStack
from itertools import chain
from typing import Any

import numpy as np
from streamlit.proto.WidgetStates_pb2 import WidgetState

from benchmarks.server import AppServer, offline_environment
from benchmarks.student import Student
from qubosa.anneal.warm_up import warm_up_all
from qubosa.progress import finish
from qubosa.study.challenge import rounds
from qubosa.study.challenge.task import Choice
from qubosa.ui.challenge.room import Scorer
from qubosa.views.challenge_chart import describe_score

TARGET_SECONDS, READ_SECONDS = 2.0, 0.7
# The choice, the score that was shown, and the seconds from the press until then.
Answer = tuple[Choice, str, float]


class Contestant(Student):
    # When the news first said that the map is shown.
    told: float | None = None

    def data(self, component: str) -> Any:
        return json.loads(self._component(component).json)

    async def trigger(self, component: str, event: str, value: object) -> float:
        key = f"$$STREAMLIT_INTERNAL_KEY_{self._component(component).id}__events"
        events = json.dumps([{"event": event, "value": value}])
        fragment = self.fragments.get(component, "")
        return await self._act(WidgetState(id=key, json_trigger_value=events), fragment)

    async def score(self, choice: Choice) -> Answer:
        tried = {"id": secrets.token_hex(4), "game": 1, "choice": choice}
        seconds = await self.trigger("try_form", "tried", tried)
        form = self.data("try_form")
        assert form["answer"] == {"id": tried["id"], "refusal": ""}, form["answer"]
        return choice, form["scores"][0], seconds

    async def follow_news(self, port: int) -> None:
        """Do as round_news.js does, until the map is shown."""
        reader, writer = await asyncio.open_connection("127.0.0.1", port)
        while not self.told:
            await asyncio.sleep(READ_SECONDS)
            given = self.data("round_news")
            writer.write(f"GET /{given['url']} HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n".encode())
            news = json.loads((await reader.readuntil(b'"}')).partition(b"\r\n\r\n")[2])
            self.told = time.monotonic() if news["stage"][1] else None
            if any(news[name] != seen for name, seen in given["seen"].items()):
                writer.close()
                await self.trigger("round_news", "changed", True)
                reader, writer = await asyncio.open_connection("127.0.0.1", port)
        writer.close()

    def _component(self, name: str) -> Any:
        return [one for one in self._all("bidi_component") if one.component_name == name][-1]


async def play(student: Contestant, choices: list[Choice], pause: list[float]) -> list[Answer]:
    draw, answers = random.Random(str(choices)), list[Answer]()
    for choice in choices:
        await asyncio.sleep(draw.uniform(*pause) * bool(answers))
        answers.append(await student.score(choice))
    return answers


async def lesson(
    port: int, students: int, pause: list[float]
) -> tuple[str, list[Answer], list[str]]:
    async with AsyncExitStack() as tabs:

        async def arrive(**link: str) -> Contestant:
            tab = await tabs.enter_async_context(
                Contestant(port, "lessons", lesson="challenge", **link)
            )
            await tab.trigger("introduce", "token", secrets.token_hex())
            return tab

        board = await arrive()
        await board.press("Open a new round, as its teacher")
        await board.press("Open the round")
        task = rounds.find(code := board.query["round"]).task
        draw, choices = random.Random(0), list(chain(*task.plane))
        plans = [
            [first, *draw.sample([one for one in choices if one != first], task.tries - 1)]
            for first in draw.sample(choices, students)
        ]
        room = [await arrive(round=code) for _ in plans]
        reading = asyncio.gather(*(one.follow_news(port) for one in (board, *room)))
        played = await asyncio.gather(*map(play, room, plans, [pause] * students))
        await board.until(lambda: f"{students * task.tries:,} tries" in board.text)
        began = time.monotonic()
        await board.press("Yes, show it")
        await reading
        told, drawn = max(one.told or 0 for one in room) - began, time.monotonic() - began
        print(f"After the reveal, all were told in {told:.2f} s, and had the map in {drawn:.2f} s")
    errors = [error for tab in (board, *room) for error in tab.errors]
    return code, list(chain(*played)), errors + ["The news was slow."] * (told > TARGET_SECONDS)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--students", type=int, default=100, choices=range(1, 151), metavar="N")
    parser.add_argument("--pause", type=float, nargs=2, default=(3, 10), help="between two tries")
    args = parser.parse_args()
    # Into the cache, as on any start of the app but its first.
    warm_up_all()
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(offline_environment(folder))
        with AppServer() as server:
            code, answers, faults = asyncio.run(lesson(server.port, args.students, args.pause))
            faults += [server.log()] * ("Traceback" in server.log())
        played, truth = rounds.find(code), Scorer()
        for choice, shown, _ in answers:
            if shown != describe_score(finish(truth.score(played, choice))):
                faults.append(f"{choice} got the wrong score, {shown}.")
    middle, slow, slowest = np.percentile([seconds for *_, seconds in answers], [50, 95, 100])
    print(f"{len(answers)} scores: median {middle:.2f} s, p95 {slow:.2f} s, max {slowest:.2f} s")
    print(*faults or ["No errors, and no wrong scores"], sep="\n")
    sys.exit(bool(faults or slow > TARGET_SECONDS))


if __name__ == "__main__":
    main()
