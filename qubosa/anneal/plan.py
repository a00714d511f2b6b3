"""A run as it will be made: every automatic value filled in."""

from dataclasses import dataclass, replace
from typing import Any, Generic

from qubosa.anneal.method import Method
from qubosa.anneal.methods import (
    AbsentMethod,
    able_methods,
    methods_for,
    offered,
    usable_formulations,
)
from qubosa.anneal.schedule import Schedule
from qubosa.anneal.settings import Settings
from qubosa.checks import one_of
from qubosa.errors import SettingError
from qubosa.network.model import Network
from qubosa.qubo.formulations import FORMULATIONS
from qubosa.qubo.model import AnyModel, Model, build_qubo

START_NAMES = {"route": "a random valid route", "bits": "random bits", "empty": "no bits"}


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
        schedule = self.schedule
        return Settings(
            method=self.method.name,
            t0=schedule.t0,
            alpha=schedule.alpha,
            penalty=self.model.penalty or None,
            max_steps=schedule.max_steps,
            t_min=schedule.t_min,
            seed=self.seed,
            start=self.given or (self.start if self.method.starts else None),
            formulation=self.model.formulation,
            moves=self.moves,
        )


def plan_run(model: Any, settings: Any, *old: Any) -> Plan[Any]:
    """Choose the method, λ and the schedule, or say why the settings do not fit this problem."""
    if old:
        model, settings = build_qubo(model, settings, old[0]), old[1]
    method = _method(model, settings)
    formulation = _formulation(method, model, settings.formulation)
    given = settings.start if isinstance(settings.start, tuple) else None
    start = (
        _choice(method, model, "starts", None if given is not None else settings.start) or "empty"
    )
    moves = _choice(method, model, "moves", settings.moves)
    method = method.set_up_for(start, moves)
    if given is not None:
        method, start = method.starting_from(model, given), "given"
    model = model.rewritten(formulation, settings.penalty)
    method.check(model)
    if settings.penalty is None and (penalty := method.penalty(model)) != model.penalty:
        model = replace(model, penalty=penalty)
    schedule = method.schedule(model, settings)
    return Plan(model, method, schedule, settings.seed, start, moves, given)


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
