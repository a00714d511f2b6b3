"""Quick runs in a process of their own, for when a class is at work.

Taking a run's frames lets go of the interpreter thousands of times. Beside pages that are being
drawn, it must wait each time to get it back, and a run of 0.1 s then takes many seconds.
"""

import io
import pickle
import subprocess
import sys
import threading
from functools import cache, lru_cache
from queue import Empty, SimpleQueue
from typing import Any
from weakref import WeakKeyDictionary

from qubosa.anneal.plan import Plan
from qubosa.anneal.run import Run
from qubosa.anneal.trace import Recorder, Recording
from qubosa.anneal.warm_up import warm_up_all
from qubosa.network.model import Network
from qubosa.processes import start_serving
from qubosa.views.film import Film

PROCESSES = 2

_pickled: WeakKeyDictionary[Network, bytes] = WeakKeyDictionary()
# Those that are ready and have no work. Each ends when the server does.
_idle: SimpleQueue["subprocess.Popen[bytes]"] = SimpleQueue()


@cache
def start_processes() -> None:
    """Start them once. Until they are ready, runs are made here."""
    for _ in range(PROCESSES):
        _start_soon()


def _start_soon() -> None:
    threading.Thread(target=_start_one, daemon=True).start()


def _start_one() -> None:
    process = start_serving(__name__)
    if process.stdout and process.stdout.read(1):
        _idle.put(process)


def record_apart(film: Film) -> Recording | None:
    """Make and paint the film's run, if a process is free. One that fails is replaced."""
    plan, network = film.plan, film.plan.model.network
    try:
        process: Any = _idle.get_nowait()
    except Empty:
        return None
    try:
        if network not in _pickled:
            _pickled[network] = pickle.dumps(network)
        pickle.dump((_pickled[network], _dumps(plan, [network])), process.stdin)
        process.stdin.flush()
        recording, painted = _loads(pickle.load(process.stdout), _shared(plan))
    except (OSError, EOFError, pickle.PickleError):
        process.kill()
        process.wait()
        _start_soon()
        return None
    _idle.put(process)
    film.adopt(painted)
    return recording


def serve() -> None:
    requests, replies, sys.stdout = sys.stdin.buffer, sys.stdout.buffer, sys.stderr
    # The same network again keeps what was worked out for it.
    load_network = lru_cache(maxsize=8)(pickle.loads)
    warm_up_all()
    replies.write(b".")
    replies.flush()
    while requests.peek(1):  # type: ignore[union-attr]
        network, request = pickle.load(requests)
        plan = _loads(request, [load_network(network)])
        recording, film = Recorder(Run(plan)).finish(), Film(plan)
        film.batch(recording.frames, all_again=False, multipliers=False)
        pickle.dump(_dumps((recording, film), _shared(plan)), replies)
        replies.flush()


def _shared(plan: Plan[Any]) -> list[object]:
    return [plan, plan.model, plan.model.network]


def _dumps(value: object, shared: list[object]) -> bytes:
    """Leave out the objects that both sides have."""
    places, file = {id(one): place for place, one in enumerate(shared)}, io.BytesIO()

    class Pickler(pickle.Pickler):
        def persistent_id(self, one: object) -> int | None:
            return places.get(id(one))

    Pickler(file).dump(value)
    return file.getvalue()


def _loads(content: bytes, shared: list[object]) -> Any:
    class Unpickler(pickle.Unpickler):
        def persistent_load(self, place: int) -> object:
            return shared[place]

    return Unpickler(io.BytesIO(content)).load()
