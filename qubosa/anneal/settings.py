"""What a user chooses for a run."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from qubosa.anneal.method import KINDS, parameters_of
from qubosa.anneal.methods import REGISTRY, AbsentMethod, all_offered
from qubosa.anneal.randomness import MAX_SEED
from qubosa.anneal.schedule import MAX_STEPS, SHAPES, Curve, curve_of
from qubosa.checks import fraction, one_of, positive_number, require_type, whole_number
from qubosa.qubo.formulations import FORMULATIONS

# A problem that has one formulation calls it after its kind.
OTHERS = KINDS[1:]
# Each comes with those before it.
MOVES = ("streets", "blocks", "detours")
# All that says how hot a run is.
HEAT = ("t0", "alpha", "t_min", "schedule", "reheats", "steps_per_temperature")
AUTO, OWN_SCHEDULE, MOST_REPEATS = "auto", "your own", 100_000


@dataclass(frozen=True)
class Settings:
    """The choices for a run, in one object for `sweep` and `tune`.

    Parameters
    ----------
    method, t0, alpha, penalty, max_steps, t_min, seed, start, formulation, moves
        As in `solve`. None means automatic. `t0=0` is a run with no heat. A tour's `moves` are
        "stretches", "exchange", "insert", "reverse", "mixed", "adaptive" or "relink", and its
        `start` is "random", "nearest", or a list of all its stops.
    schedule
        How T goes from `t0` to `t_min`: "geometric" (the default), "linear" or "logarithmic"; or
        "constant", at `t0`. It can also be a list of temperatures, or a function that gets the
        share of the cooling that is done, from 0 to 1, and returns T.
    reheats
        How often T goes back to its start. The coolings share the run's steps.
    steps_per_temperature
        How many steps T is held for. α then acts once after so many steps.
    restarts
        No heat: so many descents from random starts share the steps, and the best state counts.
        "auto" gives each descent about the steps that it needs to get stuck.
    parameters
        A dict of values for your own method. `anneal` and `sweep` take them as plain keywords.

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
    schedule: str | Callable[[float], float] | Curve | None = None
    reheats: int | None = None
    steps_per_temperature: int | None = None
    restarts: int | str | None = None
    # Kept as pairs, so that settings can be the key of a dict.
    parameters: Any = ()

    def __post_init__(self) -> None:
        for field, check in _CHECKS.items():
            value = getattr(self, field)
            # Nothing is known of the names that an absent method offered.
            absent = isinstance(self.method, AbsentMethod) and field in ("method", "start", "moves")
            if (value is not None or field in ("seed", "parameters")) and not absent:
                object.__setattr__(self, field, check(value))

    def as_dict(self) -> dict[str, Any]:
        """Return each setting under its name, as plain data for tables, links and JSON."""
        values = dict(vars(self))
        if not isinstance(self.schedule, str | None):
            values["schedule"] = OWN_SCHEDULE
        own = dict(self.parameters)
        return values | {"parameters": own or None} | own

    def chosen(self) -> dict[str, Any]:
        """Return those of `as_dict` that are not automatic, each once."""
        values = self.as_dict() | {"parameters": None}
        return {name: value for name, value in values.items() if value is not None}

    def with_no_heat(self, restarts: int | str = AUTO) -> "Settings":
        """Return the rival of these settings: cold restarts with the same method and moves."""
        return given_settings(self, dict.fromkeys(HEAT) | {"restarts": restarts})


def given_settings(settings: Settings | None, values: Mapping[str, Any]) -> Settings:
    """Return `settings`, overruled by these single values."""
    require_type("The settings", settings, (Settings, type(None)), "a qubosa.Settings")
    for name in values.keys() - _CHECKS:
        one_of("A setting's name", name, [*_CHECKS, *own_parameters()])
    settings = replace(settings or Settings(), **{n: v for n, v in values.items() if n in _CHECKS})
    own = {name: value for name, value in values.items() if name not in _CHECKS}
    return replace(settings, parameters=dict(settings.parameters) | own) if own else settings


def own_parameters() -> list[str]:
    methods = (method for each in REGISTRY.values() for method in each.values())
    return list(dict.fromkeys(name for method in methods for name in parameters_of(method)))


def _schedule(value: Any) -> Any:
    if callable(value):
        return value
    if isinstance(value, list | tuple | np.ndarray):
        return curve_of(value)
    return one_of("The schedule, unless it is a function,", value, SHAPES)


def _restarts(value: Any) -> int | str:
    if isinstance(value, str) and value == AUTO:
        return AUTO
    return whole_number("The number of restarts", value, least=1, most=MOST_REPEATS)


def _parameters(value: Any) -> tuple[tuple[str, Any], ...]:
    require_type("The parameters", value, (Mapping, tuple, type(None)), "a dict")
    return tuple(dict(value or ()).items())


def _start(value: Any) -> str | tuple[Any, ...]:
    if isinstance(value, list | tuple | range | np.ndarray):
        return tuple(value.tolist() if isinstance(value, np.ndarray) else value)
    return one_of("The start", value, all_offered("starts"))


def _method(value: Any) -> str:
    return one_of("The method", value, {name: 0 for each in REGISTRY.values() for name in each})


_CHECKS = {
    "method": _method,
    "t0": lambda value: positive_number("The starting temperature T0", value, allow_zero=True),
    "alpha": lambda value: fraction("The cooling rate α (alpha)", value),
    "penalty": lambda value: positive_number("The penalty λ", value),
    "max_steps": lambda value: whole_number("The step limit", value, least=1, most=MAX_STEPS),
    "t_min": lambda value: positive_number("T_min", value, allow_zero=True),
    "seed": lambda value: whole_number("The seed", value, least=0, most=MAX_SEED),
    "start": _start,
    "formulation": lambda value: one_of("The formulation", value, [*FORMULATIONS, *OTHERS]),
    "moves": lambda value: one_of("The choice of moves", value, all_offered("moves")),
    "schedule": _schedule,
    "reheats": lambda value: whole_number(
        "The number of reheats", value, least=0, most=MOST_REPEATS
    ),
    "steps_per_temperature": lambda value: whole_number(
        "The number of steps per temperature", value, least=1, most=MAX_STEPS
    ),
    "restarts": _restarts,
    "parameters": _parameters,
}
