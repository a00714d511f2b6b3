"""Figures and tables, made once for all who have the same streets open."""

import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any
from weakref import WeakKeyDictionary

import streamlit as st

from qubosa.errors import QubosaError
from qubosa.network.model import Network
from qubosa.ui.text import show_error
from qubosa.ui.workers import LIVE, Job, Lane, Work

# A figure is about 1 MB in all its formats, and more with the CSV of a large area.
MOST_ITEMS = 32
ASK_SECONDS = 0.25

# One thread draws every figure, because matplotlib is not thread-safe.
DRAWING = Lane("paper", 1, gives_way_to=LIVE)


class Item:
    """Work that goes on for as long as somebody keeps asking for it."""

    def __init__(self, make: Callable[[], Work]) -> None:
        self.asked = time.monotonic()
        self.job = Job(lambda job: make())
        self.job.owner_present = lambda: time.monotonic() - self.asked < 4 * ASK_SECONDS


# Filed under the network itself, not its name: an upload's items are out of every other visitor's
# reach, and they go when it goes. So a result must not refer to its network.
_caches: WeakKeyDictionary[Network, OrderedDict[Hashable, Item]] = WeakKeyDictionary()
_lock = threading.Lock()


def at_once(make: Callable[[], object]) -> Callable[[], Work]:
    """Turn a plain function into work with no place to pause."""

    def work() -> Work:
        yield 0.0
        return make()

    return work


def show_cached(
    network: Network, key: Hashable, make: Callable[[], Work], show: Callable[[Any], None]
) -> None:
    """Show an item once it is made. The progress bar also lets Streamlit break off the wait."""
    slot = st.empty()
    try:
        item = fetch(network, key, make, lambda share: slot.progress(share, "Working…"))
    except QubosaError as error:
        with slot:
            show_error(error)
    else:
        with slot.container():
            show(item)


def fetch(
    network: Network, key: Hashable, make: Callable[[], Work], waiting: Callable[[float], object]
) -> Any:
    """Return what `make` returns. Meanwhile, tell `waiting` the share that is done."""
    while True:
        job = _ask(network, key, make)
        job.wait(ASK_SECONDS)
        if job.error:
            with _lock:  # the next visitor tries afresh
                _caches[network].pop(key, None)
            raise job.error
        if job.result is not None:
            return job.result
        waiting(job.progress)


def _ask(network: Network, key: Hashable, make: Callable[[], Work]) -> Job:
    with _lock:
        items = _caches.setdefault(network, OrderedDict())
        item = items.get(key)
        if item is None or not (item.job.running or item.job.result is not None):
            item = items[key] = Item(make)
            DRAWING.submit(item.job)
        item.asked = time.monotonic()
        items.move_to_end(key)
        # Work in progress stays, or a crowd would keep pushing out each other's.
        ended = [old for old, kept in items.items() if kept.job.done]
        for old in ended[:-MOST_ITEMS]:
            del items[old]
        return item.job
