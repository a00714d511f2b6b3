"""What a method is, and all that the rest of qubosa needs to know of one."""

import inspect
from collections.abc import Callable, Iterator, Mapping
from copy import copy
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar, Generic

import numpy as np

from qubosa.anneal.engine import Engine
from qubosa.anneal.python_engine import PythonEngine
from qubosa.anneal.schedule import Cooling, Schedule, fill_schedule
from qubosa.anneal.step_engine import State, StepEngine
from qubosa.arrays import Bits
from qubosa.errors import SettingError
from qubosa.network.model import Network
from qubosa.qubo.formulations import FORMULATIONS
from qubosa.qubo.model import AnyModel, formulations_on

if TYPE_CHECKING:
    from qubosa.anneal.settings import Settings

PUBLISHED, EXTENSION = "as published", "our extension"
KINDS: tuple[str, ...] = ("route", "tour", "qubo")
SLIDERS = {"t0": "T0", "alpha": "α", "penalty": "λ"}


class Method(Generic[AnyModel]):
    """A way to search a QUBO. Subclass it with a `step` or a `walk`, and see `register_method`.

    Any further arguments of that function, with their defaults, are its own parameters. `anneal`
    and `sweep` take them by name.

    Attributes
    ----------
    name, summary
        The name that chooses it, and one sentence on what it does.
    kinds
        The problems that it takes, from "route", "tour" and "qubo". Empty means all of them, or
        routes alone if it is `written_for` a formulation.
    written_for
        The names of the route's formulations that it can use, the default first. Empty means any.
    weak_sliders
        Those of "t0", "alpha" and "penalty" that barely affect it, each with the reason.

    Examples
    --------
    >>> class Guess(qubosa.Method):
    ...     name, summary = "guess", "Draws new bits at every step."
    ...
    ...     def walk(self, model, temperatures, random):
    ...         while True:
    ...             yield random.integers(0, 2, model.size)
    >>> Guess().label
    'guess (your own)'
    """

    name: ClassVar[str]
    summary: ClassVar[str]
    origin: ClassVar[str] = "your own"
    kinds: ClassVar[tuple[str, ...]] = ()
    written_for: ClassVar[tuple[str, ...]] = ()
    # What it can start from, the default first.
    starts: ClassVar[tuple[str, ...]] = ("bits",)
    # The sets of moves that a user can choose from, the default first.
    moves: ClassVar[tuple[str, ...]] = ()
    # Defaults that a release had no name for. `Plan.settings` still leaves them blank.
    unnamed: ClassVar[tuple[str, ...]] = ()
    # Those of SLIDERS that barely affect its outcome, each with the reason.
    weak_sliders: ClassVar[Mapping[str, str]] = {}
    # Whether it must pass through broken states to get from one route to another.
    single_flips: ClassVar[bool] = False
    # A method that proves its route goes on at T = 0 after T_min, until it has the proof.
    proves: ClassVar[bool] = False
    # The method that makes the same moves with values fitted to the problem, if this one does not.
    fitted_version: ClassVar[str | None] = None
    # Roughly, to suggest how many runs a study can afford.
    step_seconds: ClassVar[float] = 5e-5

    # The user's values for its own parameters.
    _values: dict[str, Any] = {}  # noqa: RUF012

    @property
    def label(self) -> str:
        return f"{self.name} ({self.origin})"

    @property
    def from_paper(self) -> bool:
        return self.origin == PUBLISHED

    @property
    def needs_heat(self) -> bool:
        return "t0" not in self.weak_sliders

    @property
    def formulations(self) -> tuple[str, ...]:
        return self.written_for or tuple(FORMULATIONS)

    def formulations_for(self, network: Network) -> list[str]:
        """Return those that it can use on this network: none, if it cannot run there."""
        return [name for name in self.formulations if name in formulations_on(network)]

    def check(self, model: AnyModel) -> None:
        """Raise a SettingError if this problem is past its limits."""

    def usual_moves(self, model: AnyModel) -> str | None:
        # Where the default depends on the problem.
        return None

    def set_up_for(self, start: str, moves: str | None) -> "Method[AnyModel]":
        """Return the method whose engine and automatic values fit these choices."""
        return self

    def starting_from(self, model: AnyModel, given: tuple[Any, ...]) -> "Method[AnyModel]":
        """Return the method that starts from this list, such as an order of stops."""
        raise SettingError(f"The {self.name} method cannot start from a list. Leave it out.")

    def with_values(self, values: Mapping[str, Any]) -> "Method[AnyModel]":
        if unknown := values.keys() - parameters_of(self):
            raise SettingError(f"The {self.name} method has no parameter {min(unknown)}.")
        method = copy(self)
        method._values = dict(values)
        return method

    def descent_steps(self, model: AnyModel) -> int:
        # About how many steps it takes to get stuck with no heat.
        return 20 * model.size

    def penalty(self, model: AnyModel) -> float:
        """Return the λ to use when none is chosen, given the model with `build_qubo`'s own."""
        return model.penalty

    def cooling(self, model: AnyModel) -> Cooling:
        """Return how it cools when nothing is chosen by hand, as a `qubosa.Cooling`."""
        cost = model.typical_cost
        return Cooling(max(model.penalty, cost), cost / 20, 20_000)

    def schedule(self, model: AnyModel, chosen: "Settings") -> Schedule:
        usual = self.cooling(model)
        return fill_schedule(usual, chosen.t0, chosen.alpha, chosen.t_min, chosen.max_steps)

    def cold_below(self, model: AnyModel) -> float:
        """Return the temperature under which its state can settle."""
        return model.typical_cost / 4

    def zero_below(self, model: AnyModel) -> float:
        """Return the temperature under which it takes no more uphill moves, if there is one."""
        return 0.0

    def within_reach(self, model: AnyModel) -> bool:
        """Whether the problem is small enough for it to find the shortest route as a rule."""
        return True

    def population(self, model: AnyModel) -> int:
        """Return how many states it keeps. The map shows one of them."""
        return 1

    def opening_steps(self, model: AnyModel, start: str) -> int | None:
        """Return the steps between the first frames, if a random start heals too fast to see."""
        return model.size // 16 if start == "bits" and not self.single_flips else None

    def engine(self, model: AnyModel, schedule: Schedule, seed: int, start: str) -> Engine:
        if (step := step_of(self)) is not None:
            values = tuple((parameters_of(self) | self._values).values())
            return StepEngine(step, values, model, schedule, seed)
        return PythonEngine(partial(self.walk, **self._values), model, schedule, seed)

    @staticmethod
    def step(state: State, temperature: float, random: np.random.Generator) -> None:
        """Make one step on a `State`, which starts as random bits. `numba.njit` can compile it."""

    def walk(
        self, model: AnyModel, temperatures: Iterator[float], random: np.random.Generator
    ) -> Iterator[Bits]:
        """Yield the first state, then the state after one step at each temperature."""
        raise SettingError(f"The {self.name} method needs a step() or a walk().")


def step_of(method: Method[Any]) -> Callable[..., None] | None:
    """Return a user's step(). numba's functions take no `self`, with or without staticmethod."""
    step = inspect.getattr_static(method, "step")
    step = step if hasattr(step, "py_func") else method.step
    # A released method may keep something else under this name.
    return step if callable(step) and step is not Method.step and not _walks(method) else None


def parameters_of(method: Method[Any]) -> dict[str, Any]:
    """Return the defaults of a method's own parameters."""
    if (step := step_of(method)) is None and not _walks(method):
        return {}
    function = step or method.walk
    further = list(inspect.signature(getattr(function, "py_func", function)).parameters.values())[
        3:
    ]
    return {one.name: one.default for one in further if one.default is not one.empty}


def _walks(method: Method[Any]) -> bool:
    return type(method).walk is not Method.walk
