"""A run as it will be made: every automatic value filled in."""

import math
from dataclasses import dataclass, replace
from typing import Any, Generic

from qubosa.anneal.method import Method
from qubosa.anneal.methods import (
    REGISTRY,
    AbsentMethod,
    able_methods,
    methods_for,
    offered,
    usable_formulations,
)
from qubosa.anneal.schedule import GEOMETRIC, STAGES, Schedule, curve_of, reshaped
from qubosa.anneal.settings import HEAT, MOST_REPEATS, Settings
from qubosa.checks import one_of
from qubosa.errors import SettingError
from qubosa.network.model import Network
from qubosa.qubo.formulations import FORMULATIONS
from qubosa.qubo.model import AnyModel, Model, build_qubo

START_NAMES = {
    "route": "a random valid route",
    "bits": "random bits",
    "empty": "no bits",
    "random": "a random order",
    "nearest": "always the nearest stop",
}


@dataclass(frozen=True, eq=False)
class Plan(Generic[AnyModel]):
    model: AnyModel
    method: Method[AnyModel]
    schedule: Schedule
    seed: int
    # One of the method's starts, "given", or "empty" for a method that offers none.
    start: str
    # None for a method that offers no choice of moves.
    moves: str | None = None
    given: tuple[Any, ...] | None = None
    restarts: int | None = None
    parameters: tuple[tuple[str, Any], ...] = ()

    @property
    def built_in(self) -> bool:
        return self.method.name in REGISTRY[self.model.kind].built_in

    @property
    def last_step(self) -> int:
        """The step at which the run ends, unless a proof ends it sooner."""
        if self.model.solved:
            return 0
        return self.schedule.max_steps if self.method.proves else self.schedule.steps

    @property
    def as_published(self) -> bool:
        """Whether this is the paper's method with every one of Table 2's values."""
        method, model = self.method, self.model
        return (
            method.from_paper
            and self.schedule == method.schedule(model, Settings())
            and model.penalty == method.penalty(model)
        )

    @property
    def label(self) -> str:
        """The method's name and origin."""
        if self.method.from_paper and not self.as_published:
            return f"{self.method.name} (with changed values)"
        return self.method.label

    @property
    def cold_below(self) -> float:
        """The temperature under which this method's state can settle."""
        return self.method.cold_below(self.model)

    @property
    def never_cools(self) -> bool:
        schedule = self.schedule
        if self.method.proves and schedule.cooling_steps < schedule.max_steps:
            return False
        return schedule.final_temperature > self.cold_below

    @property
    def settings(self) -> Settings:
        """Settings with nothing left automatic, which give this same run."""
        schedule, heat = self.schedule, dict[str, Any]()
        method = self.method
        unnamed = () if method.usual_moves(self.model) else method.unnamed
        if isinstance(schedule.shape, str):
            heat = {"t0": schedule.t0, "alpha": schedule.alpha, "t_min": schedule.t_min}
        if schedule.hottest:
            heat["schedule"] = None if schedule.shape == GEOMETRIC else schedule.shape
            heat["reheats"] = schedule.reheats or None
            held = schedule.steps_per_temperature
            heat["steps_per_temperature"] = held if held > 1 else None
        elif not self.restarts:
            heat["t0"] = 0.0
        return Settings(
            method=self.method.name,
            penalty=self.model.penalty or None,
            max_steps=schedule.max_steps,
            seed=self.seed,
            start=self.given
            or (self.start if method.starts and self.start not in unnamed else None),
            formulation=self.model.formulation,
            moves=None if self.moves in unnamed else self.moves,
            restarts=self.restarts,
            parameters=self.parameters,
            **heat,
        )


def plan_run(model: Any, settings: Any, *old: Any) -> Plan[Any]:
    """Choose the method, λ and the schedule, or say why the settings do not fit this problem.

    As released, it also takes a network, a source, a target and the settings.
    """
    if old:
        model, settings = build_qubo(model, settings, old[0]), old[1]
    method = _method(model, settings)
    formulation = _formulation(method, model, settings.formulation)
    given = settings.start if isinstance(settings.start, tuple) else None
    start = (
        _choice(method, model, "starts", None if given is not None else settings.start) or "empty"
    )
    moves = _choice(method, model, "moves", settings.moves or method.usual_moves(model))
    method = method.set_up_for(start, moves)
    if given is not None:
        method, start = method.starting_from(model, given), "given"
    model = model.rewritten(formulation, settings.penalty)
    method.check(model)
    if settings.penalty is None and (penalty := method.penalty(model)) != model.penalty:
        model = replace(model, penalty=penalty)
    if settings.parameters and not isinstance(settings.method, AbsentMethod):
        method = method.with_values(dict(settings.parameters))
    schedule = _schedule(method, model, settings)
    restarts = _restarts(method, model, settings, schedule.steps)
    choices = start, moves, given, restarts, settings.parameters
    return Plan(model, method, schedule, settings.seed, *choices)


def _schedule(method: Method[Any], model: Model, chosen: Settings) -> Schedule:
    shape, reheats = chosen.schedule or GEOMETRIC, chosen.reheats or 0
    held, length = chosen.steps_per_temperature or 1, Settings(max_steps=chosen.max_steps)
    if chosen.restarts:
        _refuse(chosen, HEAT, "Restarts have no heat")
    elif not isinstance(shape, str):
        _refuse(chosen, ("t0", "alpha", "t_min"), "Your schedule gives every temperature")
    if chosen.restarts or chosen.t0 == 0:
        return reshaped(method.schedule(model, length), (0.0,), 0, 1, fit_alpha=False)
    plain = method.schedule(model, chosen)
    if callable(shape):
        shape = curve_of(shape, min(STAGES, math.ceil(plain.steps / (held * (reheats + 1)))))
    return reshaped(plain, shape, reheats, held, fit_alpha=chosen.alpha is None)


def _refuse(chosen: Settings, names: tuple[str, ...], reason: str) -> None:
    if given := [name for name in names if getattr(chosen, name)]:
        raise SettingError(f"{reason}, so leave out {' and '.join(given)}.")


def _restarts(method: Method[Any], model: Model, chosen: Settings, steps: int) -> int | None:
    if chosen.restarts and method.proves:
        raise SettingError(f"The {method.name} method ends at a proof, so it takes no restarts.")
    if isinstance(chosen.restarts, str):
        return min(max(1, steps // method.descent_steps(model)), MOST_REPEATS)
    if chosen.restarts and chosen.restarts > steps:
        raise SettingError(f"{chosen.restarts:,} restarts cannot share only {steps:,} steps.")
    return chosen.restarts


def default_method(network: Network, formulation: str | None = None) -> str:
    """Return the first method that can find a route here: `route`, unless it cannot."""
    return _first_for(methods_for(network), formulation)


def _first_for(able: dict[str, Method[Any]], formulation: str | None) -> str:
    return next((name for name in able if formulation in able[name].formulations), next(iter(able)))


def _method(model: Model, settings: Settings) -> Method[Any]:
    methods = methods_for(model.kind)
    name = settings.method or _first_for(able_methods(model), settings.formulation)
    if not isinstance(name, AbsentMethod):
        one_of(f"A {model.kind}'s method", name, methods)
    return methods[name]


def _choice(method: Method[Any], model: Model, choice: str, chosen: str | None) -> str | None:
    """Return the chosen one of a method's "starts" or "moves", or else its default."""
    own = offered(method, choice)
    if chosen is None or chosen in own:
        return chosen or next(iter(own), None)
    lacks = f'does not offer the moves "{chosen}"'
    if choice == "starts":
        lacks = f"cannot start from {START_NAMES.get(chosen, repr(chosen))}"
    able = [name for name, one in methods_for(model.kind).items() if chosen in offered(one, choice)]
    advice = f"Choose from {', '.join(own)}" if own else "Leave it out"
    if able:
        advice = f"Use the {' or '.join(able)} method"
    raise SettingError(f"The {method.name} method {lacks}. {advice}.")


def _formulation(method: Method[Any], model: Model, chosen: str | None) -> str:
    usable, able = usable_formulations(method, model), able_methods(model)
    if method.written_for and not FORMULATIONS.keys() & method.written_for:
        wanted = " or ".join(method.written_for)
        raise SettingError(f"The {method.name} method needs the {wanted} formulation. Register it.")
    if not usable:
        first, *others = able
        raise SettingError(
            f"The {method.name} method works on a formulation that cannot obey one-way streets. "
            f"Use the {first} method, or {' or '.join(others)}."
        )
    if chosen is None or chosen in usable:
        return chosen or usable[0]
    if chosen not in model.formulations:
        one_way = chosen in FORMULATIONS and model.formulation in FORMULATIONS
        why = "cannot obey one-way streets" if one_way else f"is not for a {model.kind}"
        raise SettingError(f"The {chosen} formulation {why}. Use {' or '.join(usable)}.")
    names = " or ".join(name for name in able if chosen in usable_formulations(able[name], model))
    raise SettingError(
        f"The {method.name} method does not run on the {chosen} formulation. Use {names}."
    )
