"""The four methods: what each can do, and how each fills in a schedule."""

from collections.abc import Callable
from dataclasses import dataclass

from qubosa.anneal.engine import Engine
from qubosa.anneal.flip import FlipEngine, flip_habit, paper_schedule
from qubosa.anneal.multiplier import MultiplierEngine, multiplier_habit, multiplier_step_limit
from qubosa.anneal.route import RouteEngine, route_habit
from qubosa.anneal.schedule import Schedule, fill_schedule
from qubosa.anneal.settings import Settings
from qubosa.qubo.model import Qubo


@dataclass(frozen=True)
class Method:
    name: str
    summary: str
    from_paper: bool
    # The first of each is the default.
    formulations: tuple[str, ...]
    starts: tuple[str, ...]
    schedule: Callable[[Qubo, Settings], Schedule]
    engine: Callable[[Qubo, Schedule, int, str], Engine]
    # A method that proves its route goes on at T = 0 after T_min, until it has the proof.
    proves: bool = False

    @property
    def label(self) -> str:
        return f"{self.name} ({'as published' if self.from_paper else 'our extension'})"

    @property
    def single_flips(self) -> bool:
        """Whether it wanders through all states, where broken constraints are the barriers."""
        return self.engine is FlipEngine


def _published_schedule(model: Qubo, chosen: Settings) -> Schedule:
    table = paper_schedule(model.network.node_count)
    return Schedule(
        chosen.t0 or table.t0,
        chosen.alpha or table.alpha,
        chosen.t_min or table.t_min,
        chosen.max_steps or table.max_steps,
    )


def _flip_schedule(model: Qubo, chosen: Settings) -> Schedule:
    return fill_schedule(flip_habit(model), chosen.t0, chosen.alpha, chosen.t_min, chosen.max_steps)


def _route_schedule(model: Qubo, chosen: Settings) -> Schedule:
    return fill_schedule(
        route_habit(model), chosen.t0, chosen.alpha, chosen.t_min, chosen.max_steps
    )


def _multiplier_schedule(model: Qubo, chosen: Settings) -> Schedule:
    warm = fill_schedule(multiplier_habit(model), chosen.t0, chosen.alpha, chosen.t_min, None)
    limit = chosen.max_steps or multiplier_step_limit(model, warm.cooling_steps)
    return Schedule(warm.t0, warm.alpha, warm.t_min, limit)


METHODS = {
    method.name: method
    for method in (
        Method(
            "route",
            "Moves whole stretches of a route at once, on the paper's QUBO.",
            from_paper=False,
            formulations=("degree",),
            starts=("route",),
            schedule=_route_schedule,
            engine=RouteEngine,
        ),
        Method(
            "multiplier",
            "Learns a price for each node, and stops when it has proven its route shortest.",
            from_paper=False,
            formulations=("flow",),
            starts=(),
            schedule=_multiplier_schedule,
            engine=MultiplierEngine,
            proves=True,
        ),
        Method(
            "flip",
            "The paper's single flips, with T0, α and λ fitted to the problem.",
            from_paper=False,
            formulations=("degree", "flow"),
            starts=("bits", "route"),
            schedule=_flip_schedule,
            engine=FlipEngine,
        ),
        Method(
            "paper",
            "Algorithm 1 with the values of Table 2: one random bit flips at each step.",
            from_paper=True,
            formulations=("degree",),
            starts=("route", "bits"),
            schedule=_published_schedule,
            engine=FlipEngine,
        ),
    )
}
