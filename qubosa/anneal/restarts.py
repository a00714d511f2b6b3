"""Many descents from random starts as one run: the rival that heat has to beat."""

from collections.abc import Callable
from operator import add

import numpy as np

from qubosa.anneal.engine import Engine, MoveCount, count_energy
from qubosa.anneal.randomness import MAX_SEED
from qubosa.arrays import Bits

# All else is the new descent's own.
_CARRIED = ("step", "accepted", "origin", "sum", "squares", "counted")


class RestartsEngine(Engine):
    def __init__(self, begin: Callable[[int], Engine], count: int, steps: int, seed: int) -> None:
        self._begin, self._count, self._steps, self._seed = begin, count, steps, seed
        self._descent, self._begun = begin(seed), 1
        self.progress = self._descent.progress
        # The best state of the descents that have ended, the step at which the last one did, and
        # what their moves did.
        self._best, self._since = self._descent.best_state(), 0
        self._counts: dict[str, MoveCount] = {}

    def advance(self, last_step: int) -> None:
        while (step := self.progress[0]["step"]) < last_step:
            if step == self._steps * self._begun // self._count:
                self._restart(step)
            self._descent.advance(min(last_step, self._steps * self._begun // self._count))

    def _restart(self, step: int) -> None:
        self._best, self._since, self._counts = self.best_state(), step, self.move_counts()
        seed = np.random.SeedSequence([self._seed, self._begun]).generate_state(1, np.uint64)[0]
        self._descent, self._begun = self._begin(int(seed) % MAX_SEED), self._begun + 1
        old, new = self.progress[0], self._descent.progress[0]
        count_energy(old, step)
        for name in _CARRIED:
            new[name] = old[name]
        new["lowest"] = min(new["lowest"], old["lowest"])
        new["highest"] = max(new["highest"], old["highest"])
        if new["best_energy"] < old["best_energy"]:
            self._best, new["best_step"] = self._descent.best_state(), step
        else:
            new["best_energy"], new["best_step"] = old["best_energy"], old["best_step"]
        self.progress = self._descent.progress

    def current_state(self) -> Bits:
        return self._descent.current_state()

    def best_state(self) -> Bits:
        improved = self.progress[0]["best_step"] > self._since
        return self._descent.best_state() if improved else self._best.copy()

    def move_counts(self) -> dict[str, MoveCount]:
        return {
            kind: MoveCount(*map(add, count, self._counts.get(kind, (0, 0, 0))))
            for kind, count in self._descent.move_counts().items()
        }
