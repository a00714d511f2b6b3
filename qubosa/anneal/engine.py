"""What every method's kernel offers to a run."""

from typing import Any, NamedTuple, Protocol, TypeAlias

import numpy as np

from qubosa.anneal.schedule import STAGES
from qubosa.arrays import Bits, Floats
from qubosa.compiled import inlined

# Everything a kernel must remember between two calls, apart from its arrays.
PROGRESS = np.dtype(
    [
        ("step", np.int64),
        ("accepted", np.int64),
        ("temperature", np.float64),
        ("energy", np.float64),
        ("best_energy", np.float64),
        ("best_step", np.int64),
        # The extremes of `energy` since the run last reset them.
        ("lowest", np.float64),
        ("highest", np.float64),
        # Set by a kernel that has nothing left to search for.
        ("settled", np.bool_),
        # Sums of (energy − origin) and of its square, for each step up to `counted`.
        ("origin", np.float64),
        ("sum", np.float64),
        ("squares", np.float64),
        ("counted", np.int64),
        # After `next_stage` steps, T becomes stages[stage], for `stage_steps` steps.
        ("next_stage", np.int64),
        ("stage_steps", np.int64),
        ("stage", np.int64),
        ("stages", np.float64, (STAGES,)),
    ],
    align=True,
)
# One record of PROGRESS. Kernels read its fields as attributes, which no type can express.
Progress: TypeAlias = Any


class MoveCount(NamedTuple):
    """What one kind of move did. `gained` is how much its accepted moves lowered the energy."""

    tried: int
    accepted: int
    gained: float


def new_progress(temperature: float, energy: float) -> np.ndarray:
    """Return a one-record array, which a kernel can change in place."""
    records = np.zeros(1, PROGRESS)
    progress = records[0]
    for name in ("energy", "best_energy", "lowest", "highest", "origin"):
        progress[name] = energy
    progress["temperature"], progress["next_stage"] = temperature, -1
    return records


@inlined
def staged(progress: Progress, steps_taken: int, temperature: float) -> float:
    """Return T for the next step: the same, unless a stage of the schedule begins."""
    if steps_taken != progress.next_stage:
        return temperature
    progress.next_stage += progress.stage_steps
    progress.stage += 1
    return progress.stages[progress.stage - 1]


@inlined
def note_energy(progress: Progress, energy: float, step: int) -> None:
    """Take the energy that this step led to."""
    held, distance = step - 1 - progress.counted, progress.energy - progress.origin
    progress.sum += held * distance
    progress.squares += held * distance * distance
    progress.energy, progress.counted = energy, step - 1
    progress.lowest = min(progress.lowest, energy)
    progress.highest = max(progress.highest, energy)


def count_energy(progress: Progress, step: int) -> None:
    """Bring the sums up to this step, from Python."""
    held, distance = step - progress["counted"], progress["energy"] - progress["origin"]
    with np.errstate(over="ignore"):
        progress["sum"] += held * distance
        progress["squares"] += held * distance * distance
    progress["counted"] = step


class Engine(Protocol):
    """A search that can pause after any step without changing where it goes."""

    progress: np.ndarray

    def advance(self, last_step: int) -> None: ...

    def current_state(self) -> Bits: ...

    def best_state(self) -> Bits: ...

    def lower_bound(self) -> float | None:
        """Return a cost that no route can beat, if the method knows one."""
        return None

    def multipliers(self) -> Floats | None:
        return None

    def move_counts(self) -> dict[str, MoveCount]:
        return {}
