"""A progress bar for work that turns out to be long."""

import sys
import time
from collections.abc import Generator, Iterator

QUIET_SECONDS = 1.0
_BAR = "{desc}: {percentage:3.0f}% |{bar:20}| about {remaining} left"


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
