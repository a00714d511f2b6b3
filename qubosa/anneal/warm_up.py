"""Compile a method's kernels, or load them from the cache, before anything is timed."""

from collections.abc import Callable
from functools import cache
from itertools import product
from typing import Any
from weakref import WeakSet

from qubosa.anneal.method import step_of
from qubosa.anneal.methods import REGISTRY, usable_formulations
from qubosa.anneal.plan import Plan, plan_run
from qubosa.anneal.settings import Settings
from qubosa.network.builder import Segment, StreetsBuilder
from qubosa.network.model import Network
from qubosa.qubo.formulations import FORMULATIONS
from qubosa.qubo.model import Model, build_qubo
from qubosa.qubo.own.formulas import read_formulas
from qubosa.qubo.own.model import OwnQubo
from qubosa.qubo.tour import build_tour_qubo

_SMALL_MODELS: dict[str, Callable[[], Model]] = {
    "route": lambda: build_qubo(_square(), 0, 2),
    "tour": lambda: build_tour_qubo(_square(), range(4)),
    "qubo": lambda: OwnQubo(read_formulas([[1, -3], [0, 1]], {(0, 1): 1}), 1.0),
}
_compiled_steps: WeakSet[Any] = WeakSet()


def warm_up_for(plan: Plan[Any]) -> None:
    warm_up(plan.method.name, plan.model.kind)
    if hasattr(step := step_of(plan.method), "py_func") and step not in _compiled_steps:
        plan.method.engine(plan.model, plan.schedule, 0, plan.start)
        _compiled_steps.add(step)


@cache
def warm_up(name: str, kind: str = "route") -> None:
    """Run a method once on a small problem, unless it is a user's own and so needs no compiler."""
    if name not in REGISTRY[kind].built_in:
        return
    method, model = REGISTRY[kind][name], _SMALL_MODELS[kind]()
    ours = {*FORMULATIONS.built_in, kind}.intersection(usable_formulations(method, model))
    for formulation, start, moves in product(ours, method.starts or [None], method.moves or [None]):
        choices: dict[str, Any] = {"formulation": formulation, "start": start, "moves": moves}
        plan = plan_run(model, Settings(name, alpha=1e-9, max_steps=100, **choices))
        engine = plan.method.engine(plan.model, plan.schedule, 0, plan.start)
        engine.advance(plan.last_step)
        plan.model.decode(engine.best_state())


@cache
def warm_up_models() -> None:
    """Build, write out and decode a QUBO of each formulation."""
    for formulation in FORMULATIONS.built_in:
        model = build_qubo(_square(), 0, 2, formulation=formulation)
        model.decode(model.encode([0, 1, 2]))
        _ = model.matrix


def warm_up_all() -> None:
    """Get ready every kernel that the app uses."""
    warm_up_models()
    for kind, methods in REGISTRY.items():
        for name in list(methods):
            warm_up(name, kind)


def _square() -> Network:
    builder = StreetsBuilder("a square")
    for node, point in enumerate([(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)]):
        builder.add_node(node, point)
        builder.add_segment(Segment(node, (node + 1) % 4))
    return Network(builder.build(geographic=False))
