"""The one guard on the work that a file may cause, whatever its format.

A file is read by a process of its own, which is stopped when it passes its budget. That also
bounds compiled libraries, survives their crashes, and gives all memory back.
"""

import gc
import os
import pickle
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from typing import TypeVar

from qubosa.errors import NetworkError
from qubosa.network.readers.limits import TooLargeError
from qubosa.network.readers.parsing.content import is_short_text
from qubosa.network.readers.parsing.osm_pbf import is_pbf
from qubosa.processes import memory_limit, start_serving
from qubosa.progress import stop_if_unwanted

# The budget of a file of up to SMALL_BYTES. Twice the size gets four times as much, which soon
# exceeds all that a real file needs.
SMALL_BYTES = 640 * 2**10
SECONDS = 10.0
MEMORY_BYTES = 1.5 * 2**30

_SHARE_OF_THE_MACHINE = 0.75
_WATCH_SECONDS = 0.05
_FAILED = b"!"
_NO_MEMORY = "Reading it needs more memory than there is."
_ADVICE = "If it is a real network, unpack it or save it as CSV or GeoJSON, or use a smaller area."

Answer = TypeVar("Answer")


def within_budget(work: Callable[[], Answer], files: Sequence[bytes]) -> Answer:
    """Return what `work` makes of these files, as they are stored. It must be fit to pickle."""
    if all(map(is_short_text, files)):
        return work()
    # PBF holds far more streets to the byte than other formats, and cannot be unpacked first.
    size = sum(len(file) * (2 if is_pbf(file) else 1) for file in files)
    reader = start_serving(__name__, quiet=True)
    with reader, ThreadPoolExecutor(1) as thread:
        try:
            exchange = thread.submit(reader.communicate, pickle.dumps(work))
            while not wait([exchange], _WATCH_SECONDS).done:
                stop_if_unwanted()
                _check_use(reader.pid, max(1.0, size / SMALL_BYTES) ** 2)
        finally:
            reader.kill()
    reply, complaint = exchange.result()
    if reader.returncode:
        raise NetworkError(
            "Its reader stopped: the file is damaged, or needs more memory than there is."
        ) from RuntimeError(complaint[-2000:].decode(errors="replace"))
    # An error that had a name here would form a cycle with its traceback, and keep the file alive.
    if reply.startswith(_FAILED):
        raise pickle.loads(reply[1:])
    return pickle.loads(reply)


def serve() -> None:
    """Be the reading process: do the work that arrives, and send back its answer or its error."""
    reply, sys.stdout = sys.stdout.buffer, sys.stderr
    # Readers make millions of objects and hardly any cycles.
    gc.set_threshold(100_000)
    try:
        answer = pickle.dumps(pickle.load(sys.stdin.buffer)())
    except MemoryError:
        answer = _FAILED + pickle.dumps(TooLargeError(f"{_NO_MEMORY} {_ADVICE}"))
    except Exception as error:
        answer = _FAILED + pickle.dumps(error)
    reply.write(answer)
    reply.flush()
    os._exit(0)


def _check_use(pid: int, allowance: float) -> None:
    import psutil

    seconds = allowance * SECONDS
    memory = min(allowance * MEMORY_BYTES, _SHARE_OF_THE_MACHINE * memory_limit())
    with suppress(psutil.Error):  # it has just ended
        reader = psutil.Process(pid)
        # On Windows, a virtual environment's python.exe only starts the real one.
        reader = next(iter(reader.children()), reader) if os.name == "nt" else reader
        if reader.memory_info().rss > memory:
            need = f"{memory / 2**30:,.1f} GB of memory"
        elif sum(reader.cpu_times()[:2]) > seconds:
            need = f"{seconds:,.0f} seconds"
        else:
            return
        raise TooLargeError(
            f"Reading it takes more than {need}, which is the limit for a file of its size. "
            + _ADVICE
        )
