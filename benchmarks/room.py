"""A class of students on one server of our own, on loopback.

    python -m benchmarks.room [--students 30] [--rounds 3]

Each student clicks two ends, anneals at normal speed and waits for the result, while one more
visitor runs a long sweep. The exit status is 1 on an error, a mix-up or a slow answer.
"""

import argparse
import asyncio
import random
import sys
import tempfile
import time
from dataclasses import dataclass, field
from itertools import islice

import numpy as np
import psutil

from benchmarks.server import AppServer, offline_environment
from benchmarks.student import Student
from qubosa import Network, load_network
from qubosa.formatting import format_cost
from qubosa.study.pairs import far_pairs
from qubosa.study.problem import Problem

AREA = "helsinki"
MOST_STUDENTS, MOST_ROUNDS = 100, 20
# Everyone opens the page within this time, and pauses this long between two clicks.
ARRIVAL_SECONDS = 10.0
PAUSE_SECONDS = (1.0, 3.0)
TARGET_SECONDS = 2.0
IDLE_PERCENT = 10


@dataclass
class Log:
    clicks: list[float] = field(default_factory=list)
    runs: list[float] = field(default_factory=list)
    frames: int = 0
    faults: list[str] = field(default_factory=list)


async def attend(port: int, network: Network, number: int, rounds: int, log: Log) -> None:
    draw = random.Random(number)
    await asyncio.sleep(draw.uniform(0, ARRIVAL_SECONDS))
    async with Student(port, area=AREA, seed=number) as student:
        await student.until(lambda: student.button("Anneal"))
        for ends in islice(far_pairs(network, seed=number), rounds):
            for node in ends:
                await asyncio.sleep(draw.uniform(*PAUSE_SECONDS))
                longitude, latitude = network.positions[network.index_of(node)].tolist()
                log.clicks.append(await student.click(latitude, longitude))
            await asyncio.sleep(draw.uniform(*PAUSE_SECONDS))
            began = time.monotonic()
            log.clicks.append(await student.press("Anneal"))
            await student.until(lambda: "Compute time" in student.text)
            log.runs.append(time.monotonic() - began)

            link = [student.query[name] for name in ("from", "to", "seed")]
            shortest = format_cost(Problem(network, *ends).optimum, network.unit)
            if link != [*map(str, ends), str(number)] or shortest not in student.text:
                log.faults.append(f"Student {number} saw a state that was not theirs.")
        log.frames += student.frames
        log.faults += student.errors


async def lesson(server: AppServer, students: int, rounds: int) -> tuple[Log, float]:
    """Return the log, and how long the server stays busy once the sweeping tab has closed."""
    network, log = load_network(AREA), Log()
    async with Student(server.port, area=AREA) as first:
        await first.until(lambda: "Compute time" in first.text)
    async with Student(server.port, "tuning", area=AREA) as sweeper:
        await sweeper.type_number("Runs a point", 100)
        await sweeper.press("Sweep")
        await asyncio.gather(
            *(attend(server.port, network, number, rounds, log) for number in range(students))
        )
        if not sweeper.button("Stop"):
            log.faults.append("The sweep did not last through the lesson.")
    process, closed = psutil.Process(server.process.pid), time.monotonic()
    while process.cpu_percent(0.5) > IDLE_PERCENT and time.monotonic() - closed < 60:
        pass
    return log, time.monotonic() - closed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--students", type=int, default=30)
    parser.add_argument("--rounds", type=int, default=3)
    args = parser.parse_args()
    if not (0 < args.students <= MOST_STUDENTS and 0 < args.rounds <= MOST_ROUNDS):
        parser.error(f"Use 1 to {MOST_STUDENTS} students and 1 to {MOST_ROUNDS} rounds.")
    with tempfile.TemporaryDirectory() as cache, AppServer(offline_environment(cache)) as server:
        log, idle_after = asyncio.run(lesson(server, args.students, args.rounds))
        megabytes = psutil.Process(server.process.pid).memory_info().rss / 1e6
        if "Traceback" in server.log():
            log.faults.append(server.log())
    middle, slow, slowest = np.percentile(log.clicks, [50, 95, 100])
    print(f"{len(log.runs)} runs ended, the slowest after {max(log.runs):.1f} s")
    print(f"{len(log.clicks)} clicks: median {middle:.2f} s, p95 {slow:.2f} s, max {slowest:.2f} s")
    print(f"{log.frames / sum(log.runs):.1f} frames a second for each student")
    print(f"Idle {idle_after:.1f} s after the sweeping tab closed; memory {megabytes:.0f} MB")
    print(*log.faults or ["No errors, and no mix-ups"], sep="\n")
    sys.exit(bool(log.faults or slow > TARGET_SECONDS))


if __name__ == "__main__":
    main()
