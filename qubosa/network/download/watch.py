"""Waiting that can be cancelled, has a deadline, and says what it is waiting for."""

import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

from qubosa.errors import QubosaError, ServiceError, SettingError

POLL_SECONDS = 0.05
_REPORT_SECONDS = 0.25

Result = TypeVar("Result")


class CancelledError(QubosaError):
    """The user called off a download or a search."""


class UnreachableError(ServiceError):
    """No connection could be made, or outside requests are turned off."""


class Watch:
    """One job's clock. Both callbacks run only in the thread that waits, as a UI needs."""

    def __init__(
        self,
        job: str,
        seconds: float,
        progress: Callable[[str], None] | None = None,
        cancelled: Callable[[], bool] | None = None,
    ) -> None:
        for name, callback in (("progress", progress), ("cancelled", cancelled)):
            if not (callback is None or callable(callback)):
                raise SettingError(f"{name} must be a function, not {callback!r}.")
        self.job = job
        self.seconds = seconds
        self.started = time.monotonic()
        self._progress = progress
        self._cancelled = cancelled
        self._stage = ""
        self._reported = -math.inf

    @property
    def remaining(self) -> float:
        return self.started + self.seconds - time.monotonic()

    def check(self, stage: str, detail: str = "") -> None:
        """Raise if the job must end. Else report a new stage at once, an old one now and then."""
        if self._cancelled is not None and self._cancelled():
            raise CancelledError(f"The {self.job} was cancelled.")
        if self.remaining <= 0:
            raise ServiceError(
                f"The {self.job} was given up after {self.seconds:g} s, while "
                f"{stage[0].lower()}{stage[1:]}. Try again later."
            )
        now = time.monotonic()
        if self._progress and (stage != self._stage or now - self._reported >= _REPORT_SECONDS):
            self._stage, self._reported = stage, now
            self._progress(f"{stage} ({detail})…" if detail else f"{stage}…")

    def run(self, work: Callable[[], Result], status: Callable[[], tuple[str, str]]) -> Result:
        """Do blocking work in a thread that can be left behind: a DNS look-up has no time-out."""
        outcome: Future[Result] = Future()

        def attempt() -> None:
            try:
                outcome.set_result(work())
            except BaseException as error:
                outcome.set_exception(error)

        self.check(*status())
        # Not an executor's thread, which would hold up the program's exit.
        thread = threading.Thread(target=attempt, name=f"qubosa {self.job}", daemon=True)
        thread.start()
        while True:
            thread.join(POLL_SECONDS)
            if outcome.done():
                return outcome.result()
            self.check(*status())
