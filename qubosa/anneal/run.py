"""One resumable run for every method, and `solve` for those who want only its end."""

from collections.abc import Iterable, Iterator
from typing import Any, cast

import numpy as np

from qubosa.anneal.engine import Engine, Progress, new_progress
from qubosa.anneal.plan import Plan, plan_run
from qubosa.anneal.restarts import RestartsEngine
from qubosa.anneal.result import AnyResult, Result, Tour, result_type
from qubosa.anneal.settings import Settings, given_settings
from qubosa.anneal.warm_up import warm_up_for
from qubosa.arrays import Bits
from qubosa.clock import compute_clock
from qubosa.network.model import Network
from qubosa.network.streets import NodeId
from qubosa.progress import follow
from qubosa.qubo.model import build_qubo
from qubosa.qubo.tour import build_tour_qubo

# A kernel cannot be interrupted, so Ctrl-C gets its chance after this many steps.
LONGEST_CHUNK = 2_000_000
PYTHON_CHUNK = 20_000
# A zero of its own, so that `seed=0` can overrule the seed of `settings`.
_UNSET_SEED: int = type("Zero", (int,), {})()


class Run:
    """Advances in chunks of any size; the same plan always passes through the same states."""

    def __init__(self, plan: Plan[Any]) -> None:
        warm_up_for(plan)
        began = compute_clock()
        self.plan = plan
        self._last_step = plan.last_step
        self.engine = _engine(plan) if self._last_step else _AlreadyThere(plan)
        # The step at which the kernel needs further stages of the schedule.
        self._stages_end = 0 if plan.schedule.staged and plan.schedule.hottest else -1
        self.seconds = compute_clock() - began

    @property
    def progress(self) -> Progress:
        return self.engine.progress[0]

    @property
    def step(self) -> int:
        return int(self.progress["step"])

    @property
    def done(self) -> bool:
        return self.step >= self._last_step or bool(self.progress["settled"])

    def advance(self, steps: int) -> None:
        """Take up to `steps` more steps."""
        if not self.done:
            began = compute_clock()
            last = min(self.step + max(0, steps), self._last_step)
            while self.step < last and not self.done:
                if self.step == self._stages_end:
                    self._hand_over_stages()
                self.engine.advance(min(last, self._stages_end) if self._stages_end > 0 else last)
            self.seconds += compute_clock() - began

    def _hand_over_stages(self) -> None:
        progress, schedule = self.progress, self.plan.schedule
        if self.step >= schedule.steps:  # a method that proves goes on by itself
            self._stages_end = -1
            return
        temperatures, progress["stage_steps"], self._stages_end = schedule.stages(self.step)
        progress["stages"][: len(temperatures)] = temperatures
        progress["next_stage"], progress["stage"] = self.step, 0

    def finish(self) -> AnyResult:
        follow(self._chunks(), "Annealing")
        return self.result()

    def _chunks(self) -> Iterator[float]:
        # Even a method in plain Python then moves the progress bar a few times a second.
        steps = LONGEST_CHUNK if self.plan.built_in else PYTHON_CHUNK
        while not self.done:
            self.advance(steps)
            yield 1.0 if self.done else self.step / self._last_step

    def result(self) -> AnyResult:
        """Return the best state so far, with its energy worked out again from its bits."""
        state = self.engine.best_state()
        decoded = self.plan.model.decode(state)
        return result_type(self.plan)(
            plan=self.plan,
            state=state,
            decoded=decoded,
            steps=self.step,
            best_step=int(self.progress["best_step"]),
            final_temperature=float(self.progress["temperature"]),
            seconds=self.seconds,
            finished=self.done,
            lower_bound=self.engine.lower_bound(),
            proven=bool(self.progress["settled"]) and decoded.valid,
            final_state=self.engine.current_state(),
            move_counts=self.engine.move_counts(),
        )


def _engine(plan: Plan[Any]) -> Engine:
    def begin(seed: int) -> Engine:
        return plan.method.engine(plan.model, plan.schedule, seed, plan.start)

    if plan.restarts:
        return RestartsEngine(begin, plan.restarts, plan.last_step, plan.seed)
    return begin(plan.seed)


class _AlreadyThere(Engine):
    """The source is the target: every bit off is the route of length 0."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self.progress = new_progress(plan.schedule.t0, 0.0)
        self.progress["settled"] = plan.method.proves

    def advance(self, last_step: int) -> None:
        return

    def current_state(self) -> Bits:
        return np.zeros(self._plan.model.size, np.int8)

    best_state = current_state

    def lower_bound(self) -> float | None:
        return 0.0 if self._plan.method.proves else None


def _overruled(
    settings: Settings | None, chosen: Settings, seed: int, more: dict[str, Any]
) -> Settings:
    given = {name: value for name, value in vars(chosen).items() if value is not None} | more
    del given["seed"], given["parameters"]
    return given_settings(settings, given | ({} if seed is _UNSET_SEED else {"seed": seed}))


def solve(
    network: Network,
    source: NodeId,
    target: NodeId,
    method: str | None = None,
    seed: int = _UNSET_SEED,
    *,
    t0: float | None = None,
    alpha: float | None = None,
    penalty: float | None = None,
    max_steps: int | None = None,
    t_min: float | None = None,
    start: str | None = None,
    formulation: str | None = None,
    moves: str | None = None,
    settings: Settings | None = None,
    **values: Any,
) -> Result:
    """Anneal the shortest-path QUBO once.

    A setting that is left as None is chosen automatically, and the result reports its value.

    Parameters
    ----------
    network
        A network from `load_network`.
    source, target
        The ids of the nodes where the route starts and ends.
    method
        "paper" is the paper's Algorithm 1 with its published values, and "flip" makes the same
        single flips with values fitted to the problem. "block" is annealing with larger moves.
        "route" is a population search, and "multiplier" is an exact auction algorithm. The default
        is "route", or "multiplier" on a directed network.
    seed
        The same seed and settings give the same run.
    t0, alpha, t_min, max_steps
        The temperature starts at `t0` and is multiplied by `alpha` at every step, until it falls
        to `t_min` or `max_steps` steps are taken. "multiplier" goes on past `t_min` to its proof.
    penalty
        λ, the cost of a broken constraint. The shortest route has the lowest energy when λ is
        over half its cost.
    start
        For "flip", "paper" and "block": "route" (a random valid one) or "bits" (random ones).
    formulation
        For "flip": "degree" (the paper's), "flow" or "cycle". See `build_qubo`.
    moves
        For "block": "streets", "blocks" or "detours" (the default), each with those before it.
    settings
        Any of the above in one object, such as `result.settings`. An argument overrules it.
    values
        Any further keyword of `Settings`, such as `schedule` or `restarts`.

    Returns
    -------
    Result
        The best state and the final one, never repaired.

    Examples
    --------
    >>> net = qubosa.load_network("helsinki-blocks")
    >>> result = qubosa.solve(net, 1380411608, 25345665, method="block", seed=1)
    >>> result.valid, round(result.cost)
    (True, 395)
    """
    chosen = Settings(method, t0, alpha, penalty, max_steps, t_min, 0, start, formulation, moves)
    settings = _overruled(settings, chosen, seed, values)
    return Run(plan_run(build_qubo(network, source, target), settings)).finish()


def solve_tour(
    network: Network,
    stops: Iterable[NodeId],
    seed: int = _UNSET_SEED,
    *,
    method: str | None = None,
    t0: float | None = None,
    alpha: float | None = None,
    penalty: float | None = None,
    max_steps: int | None = None,
    t_min: float | None = None,
    settings: Settings | None = None,
    **values: Any,
) -> Tour:
    """Anneal the QUBO of a tour through many stops. This is our extension of the paper.

    Parameters
    ----------
    network
        A network from `load_network`.
    stops
        The ids of 3 to 2,000 nodes, or what `read_stops` returns. The tour begins and ends at the
        first. Stops on one node are visited together.
    method
        "tour" (the default) reorders stretches of the tour. "flip" makes the paper's single flips
        on the same QUBO, for up to 100 stops.
    seed, t0, alpha, t_min, max_steps, settings, values
        As in `solve`.
    penalty
        λ. Skipping a stop costs 2λ. The automatic value is just above the longest leg.

    Returns
    -------
    Tour
        The best state and the final one, never repaired.

    Examples
    --------
    >>> net = qubosa.load_network("helsinki")
    >>> tour = qubosa.solve_tour(net, qubosa.random_stops(net, 20))
    >>> tour.valid, len(tour.order), tour.nodes[0] == tour.nodes[-1]
    (True, 20, True)
    """
    chosen = Settings(method, t0, alpha, penalty, max_steps, t_min)
    settings = _overruled(settings, chosen, seed, values)
    return cast(Tour, Run(plan_run(build_tour_qubo(network, stops), settings)).finish())
