"""Bounded worker threads, shared fairly by everyone in the room. They make no Streamlit call."""

import logging
import math
import os
import threading
import time
from collections import Counter
from collections.abc import Callable, Generator
from typing import Any, NamedTuple

from qubosa.errors import QubosaError
from qubosa.progress import UnwantedError, is_unwanted
from qubosa.user_files import describe_failure, failing_line

SLICE_SECONDS = 0.03
# A browser that reconnects within this time keeps its work.
GRACE_SECONDS = 3.0
CHECK_SECONDS = 0.5
DEMAND_SECONDS = 1.0

_log = logging.getLogger(__name__)


class Rest(NamedTuple):
    """Yielded by work that has nothing to do for a while."""

    seconds: float


# Work yields the share that is done, or a Rest, whenever it can be interrupted.
Work = Generator[float | Rest, None, Any]


class Job:
    """One piece of work. It ends when it is done, is stopped, or its owner has gone."""

    def __init__(self, make_work: Callable[["Job"], Work]) -> None:
        self.progress = 0.0
        self.note = ""
        self.result: Any = None
        self.error: QubosaError | None = None
        self.began = time.monotonic()
        # Worker time received, which decides whose turn is next; and when the job is next wanted.
        self.served = 0.0
        self.due = 0.0
        self.owner_present: Callable[[], bool] = lambda: True
        # All jobs of one browser share its turns.
        self.visitor: object = object()
        self._make_work: Callable[[Job], Work] | None = make_work
        self._work: Work | None = None
        self._owner_seen = self.began
        self._stopped = False
        self._ended = threading.Event()

    @property
    def done(self) -> bool:
        return self._ended.is_set()

    @property
    def stopped(self) -> bool:
        if self.owner_present():
            self._owner_seen = time.monotonic()
        elif not self.done and time.monotonic() - self._owner_seen > GRACE_SECONDS:
            self._stopped = True
        return self._stopped

    @property
    def running(self) -> bool:
        return not self.done and not self._stopped

    @property
    def seconds_left(self) -> float | None:
        elapsed = time.monotonic() - self.began
        return elapsed * (1 / self.progress - 1) if self.progress and elapsed > 1 else None

    def stop(self) -> None:
        self._stopped = True

    def wait(self, seconds: float | None) -> bool:
        return self._ended.wait(seconds)

    def run_slice(self) -> None:
        wanted_before = is_unwanted.set(lambda: self.stopped)
        try:
            if self._make_work is not None:
                self._work, self._make_work = self._make_work(self), None
            if self._work is not None and self._advance(self._work):
                return
        except StopIteration as end:
            self.result, self.progress = end.value, 1.0
        except UnwantedError:
            pass
        except QubosaError as error:
            self.error = error.with_traceback(None)
        except MemoryError:
            self.error = QubosaError("There is not enough memory for this. Try something smaller.")
        except Exception as error:
            if failing_line(error):
                self.error = QubosaError(
                    f"Your own code stopped the run. {describe_failure(error)}"
                )
            else:
                _log.exception("a job failed")
                self.error = QubosaError(f"qubosa hit a fault of its own: {error!r}.")
        finally:
            is_unwanted.reset(wanted_before)
        self._work = self._make_work = None
        self._ended.set()

    def _advance(self, work: Work) -> bool:
        """Work for one slice. Return whether there is more to do."""
        until = time.monotonic() + SLICE_SECONDS
        while not self.stopped:
            step = next(work)
            if isinstance(step, Rest):
                self.due = time.monotonic() + min(step.seconds, CHECK_SECONDS)
                return True
            self.progress = step
            if time.monotonic() > until:
                return True
        work.close()
        return False


class Lane:
    """A fixed number of threads, of which a visitor can hold one.

    The visitor whose jobs have had the least time goes next, so short work never waits for long.
    """

    def __init__(self, name: str, threads: int, *, gives_way_to: "Lane | None" = None) -> None:
        self._name, self._unstarted = name, threads
        self._gives_way_to = gives_way_to
        self._jobs: list[Job] = []
        self._last_asked = -math.inf
        self._taken: set[Job] = set()
        self._changed = threading.Condition()

    def __len__(self) -> int:
        return len(self._jobs)

    @property
    def in_demand(self) -> bool:
        """Whether it has work, or had some so lately that a page is still being drawn for it."""
        return bool(self._jobs) or time.monotonic() - self._last_asked < DEMAND_SECONDS

    def submit(self, job: Job) -> Job:
        with self._changed:
            self._jobs.append(job)
            self._last_asked = time.monotonic()
            if self._unstarted:
                self._unstarted -= 1
                threading.Thread(
                    target=self._serve, name=f"qubosa-{self._name}", daemon=True
                ).start()
            self._changed.notify()
        return job

    def _serve(self) -> None:
        while True:
            seconds = self._give_turn(self._next_job())
            if self._gives_way_to is not None and self._gives_way_to.in_demand:
                # Leave the interpreter to that lane's jobs and their pages.
                time.sleep(min(seconds, 3 * SLICE_SECONDS) * 5)

    def _give_turn(self, job: Job) -> float:
        began = time.monotonic()
        job.run_slice()
        seconds = time.monotonic() - began
        with self._changed:
            job.served += seconds
            self._taken.remove(job)
            if job.done:
                self._jobs.remove(job)
            self._changed.notify()
        return seconds

    def _next_job(self) -> Job:
        with self._changed:
            while True:
                job, delay = self._most_deserving()
                if job is not None:
                    self._taken.add(job)
                    return job
                self._changed.wait(delay)

    def _most_deserving(self) -> tuple[Job | None, float | None]:
        now = time.monotonic()
        busy, served = {job.visitor for job in self._taken}, Counter[object]()
        for job in self._jobs:
            served[job.visitor] += round(1e6 * job.served)
        free = [job for job in self._jobs if job.visitor not in busy]
        if ready := [job for job in free if job.due <= now]:
            return min(ready, key=lambda job: (served[job.visitor], job.served)), None
        return None, min((job.due - now for job in free), default=None)


# Each kind of work has threads of its own, so that no sweep or download holds up a live run.
LIVE = Lane("live", 2)
STUDIES = Lane("study", max(1, min(4, (os.cpu_count() or 1) - 1)), gives_way_to=LIVE)
LOADS = Lane("load", 3)
# These wait on a server for minutes, which must not keep a file from opening.
DOWNLOADS = Lane("download", 3)
