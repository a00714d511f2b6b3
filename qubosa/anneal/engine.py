"""What every method's kernel offers to a run."""

from typing import Any, Protocol, TypeAlias

import numpy as np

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
    ],
    align=True,
)
# One record of PROGRESS. Kernels read its fields as attributes, which no type can express.
Progress: TypeAlias = Any


def new_progress(temperature: float, energy: float) -> np.ndarray:
    """Return a one-record array, which a kernel can change in place."""
    return np.array([(0, 0, temperature, energy, energy, 0, energy, energy, False)], PROGRESS)


@inlined
def note_energy(progress: Progress, energy: float) -> None:
    progress.energy = energy
    progress.lowest = min(progress.lowest, energy)
    progress.highest = max(progress.highest, energy)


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
