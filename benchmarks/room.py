"""A class of students on one server of our own, on loopback.

    python -m benchmarks.room [--students 30] [--rounds 3] [--pause 1 3] [--watch]
    python -m benchmarks.room --students 100 --pause 5 15 --play 0
    python -m benchmarks.room --students 1 --heavy 10

In each round a student clicks two ends, watches the run, and moves a slider for another, while
one more visitor runs a long sweep. With --watch, a real browser plays runs meanwhile. With
--heavy, so many tabs anneal 500 stops again and again. The exit status is 1 on an error, a mix-up
or a slow answer.
"""

import argparse
import asyncio
import json
import random
import sys
import tempfile
import threading
import time
from collections.abc import Awaitable
from dataclasses import dataclass, field
from itertools import islice

import numpy as np
import psutil
from playwright.sync_api import sync_playwright

from benchmarks.browser import Tab, find_chromium, launch
from benchmarks.server import AppServer, offline_environment
from benchmarks.student import PATIENCE_SECONDS, Student
from qubosa import Network, load_network
from qubosa.study.pairs import far_pairs
from qubosa.study.route.problem import RouteProblem

AREA = "helsinki"
MOST_STUDENTS, MOST_ROUNDS = 100, 20
# How many students open the page in a second.
ARRIVALS = 3
TARGET_SECONDS, TARGET_FRAME_RATE = 2.0, 20
IDLE_PERCENT = 10


@dataclass
class Log:
    clicks: list[float] = field(default_factory=list)
    runs: list[float] = field(default_factory=list)
    frame_rates: list[float] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)


async def attend(
    port: int, network: Network, number: int, args: argparse.Namespace, log: Log
) -> None:
    draw = random.Random(number)

    async def run(action: Awaitable[float]) -> None:
        await asyncio.sleep(draw.uniform(*args.pause))
        began = time.monotonic()
        log.clicks.append(await action)
        await student.until(lambda: student.has_result)
        log.runs.append(time.monotonic() - began)
        await asyncio.sleep(began + args.play - time.monotonic())

    await asyncio.sleep(draw.uniform(0, args.students / ARRIVALS))
    async with Student(port, area=AREA, seed=number) as student:
        await student.until(lambda: student.has_result)
        for ends in islice(far_pairs(network, seed=number), args.rounds):
            source, target = network.positions[list(map(network.index_of, ends)), ::-1].tolist()
            await asyncio.sleep(draw.uniform(*args.pause))
            log.clicks.append(await student.click(*source))
            await run(student.click(*target))
            await run(student.slide("T0", draw.randint(0, 8)))

            link = [student.query[name] for name in ("from", "to", "seed")]
            shortest = json.loads(student.film)["figure"]["data"][0]["y"][0]
            if (
                link != [*map(str, ends), str(number)]
                or shortest != RouteProblem(network, *ends).optimum
            ):
                log.faults.append(f"Student {number} saw a state that was not theirs.")
        log.faults += student.errors


async def hog(port: int, number: int) -> None:
    async with Student(port, "tour", area="gothenburg", random=500, draw=number) as tab:
        while True:
            await tab.until(lambda: tab.has_result)
            await tab.press("Anneal")


def watch(url: str, log: Log, ready: threading.Event, over: threading.Event) -> None:
    with sync_playwright() as playwright:
        executable = find_chromium(playwright) or sys.exit("Chromium is absent.")
        tab = Tab(launch(playwright, executable), url).open(area=AREA)
        tab.played()
        ready.set()
        while not over.is_set():
            log.frame_rates.append(tab.frame_rate())


async def lesson(server: AppServer, args: argparse.Namespace) -> tuple[Log, float]:
    """Return the log, and how long the server stays busy once the sweeping tab has closed."""
    network, log = load_network(AREA), Log()
    async with Student(server.port, area=AREA) as first:
        await first.until(lambda: first.has_result)
    ready, over = threading.Event(), threading.Event()
    watcher = threading.Thread(target=watch, args=(server.url, log, ready, over), daemon=True)
    if args.watch:
        watcher.start()
        await asyncio.to_thread(ready.wait, PATIENCE_SECONDS)
    async with Student(server.port, "tuning", area=AREA) as sweeper:
        await sweeper.type_number("Runs a point", 100)
        await sweeper.press("Sweep")
        hogs = [asyncio.create_task(hog(server.port, number)) for number in range(args.heavy)]
        await asyncio.gather(
            *(attend(server.port, network, number, args, log) for number in range(args.students))
        )
        over.set()
        log.faults += [repr(one.exception()) for one in hogs if not one.cancel()]
        if not sweeper.button("Stop"):
            log.faults.append("The sweep did not last through the lesson.")
    if args.watch:
        await asyncio.to_thread(watcher.join)
    process, closed = psutil.Process(server.process.pid), time.monotonic()
    while process.cpu_percent(0.5) > IDLE_PERCENT and time.monotonic() - closed < 60:
        pass
    return log, time.monotonic() - closed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--students", type=int, default=30)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--pause", type=float, nargs=2, default=(1, 3), help="between two actions")
    parser.add_argument("--play", type=float, default=6, help="seconds spent watching each run")
    parser.add_argument("--watch", action="store_true", help="count a real browser's frames")
    parser.add_argument("--heavy", type=int, default=0, choices=range(21), metavar="N")
    args = parser.parse_args()
    if not (0 < args.students <= MOST_STUDENTS and 0 < args.rounds <= MOST_ROUNDS):
        parser.error(f"Use 1 to {MOST_STUDENTS} students and 1 to {MOST_ROUNDS} rounds.")
    with tempfile.TemporaryDirectory() as cache, AppServer(offline_environment(cache)) as server:
        log, idle_after = asyncio.run(lesson(server, args))
        megabytes = psutil.Process(server.process.pid).memory_info().rss / 1e6
        if "Traceback" in server.log():
            log.faults.append(server.log())
    middle, slow, slowest = np.percentile(log.clicks, [50, 95, 100])
    print(f"{len(log.runs)} runs: median {np.median(log.runs):.1f} s, max {max(log.runs):.1f} s")
    print(f"{len(log.clicks)} clicks: median {middle:.2f} s, p95 {slow:.2f} s, max {slowest:.2f} s")
    rate = np.median(log.frame_rates or TARGET_FRAME_RATE)
    if args.watch:
        print(f"Frames a second: median {rate:.1f}, least {min(log.frame_rates):.1f}")
    print(f"Idle {idle_after:.1f} s after the sweeping tab closed; memory {megabytes:.0f} MB")
    print(*log.faults or ["No errors, and no mix-ups"], sep="\n")
    sys.exit(bool(log.faults or slow > TARGET_SECONDS or rate < TARGET_FRAME_RATE))


if __name__ == "__main__":
    main()
