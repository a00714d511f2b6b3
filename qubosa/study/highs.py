"""Work of HiGHS, the exact solver, in rounds that can be left and taken up again."""

import os
import sys
import threading
import time
from collections.abc import Iterator
from concurrent.futures import Future, wait

# A round that runs out of time is lost, so the next one gets twice as long.
FIRST_ROUND_SECONDS = 2.0
POLL_SECONDS = 0.05

# However many ask, one large search and one small one compute at a time.
_SLOTS = {False: threading.Lock(), True: threading.Lock()}


class Search:
    """Any thread may read what is known at any time, and any number may drive `rounds`."""

    def __init__(self, *, large: bool) -> None:
        self.seconds, self._slot = 0.0, _SLOTS[large]
        self._round_seconds, self._lock = FIRST_ROUND_SECONDS, threading.Lock()
        self._round: Future[None] = Future()
        self._round.set_result(None)

    @property
    def ended(self) -> bool:
        raise NotImplementedError

    def solve_round(self, seconds: float) -> None:
        raise NotImplementedError

    def rounds(self, seconds: float) -> Iterator[float]:
        """Search until the proof or for `seconds` more, yielding the share of them that is used.

        HiGHS cannot be interrupted. So it has a thread of its own, and Ctrl-C reaches this one.
        """
        deadline = time.monotonic() + seconds
        while not self.ended and (left := deadline - time.monotonic()) > 0:
            with self._lock:
                if self._round.done() and self._slot.acquire(timeout=POLL_SECONDS):
                    self._round = Future()
                    work = self._round, max(min(left, self._round_seconds), 1e-3)
                    threading.Thread(target=self._work, args=work, daemon=True).start()
                current = self._round
            while not wait([current], POLL_SECONDS).done:
                yield min(1.0, 1 - (deadline - time.monotonic()) / seconds)
            current.result()
            yield min(1.0, 1 - (deadline - time.monotonic()) / seconds)

    def _work(self, done: Future[None], seconds: float) -> None:
        began, failure = time.monotonic(), None
        try:
            self.solve_round(seconds)
        except Exception as error:
            failure = error
        spent = time.monotonic() - began
        self._round_seconds *= 2 if spent >= self._round_seconds else 1
        self.seconds += spent
        self._slot.release()
        done.set_exception(failure) if failure else done.set_result(None)


def options(seconds: float) -> dict[str, float]:
    # With presolve, HiGHS prints lines of its own into the output of `qubosa tour --json`.
    return {"time_limit": seconds, "presolve": False}


def leave_now_if_busy(code: int) -> None:
    """End the process without waiting for a round, or tearing HiGHS down under it."""
    if any(slot.locked() for slot in _SLOTS.values()):
        sys.stdout.flush()
        os._exit(code)
