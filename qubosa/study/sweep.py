"""Sweeps of one or two settings."""

import math
import random
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from itertools import cycle, islice, product
from typing import TYPE_CHECKING, Any

import numpy as np

from qubosa.anneal.method import SLIDERS
from qubosa.anneal.methods import able_methods, offered, usable_formulations
from qubosa.anneal.schedule import GEOMETRIC, MAX_STEPS, SHAPES, cooling_rate
from qubosa.anneal.settings import OWN_SCHEDULE, Settings, given_settings
from qubosa.checks import LARGEST_NUMBER, one_of, positive_number, whole_number
from qubosa.display import Summarised, presenter
from qubosa.errors import SettingError
from qubosa.formatting import format_cooling_rate, format_cost
from qubosa.network.model import Network
from qubosa.network.streets import NodeId
from qubosa.study.experiment import Experiment, refuse_oversized
from qubosa.study.pace import measure_pace
from qubosa.study.protocol import DEFAULT_TIME_LIMIT, Problem
from qubosa.study.route.problem import RouteProblem

if TYPE_CHECKING:
    import pandas as pd
    from plotly.graph_objects import Figure

PARAMETERS = {**SLIDERS, "max_steps": "Step limit"}
TITLES = PARAMETERS | {"t_min": "T_min", "steps_per_temperature": "Steps per temperature"}
MOST_POINTS = 1000

Axes = Mapping[str, Sequence[Any]]


class Sweep(Summarised, Experiment):
    """The measurements of a grid of settings. `sweep` makes one, and printing it gives a table.

    Attributes
    ----------
    axes, runs
        The values of each swept setting, and the number of runs at each point.
    cases
        The `Settings` of each point. The last axis varies fastest.

    Examples
    --------
    >>> net = qubosa.load_network("helsinki-blocks")
    >>> study = qubosa.sweep(net, 1380411608, 25345665, {"penalty": [10, 500]}, runs=5)
    >>> len(study.table(trials=True))
    10
    >>> figure = study.plot("tts")
    """

    def __init__(
        self, problem: Problem, settings: Settings, axes: Axes, runs: int, time_limit: float
    ) -> None:
        if not isinstance(axes, Mapping) or not 1 <= len(axes) <= 2:
            raise SettingError(
                "A sweep varies one or two settings. "
                'Give them as a dict, such as {"t0": [10, 100]}.'
            )
        self.axes = {name: _checked_values(name, values) for name, values in axes.items()}
        self.runs = whole_number("The number of runs", runs, least=1, most=10**9)
        time_limit = positive_number("The time limit", time_limit)

        def cases(points: Iterable[tuple[Any, ...]]) -> list[Settings]:
            return [
                given_settings(settings, dict(zip(self.axes, point, strict=True)))
                for point in points
            ]

        # Estimated from a sample, so that a huge grid is refused before it is built.
        columns = list(self.axes.values())
        trials = self.runs * math.prod(map(len, columns))
        refuse_oversized(problem, cases(_sample_points(columns)), trials, time_limit)
        super().__init__(problem, cases(product(*columns)))

    def _values_used(self, case: int) -> dict[str, object]:
        values, schedule = super()._values_used(case), self.cases[case].schedule
        if "schedule" in self.axes:
            values["schedule"] = describe_value("schedule", schedule or GEOMETRIC)
        return values

    def table(self, *, trials: bool = False) -> "pd.DataFrame":
        """Return a pandas table with a row for each point, or with `trials` for each run."""
        import pandas as pd

        return pd.DataFrame(self.trial_rows() if trials else self.rows())

    def plot(self, measure: str = "success") -> "Figure":
        """Return a plotly curve or heat map of "success", "validity", "gap", "tts" or "cost".

        A problem with no reference has only validity and cost, and shows the cost for the others.
        """
        return presenter().plot_sweep(self, measure)


def _checked_values(name: str, values: Any) -> list[Any]:
    if isinstance(values, str) or not np.iterable(values):
        raise SettingError(f"The values of {name} must be a list, not {values!r}.")
    if name == "seed":
        raise SettingError("Each point is run with many seeds, so the seed cannot be an axis.")
    listed = list(islice(values, MOST_POINTS + 1))
    if not 1 <= len(listed) <= MOST_POINTS:
        raise SettingError(f"A sweep takes from 1 to {MOST_POINTS:,} values of {name}.")
    return [value_of(given_settings(None, {name: value}), name) for value in listed]


def value_of(settings: Settings, name: str) -> Any:
    return (vars(settings) | dict(settings.parameters)).get(name)


def title_of(name: str) -> str:
    return TITLES.get(name, name.capitalize())


def describe_value(name: str, value: Any, unit: str = "", digits: int = 3) -> str:
    if value is None:
        return "none" if name in ("restarts", "reheats") else "automatic"
    if name == "alpha":
        return format_cooling_rate(value)
    if isinstance(value, float):
        return format_cost(value, unit * (name in ("t0", "penalty", "t_min")), digits)
    if isinstance(value, tuple) or callable(value):
        return getattr(value, "__name__", OWN_SCHEDULE).replace("<lambda>", OWN_SCHEDULE)
    return f"{value:,}" if type(value) is int else str(value)


def _sample_points(columns: list[list[float]]) -> Iterable[tuple[float, ...]]:
    """Return a small grid whole, and of a large one points among which every value occurs."""
    if math.prod(map(len, columns)) <= MOST_POINTS:
        return product(*columns)
    draw = random.Random(0)
    filled = (list(islice(cycle(values), MOST_POINTS)) for values in columns)
    return zip(*(draw.sample(values, MOST_POINTS) for values in filled), strict=True)


def sweep(
    network: Network,
    source: NodeId,
    target: NodeId,
    axes: Axes,
    *,
    runs: int = 20,
    settings: Settings | None = None,
    executor: Executor | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    **values: Any,
) -> Sweep:
    """Repeat a run at every point of a grid of settings, and measure how often it succeeds.

    Parameters
    ----------
    network
        A network from `load_network`.
    source, target
        The ids of the nodes where the route starts and ends.
    axes
        One or two settings, such as "t0", "schedule" or "method", each with its values.
    runs
        How many runs each point gets. Run i has the seed `settings.seed + i`.
    settings
        The method, the first seed and all that is not swept.
    executor
        Any `concurrent.futures.Executor`, such as a Dask client's `get_executor()`. The outcomes
        do not depend on it. The default is a thread a core.
    time_limit
        A sweep whose estimated compute time, in seconds, is longer than this is refused.
    values
        Keywords as in `solve`, such as `method="flip"`. They overrule `settings`.

    Returns
    -------
    Sweep
        The measurements, with `table()` and `plot()`.

    Examples
    --------
    >>> net = qubosa.load_network("helsinki-blocks")
    >>> study = qubosa.sweep(net, 1380411608, 25345665, {"penalty": [10, 500]}, runs=5)
    >>> study.table()["p_success"].tolist()
    [0.0, 1.0]
    """
    return RouteProblem(network, source, target).sweep(
        axes, runs=runs, settings=settings, executor=executor, time_limit=time_limit, **values
    )


def suggested_range(problem: Problem, settings: Settings, parameter: str) -> tuple[float, float]:
    """Return the ends of a range in which this parameter's effect shows."""
    if one_of("A swept parameter", parameter, PARAMETERS) == "t0":
        return _t0_range(problem, settings)
    if parameter == "penalty":
        return problem.penalty_range()
    # The sweep replaces this parameter's value, so one that was set by hand has no say.
    blank: dict[str, Any] = {parameter: None}
    settings = replace(settings, **blank)
    plan = problem.plan(settings)
    schedule, steps = plan.schedule, plan.schedule.steps
    if plan.method.proves:
        to_the_proof = measure_pace(problem, replace(settings, max_steps=None)).settled_at
        steps = int(min(to_the_proof, schedule.max_steps))
    if parameter == "max_steps":
        fewest = steps // (100 if plan.method.proves else 3000)
        return max(1, fewest), min(max(10, 3 * steps), MAX_STEPS)
    end = min(max(schedule.final_temperature, 1e-9 * schedule.t0), plan.cold_below, schedule.t0 / 2)
    fastest, slowest = max(10, steps // 3000), max(100, (30 if plan.method.proves else 3) * steps)
    return cooling_rate(schedule.t0, end, fastest), cooling_rate(schedule.t0, end, slowest)


def suggested_choices(problem: Problem, settings: Settings, name: str) -> list[Any]:
    """Return all values of a setting that is no number."""
    plan = problem.plan(settings)
    choices = {
        "schedule": list(SHAPES),
        "moves": offered(plan.method, "moves"),
        "start": offered(plan.method, "starts"),
        "method": list(able_methods(plan.model)),
        "formulation": usable_formulations(plan.method, plan.model),
    }
    if not choices.get(name):
        raise SettingError(f"There are no usual values of {name} here. List those that you want.")
    return choices[name]


def _t0_range(problem: Problem, settings: Settings) -> tuple[float, float]:
    """Run from a quench to far hotter than the method needs."""
    plan = problem.plan(replace(settings, t0=None, t_min=None))
    low = max(plan.cold_below / 100, 2 * (settings.t_min or 0))
    high = max(1e6 * low, 10 * plan.schedule.t0)
    return min(low, LARGEST_NUMBER), min(high, LARGEST_NUMBER)


def spaced_values(parameter: str, low: float, high: float, count: int) -> list[float]:
    """Return values evenly spaced in the logarithm; for α, in that of its distance from 1."""
    low, high = _checked_values(parameter, (low, high))
    if not all(isinstance(end, int | float) and end > 0 for end in (low, high)):
        raise SettingError(f"A range of {parameter} must lie above zero. List its values instead.")
    count = whole_number("The number of points", count, least=1, most=MOST_POINTS)
    if parameter == "alpha":
        spaced = 1 - np.geomspace(1 - low, 1 - high, count)
    else:
        spaced = np.geomspace(float(low), float(high), count)
    # Rounding may step outside the ends, and so outside what the parameter allows.
    values = spaced.clip(min(low, high), max(low, high)).tolist()
    return list(dict.fromkeys(map(round, values) if isinstance(low, int) else values))
