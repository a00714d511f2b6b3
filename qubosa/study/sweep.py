"""Sweeps of one or two of T0, α, λ and the step limit."""

import math
from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from itertools import product

import numpy as np

from qubosa.anneal.schedule import PATIENCE, cooling_rate
from qubosa.anneal.settings import Settings
from qubosa.checks import one_of, positive_number, whole_number
from qubosa.errors import SettingError
from qubosa.network.model import Network
from qubosa.network.streets import NodeId
from qubosa.qubo.penalty import paper_penalty
from qubosa.study.experiment import Experiment, refuse_oversized
from qubosa.study.problem import Problem

PARAMETERS = {"t0": "T0", "alpha": "α", "penalty": "λ", "max_steps": "Step limit"}
MOST_POINTS = 1000
DEFAULT_TIME_LIMIT = 3600.0

Axes = Mapping[str, Sequence[float]]


class Sweep(Experiment):
    """An experiment whose cases are a grid. The last axis varies fastest."""

    def __init__(
        self, problem: Problem, settings: Settings, axes: Axes, runs: int, time_limit: float
    ) -> None:
        if not 1 <= len(axes) <= 2:
            raise SettingError(f"A sweep varies one or two of {', '.join(PARAMETERS)}.")
        self.axes = {
            one_of("A swept parameter", name, PARAMETERS): list(axes[name]) for name in axes
        }
        for name, values in self.axes.items():
            whole_number(f"The number of {name} values", len(values), least=1, most=MOST_POINTS)
        self.runs = whole_number("The number of runs", runs, least=1, most=10**9)

        def cases(axes: Axes) -> list[Settings]:
            return [
                replace(settings, **dict(zip(axes, point, strict=True)))  # type: ignore[arg-type]
                for point in product(*axes.values())
            ]

        # Estimated from a coarse grid, so that a huge one is refused before it is built.
        coarse = {
            name: values[:: math.ceil(len(values) / 12)] for name, values in self.axes.items()
        }
        trials = self.runs * math.prod(map(len, self.axes.values()))
        refuse_oversized(
            problem, cases(coarse), trials, positive_number("The time limit", time_limit)
        )
        super().__init__(problem, cases(self.axes))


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
) -> Sweep:
    """Run every point of a grid `runs` times. `rows()` of the result is its table.

    Parameters
    ----------
    axes
        One or two of "t0", "alpha", "penalty" and "max_steps", each with its values.
    settings
        The method, the first seed and all that is not swept.
    executor
        Any `concurrent.futures.Executor`, such as a Dask client's `get_executor()`. The outcomes
        do not depend on it. The default is a thread a core.
    time_limit
        A sweep whose estimated compute time, in seconds, is longer than this is refused.
    """
    study = Sweep(Problem(network, source, target), settings or Settings(), axes, runs, time_limit)
    study.fill_in_parallel(study.runs, executor)
    return study


def suggested_range(problem: Problem, settings: Settings, parameter: str) -> tuple[float, float]:
    """Return the ends of a range in which this parameter's effect shows."""
    plan = problem.plan(settings)
    schedule = plan.schedule
    if parameter == "penalty":
        optimum = problem.optimum or problem.network.typical_cost
        return optimum / 8, max(2 * paper_penalty(problem.network), 8 * optimum)
    if parameter == "t0":
        return max(schedule.t0 / 100, 2 * (settings.t_min or 0)), schedule.t0 * 1000
    if parameter == "max_steps":
        return max(1, schedule.steps // 3000), min(3 * schedule.steps, plan.last_step * PATIENCE)
    end = max(schedule.final_temperature, 1e-9 * schedule.t0)
    fastest, slowest = max(10, schedule.steps // 3000), max(100, 3 * schedule.steps)
    return cooling_rate(schedule.t0, end, fastest), cooling_rate(schedule.t0, end, slowest)


def spaced_values(parameter: str, low: float, high: float, count: int) -> list[float]:
    """Return values evenly spaced in the logarithm; for α, in that of its distance from 1."""
    for value in (low, high):
        Settings(**{one_of("A swept parameter", parameter, PARAMETERS): value})  # type: ignore[arg-type]
    count = whole_number("The number of points", count, least=1, most=MOST_POINTS)
    if parameter == "alpha":
        return (1 - np.geomspace(1 - low, 1 - high, count)).tolist()
    values = np.geomspace(low, high, count).tolist()
    return list(dict.fromkeys(map(round, values))) if parameter == "max_steps" else values
