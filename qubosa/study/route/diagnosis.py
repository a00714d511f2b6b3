"""Why a route fell short, and the change of settings that answers it."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from qubosa.anneal.methods import method_to_watch
from qubosa.anneal.methods.block.minimum import is_local_minimum
from qubosa.anneal.plan import Plan
from qubosa.anneal.result import Result
from qubosa.anneal.settings import Settings
from qubosa.formatting import format_cost, format_share
from qubosa.qubo.cycle import Cycle
from qubosa.qubo.formulations import FORMULATIONS
from qubosa.qubo.model import Qubo
from qubosa.study.diagnosis import (
    COOLING,
    FAR_OFF,
    Diagnosis,
    Fault,
    Remedy,
    blame,
    cooling_faults,
    knows_cooling,
    needs_patience,
    stopped_early,
)
from qubosa.study.verdict import TIE

if TYPE_CHECKING:
    from qubosa.study.route.problem import RouteProblem

# On street maps, under half of this share of the edges lie on more than two blocks.
MOST_OVERLAP = 0.15


def pays_two_penalties(model: Qubo) -> bool:
    """Whether a cut route is known to cost 2λ. A user's own formulation may differ."""
    return bool(model.penalty) and model.formulation in FORMULATIONS.built_in


def local_minimum(problem: "RouteProblem", result: Result) -> str:
    """Say so if a run with block moves but no detours is caught, which is checked move by move."""
    if result.plan.moves != "blocks" or not result.valid:
        return ""
    caught = partial(is_local_minimum, result.model, bypasses=result.plan.start == "route")
    if problem.gap(result.cost) and caught(result.state):
        return "This route is a local minimum: no single block move shortens it."
    if (
        result.final.valid
        and (gap := problem.gap(result.final.cost))
        and caught(result.final_state)
    ):
        ended = f"The run ended on a route {format_share(gap)} too long"
        return f"{ended}, a local minimum: no single block move shortens it."
    return ""


def diagnose(problem: "RouteProblem", result: Result) -> Diagnosis:
    """Name every setting that is at fault, since mending only one of two would change nothing."""
    plan, method = result.plan, result.plan.method
    blank = Settings(method.fitted_version or method.name, formulation=plan.model.formulation)
    usual = problem.plan(
        replace(blank, start=plan.start, moves=plan.moves) if plan.moves else blank
    )
    faults = list(_penalty_faults(problem, result, usual))
    wrong_model = bool(faults) and faults[0].cause == "penalty"
    if not wrong_model and not result.valid and result.energy < problem.optimum * (1 - TIE):
        wrong = (
            "The QUBO is at fault: this state has a lower energy than the shortest route's cost."
        )
        return Diagnosis("penalty", wrong, "Raise λ, or check the formulation.")
    if not result.finished and not wrong_model:
        return stopped_early(result)
    if knows_cooling(method):
        broken = result.decoded.kind == "broken"
        stuck = "the broken nodes never met" if broken else "it stayed near its start"
        # Some methods scale their own T0 with λ, and a run is judged against that.
        faults += cooling_faults(result, usual, usual.method.cooling(plan.model).t0, stuck)
    stuck = local_minimum(problem, result)
    found = blame(faults, stuck) if faults else _bad_luck(plan, stuck)
    if not faults and (limit := _limit_of_moves(problem, plan)):
        return limit
    if not method.within_reach(plan.model) and (not faults or method.single_flips):
        better = method_to_watch(problem.network)[0]
        who = "single flips" if method.single_flips else f"the {method.name} method"
        advice = f"This map is too large for {who}. Use the {better} method."
        if wrong_model:
            advice = f"{faults[0].advice} {advice}"
        return found._replace(advice=advice, remedy=_switch(better))
    if fitted := method.fitted_version:
        advice = f"The {fitted} method makes the same flips, with values that fit."
        return found._replace(
            advice=found.advice if wrong_model else advice, remedy=_switch(fitted)
        )
    return found


def _bad_luck(plan: Plan, stuck: str) -> Diagnosis:
    explanation = "The run ended before it found the shortest route."
    if stuck:
        explanation = f"{stuck} It cooled before it could climb out."
    elif plan.method.single_flips and pays_two_penalties(plan.model):
        explanation = f"The search froze: to change the route, single flips must {_barrier(plan)}."
    return needs_patience(plan, explanation)


def _limit_of_moves(problem: "RouteProblem", plan: Plan) -> Diagnosis | None:
    """Say where no setting would help, because the moves do not suit the problem."""
    if plan.moves == "streets":
        explanation = f"To change a route or remove a loop, street moves must {_barrier(plan)}."
        blocks = Remedy("Add block moves", {"moves": "blocks"})
        return Diagnosis("frozen", explanation, "Add block moves.", blocks)
    if isinstance(cycle := plan.model.variables, Cycle) and cycle.overlap > MOST_OVERLAP:
        explanation = (
            "The cycle formulation needs a nearly planar map, on which streets seldom cross. Here "
            f"{cycle.overlap:.0%} of the edges lie on three or more blocks."
        )
        better = method_to_watch(problem.network)[0]
        return Diagnosis("frozen", explanation, f"Use the {better} method.", _switch(better))
    return None


def _barrier(plan: Plan) -> str:
    barrier = format_cost(2 * plan.model.penalty, plan.model.network.unit, 3)
    return f"first break it and pay 2λ = {barrier}"


def _switch(method: str) -> Remedy:
    blank = dict.fromkeys(("t0", "penalty", "start", "formulation", "moves", *COOLING))
    return Remedy(f"Use {method}", blank | {"method": method})


def _penalty_faults(problem: "RouteProblem", result: Result, usual: Plan) -> Iterator[Fault]:
    plan, penalty, usual_penalty = result.plan, result.penalty, usual.model.penalty
    amount = partial(format_cost, unit=problem.network.unit, digits=3)
    if not pays_two_penalties(plan.model):
        return
    if 2 * penalty <= problem.optimum:
        effect = (
            f"taking no route costs only 2λ = {amount(2 * penalty)}, so that is the lowest energy"
        )
        advice = f"Raise λ above {amount(problem.optimum / 2)}, half the shortest route."
        yield Fault("penalty", "λ is too small", effect, advice, "λ", ("penalty",))
    elif not knows_cooling(plan.method):
        return
    elif result.decoded.kind == "broken" and FAR_OFF * penalty < usual_penalty:
        effect = "the heat kept breaking the route, until it was too cold to mend"
        advice = f"Raise λ towards {amount(usual_penalty)}."
        yield Fault("penalty", "λ is too small", effect, advice, "λ", ("penalty",))
    elif plan.method.single_flips and penalty > FAR_OFF * usual_penalty and not plan.never_cools:
        effect = f"to change the route, single flips must {_barrier(plan)}"
        yield Fault("frozen", "λ is too large", effect, "Lower λ.", "λ", ("penalty", "t0"))
