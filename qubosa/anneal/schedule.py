"""How the temperature falls during a run, and how blanks in that are filled."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from qubosa.arrays import Floats
from qubosa.checks import LARGEST_NUMBER, positive_number
from qubosa.errors import SettingError
from qubosa.formatting import format_number

MAX_STEPS = 10**12
# With α chosen by hand, a run may take this many times its usual steps to reach T_min.
PATIENCE = 10
# Cooling stops here even with T_min = 0: smaller floats are slow and mean the same.
COLDEST = 1e-300
GEOMETRIC, LINEAR, LOGARITHMIC = "geometric", "linear", "logarithmic"
SHAPES = (GEOMETRIC, LINEAR, LOGARITHMIC, "constant")
# Any shape but the geometric one is followed in this many stages. A kernel holds as many at once.
STAGES = 1000
# The temperatures of a user's own schedule, which share a cooling equally.
Curve = tuple[float, ...]


class Cooling(NamedTuple):
    """How a method cools when nothing is chosen by hand. `Method.cooling` returns one.

    Attributes
    ----------
    t0, t_min, steps
        The first and the last temperature, and the number of steps from one to the other.

    Examples
    --------
    >>> qubosa.Cooling(t0=100, t_min=1, steps=5000).steps
    5000
    """

    t0: float
    t_min: float
    steps: int


class Stages(NamedTuple):
    """Temperatures that follow each other, each for `steps` steps, until the step `end`."""

    temperatures: Floats
    steps: int
    end: int


@dataclass(frozen=True)
class Schedule:
    """The four inputs of Algorithm 1, which fix a cooling's ends and length; and our extensions."""

    t0: float
    alpha: float
    t_min: float
    max_steps: int
    shape: str | Curve = GEOMETRIC
    reheats: int = 0
    steps_per_temperature: int = 1
    # The steps of all coolings of a `Curve`, which α says nothing about.
    length: int | None = None

    def __post_init__(self) -> None:
        if self.t_min >= self.t0 and self.length is None:
            raise SettingError(
                f"T_min ({format_number(self.t_min)}) must be below T0 "
                f"({format_number(self.t0)}), or the run ends before its first step."
            )

    @property
    def rate(self) -> float:
        """What a kernel multiplies T by after each step."""
        return self.alpha if (self.shape, self.steps_per_temperature) == (GEOMETRIC, 1) else 1.0

    @property
    def staged(self) -> bool:
        """Whether a kernel needs `stages` beside the `rate`."""
        return self.rate == 1 or self.reheats > 0

    @property
    def cooling_steps(self) -> int:
        """Steps until T_min is reached for the last time, whatever the step limit."""
        if self.length is not None:
            return self.length
        drop = math.log(max(self.t_min, COLDEST)) - math.log(self.t0)
        # Rounding must not add a stage. The plain schedule keeps its released length.
        levels = max(1, math.ceil(drop / math.log(self.alpha) - 0.01 * self.staged))
        return levels * self.steps_per_temperature * (self.reheats + 1)

    @property
    def steps(self) -> int:
        """Steps until T_min or the step limit, whichever comes first."""
        return min(self.cooling_steps, self.max_steps)

    @property
    def span(self) -> int:
        """The steps from one reheat to the next."""
        return math.ceil(self.steps / (self.reheats + 1))

    @property
    def halving_steps(self) -> int:
        return max(1, round(self.steps_per_temperature * math.log(0.5) / math.log(self.alpha)))

    @property
    def hottest(self) -> float:
        return self.t0 if isinstance(self.shape, str) else max(self.shape)

    @property
    def final_temperature(self) -> float:
        return self.temperature_at(self.span - self.staged)

    def temperature_at(self, step: int) -> float:
        """Return T for the step that follows this many."""
        if not self.staged:
            return self.t0 * self.alpha**step
        stage, into = divmod(step % self.span, self._stage_steps)
        return float(self._of_stages(np.array([stage]))[0]) * self.rate**into

    def temperatures(self, first: int, last: int) -> Floats:
        """Return T for each step after `first`, up to `last`."""
        steps = np.arange(first, last)
        if not self.staged:
            return self.t0 * np.exp(math.log(self.alpha) * steps)
        stages, into = np.divmod(steps % self.span, self._stage_steps)
        return self._of_stages(stages) * self.rate**into

    def stages(self, step: int) -> Stages:
        """Return the next stages, from a step at which one begins."""
        size, left = self._stage_steps, self.span - step % self.span
        first, count = step % self.span // size, min(STAGES, math.ceil(left / size))
        end = min(step + min(left, count * size), self.steps)
        return Stages(self._of_stages(np.arange(first, first + count)), size, end)

    def shortened(self, steps: int) -> "Schedule":
        """Return a plain cooling between the same temperatures, to time a run by."""
        hot = max(self.hottest, 2 * COLDEST)
        return Schedule(hot, cooling_rate(hot, min(self.final_temperature, hot), steps), 0.0, steps)

    @property
    def _stage_steps(self) -> int:
        if self.steps_per_temperature > 1:
            return self.steps_per_temperature
        return self.span if self.shape == GEOMETRIC else math.ceil(self.span / STAGES)

    def _of_stages(self, stages: np.ndarray) -> Floats:
        last = max(1, math.ceil(self.span / self._stage_steps) - 1)
        if not isinstance(self.shape, str):
            return np.array(self.shape)[stages * len(self.shape) // (last + 1)]
        if self.shape == GEOMETRIC:
            return self.t0 * self.alpha**stages
        if self.shape == LOGARITHMIC:
            end = self.t_min or max(self.t0 * self.alpha**self.span, 1e-12 * self.t0)
            shares = np.log1p(stages * self._stage_steps) / math.log1p(last * self._stage_steps)
            return self.t0 / (1 + (self.t0 / end - 1) * shares)
        end = self.t_min if self.shape == LINEAR else self.t0
        return end + (self.t0 - end) * (1 - stages / last)


def fill_schedule(
    usual: Cooling,
    t0: float | None,
    alpha: float | None,
    t_min: float | None,
    max_steps: int | None,
) -> Schedule:
    """Keep what was chosen by hand, and fit the rest to it."""
    if t0 is None:
        t0 = max(usual.t0, 2 * (t_min or COLDEST))
    coldest = min(usual.t_min, t0 / 2)
    if t_min is None:
        t_min = coldest
    if alpha is None:
        max_steps = max_steps or usual.steps
        alpha = cooling_rate(t0, t_min or coldest, max_steps)
    return Schedule(t0, alpha, t_min, max_steps or PATIENCE * usual.steps)


def cooling_rate(t0: float, t_end: float, steps: int) -> float:
    """Return the α that takes T from `t0` to `t_end` in `steps` steps."""
    alpha = math.exp(min(0.0, math.log(max(t_end, COLDEST)) - math.log(t0)) / steps)
    return min(max(alpha, COLDEST), math.nextafter(1, 0))


def reshaped(
    plain: Schedule, shape: str | Curve, reheats: int, held: int, *, fit_alpha: bool
) -> Schedule:
    """Give a schedule its extensions. With `fit_alpha`, it keeps its number of steps."""
    if not isinstance(shape, str):
        ends: dict[str, Any] = {"t0": shape[0], "t_min": shape[-1], "length": plain.steps}
        return replace(plain, shape=shape, reheats=reheats, steps_per_temperature=held, **ends)
    alpha = plain.alpha
    if fit_alpha and (reheats or held > 1):
        levels = math.ceil(plain.steps / (held * (reheats + 1)))
        alpha = cooling_rate(plain.t0, plain.final_temperature, levels)
    return replace(plain, alpha=alpha, shape=shape, reheats=reheats, steps_per_temperature=held)


def curve_of(schedule: Callable[[float], float] | Iterable[float], stages: int = STAGES) -> Curve:
    """Ask a user's function for its temperatures, or check a list of them."""
    if not callable(schedule):
        listed = list(islice(schedule, STAGES + 1))
        if not 1 <= len(listed) <= STAGES:
            raise SettingError(f"A schedule can list from 1 to {STAGES:,} temperatures.")
        return tuple(positive_number("Each T of a schedule", t, allow_zero=True) for t in listed)
    curve = []
    for done in np.linspace(0, 1, stages).tolist():
        try:
            value = schedule(done)
        except Exception as error:
            raise SettingError(
                f"Your schedule failed at done = {done:.3g}, with {error!r:.200}. It gets the "
                "share of the run that is done, from 0 to 1, and must return T."
            ) from None
        if not (type(value) is float and 0 <= value <= LARGEST_NUMBER):
            value = value.item() if isinstance(value, np.ndarray) and value.size == 1 else value
            value = positive_number(
                f"Your schedule's T at done = {done:.3g}", value, allow_zero=True
            )
        curve.append(value)
    return tuple(curve)
