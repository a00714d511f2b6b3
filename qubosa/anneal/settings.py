"""What a user chooses for a run."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from qubosa.anneal.method import KINDS
from qubosa.anneal.methods import REGISTRY, AbsentMethod, all_offered
from qubosa.anneal.randomness import MAX_SEED
from qubosa.anneal.schedule import MAX_STEPS
from qubosa.checks import fraction, one_of, positive_number, require_type, whole_number
from qubosa.qubo.formulations import FORMULATIONS

# A problem that has one formulation calls it after its kind.
OTHERS = KINDS[1:]
# Each comes with those before it.
MOVES = ("streets", "blocks", "detours")


@dataclass(frozen=True)
class Settings:
    """The choices for a run, in one object for `sweep` and `tune`.

    Parameters
    ----------
    method, t0, alpha, penalty, max_steps, t_min, seed, start, formulation, moves
        As in `solve`. None means automatic.

    Examples
    --------
    >>> qubosa.Settings("flip", penalty=500).penalty
    500.0
    """

    method: str | None = None
    t0: float | None = None
    alpha: float | None = None
    penalty: float | None = None
    max_steps: int | None = None
    t_min: float | None = None
    seed: int = 0
    start: str | tuple[Any, ...] | None = None
    formulation: str | None = None
    moves: str | None = None

    def __post_init__(self) -> None:
        for field, check in _CHECKS.items():
            value = getattr(self, field)
            # Nothing is known of the names that an absent method offered.
            absent = isinstance(self.method, AbsentMethod) and field in ("method", "start", "moves")
            if (value is not None or field == "seed") and not absent:
                object.__setattr__(self, field, check(value))


def given_settings(settings: Settings | None, values: Mapping[str, Any]) -> Settings:
    """Return `settings`, overruled by these single values."""
    require_type("The settings", settings, (Settings, type(None)), "a qubosa.Settings")
    for name in values:
        one_of("A setting's name", name, _CHECKS)
    return replace(settings or Settings(), **values)


def _start(value: Any) -> str | tuple[Any, ...]:
    if isinstance(value, list | tuple | range | np.ndarray):
        return tuple(value.tolist() if isinstance(value, np.ndarray) else value)
    return one_of("The start", value, all_offered("starts"))


def _method(value: Any) -> str:
    return one_of("The method", value, {name: 0 for each in REGISTRY.values() for name in each})


_CHECKS = {
    "method": _method,
    "t0": lambda value: positive_number("The starting temperature T0", value),
    "alpha": lambda value: fraction("The cooling rate α (alpha)", value),
    "penalty": lambda value: positive_number("The penalty λ", value),
    "max_steps": lambda value: whole_number("The step limit", value, least=1, most=MAX_STEPS),
    "t_min": lambda value: positive_number("T_min", value, allow_zero=True),
    "seed": lambda value: whole_number("The seed", value, least=0, most=MAX_SEED),
    "start": _start,
    "formulation": lambda value: one_of("The formulation", value, [*FORMULATIONS, *OTHERS]),
    "moves": lambda value: one_of("The choice of moves", value, all_offered("moves")),
}
