"""Work that turns out to be long: a progress bar for it, and a way to give it up."""

import sys
import time
from collections.abc import Callable, Generator, Iterator
from contextvars import ContextVar
from typing import Any, TypeVar, cast

Answer = TypeVar("Answer")

QUIET_SECONDS = 1.0
_BAR = "{desc}: {percentage:3.0f}% |{bar:20}| about {remaining} left"

# The app sets this for each thread that works for a browser tab.
is_unwanted: ContextVar[Callable[[], bool]] = ContextVar("is_unwanted", default=lambda: False)


class UnwantedError(BaseException):
    """Nobody waits for this work any more. Like Ctrl-C, it passes handlers of other errors."""


def stop_if_unwanted() -> None:
    if is_unwanted.get()():
        raise UnwantedError


def finish(work: Generator[Any, None, Answer]) -> Answer:
    """Do all of some work at once, and return its result."""
    try:
        while True:
            next(work)
    except StopIteration as end:
        return cast(Answer, end.value)


def follow(work: Iterator[float], title: str) -> None:
    """Do work that yields its share done. A bar shows in a terminal or notebook, never in a log."""
    began = time.monotonic()
    try:
        for share in work:
            if share < 1 and time.monotonic() - began >= QUIET_SECONDS and _is_watched():
                _show_the_rest(work, title, share)
    finally:
        # A notebook keeps an interrupted cell's variables, and with them the work that is queued.
        if isinstance(work, Generator):
            work.close()


def _show_the_rest(work: Iterator[float], title: str, done: float) -> None:
    from tqdm import tqdm

    with tqdm(desc=title, total=1, initial=done, leave=False, bar_format=_BAR) as bar:
        for share in work:
            bar.update(min(share, 1) - bar.n)


def _is_watched() -> bool:
    stream = sys.stderr
    return stream is not None and (stream.isatty() or "ipykernel" in type(stream).__module__)
