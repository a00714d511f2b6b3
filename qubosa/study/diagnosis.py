"""Why a run fell short, and the change of settings that answers it."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any, Literal, NamedTuple

from qubosa.anneal.methods import method_to_watch
from qubosa.anneal.plan import Plan
from qubosa.anneal.result import Result
from qubosa.anneal.schedule import MAX_STEPS
from qubosa.anneal.settings import Settings
from qubosa.formatting import format_cost, format_count
from qubosa.study.problem import Problem

# A value that is this many times off its automatic one is a suspect.
FAR_OFF = 3
# An unlucky run is advised to take this many times the steps.
MORE_PATIENCE = 4
COOLING = ("alpha", "max_steps", "t_min")

Cause = Literal["none", "lucky start", "stopped", "penalty", "cold", "hot", "hasty", "frozen"]


class Remedy(NamedTuple):
    """Advice that can be followed with one click."""

    label: str
    # New values for fields of Settings. None makes one automatic.
    changes: dict[str, Any]

    def apply(self, settings: Settings) -> Settings:
        return replace(settings, **self.changes)


class Diagnosis(NamedTuple):
    cause: Cause
    explanation: str
    advice: str
    remedy: Remedy | None = None


class _Fault(NamedTuple):
    cause: Cause
    explanation: str
    advice: str
    symbol: str
    fields: tuple[str, ...]


def diagnose(problem: Problem, result: Result) -> Diagnosis:
    """Name every setting that is at fault, since mending only one of two would change nothing."""
    plan, method = result.plan, result.plan.method
    name = method.fitted_version or method.name
    usual = problem.plan(Settings(name, formulation=plan.model.formulation))
    faults = list(_faults(problem, result, usual))
    if not result.finished and not (faults and faults[0].cause == "penalty"):
        stopped = f"You stopped the run after {result.steps:,} steps."
        return Diagnosis("stopped", stopped, "Let it run to its end.")

    cause = faults[0].cause if faults else "frozen"
    explanation = " ".join(fault.explanation for fault in faults) or _why_frozen(plan)
    wrong_model = cause == "penalty"
    if not method.within_reach(plan.model) and (not faults or method.single_flips):
        better = method_to_watch(problem.network)[0]
        who = "single flips on this QUBO" if method.single_flips else f"the {method.name} method"
        advice = f"This map is too large for {who}. Use the {better} method."
        if wrong_model:
            advice = f"{faults[0].advice} {advice}"
        return Diagnosis(cause, explanation, advice, _switch(better))
    if method.fitted_version and not wrong_model:
        advice = f"The {name} method makes the same flips, with values that fit this problem."
        return Diagnosis(cause, explanation, advice, _switch(name))
    if not faults:
        return Diagnosis(
            cause, explanation, "Try a slower cooling, or another seed.", _slower(plan)
        )
    symbols = " and ".join(dict.fromkeys(fault.symbol for fault in faults))
    changes = dict.fromkeys(field for fault in faults for field in fault.fields)
    remedy = (
        _switch(name) if method.fitted_version else Remedy(f"Make {symbols} automatic", changes)
    )
    return Diagnosis(cause, explanation, " ".join(fault.advice for fault in faults), remedy)


def _slower(plan: Plan) -> Remedy:
    steps = min(MORE_PATIENCE * plan.schedule.steps, MAX_STEPS)
    return Remedy(f"Cool {MORE_PATIENCE} times more slowly", {"alpha": None, "max_steps": steps})


def _switch(method: str) -> Remedy:
    blank = dict.fromkeys(("t0", "penalty", "start", "formulation", *COOLING))
    return Remedy(f"Use {method}", blank | {"method": method})


def _faults(problem: Problem, result: Result, usual: Plan) -> Iterator[_Fault]:
    plan, method, schedule = result.plan, result.plan.method, result.plan.schedule
    amount = partial(format_cost, unit=problem.network.unit, digits=3)
    penalty, usual_penalty = result.penalty, usual.model.penalty
    if penalty and 2 * penalty <= problem.optimum:
        yield _Fault(
            "penalty",
            f"λ is too small, so the model itself is wrong: taking no route costs 2λ = "
            f"{amount(2 * penalty)}, which beats the shortest ({amount(problem.optimum)}).",
            f"Raise λ above {amount(problem.optimum / 2)}, half the shortest route.",
            "λ",
            ("penalty",),
        )
    elif result.decoded.kind == "broken" and FAR_OFF * penalty < usual_penalty:
        yield _Fault(
            "penalty",
            "λ is so small that the heat kept breaking the route, until it was too cold to mend.",
            f"Raise λ towards {amount(usual_penalty)}.",
            "λ",
            ("penalty",),
        )
    elif method.single_flips and penalty > FAR_OFF * usual_penalty and not plan.never_cools:
        yield _Fault("frozen", _why_frozen(plan), "Lower λ.", "λ", ("penalty", "t0"))

    # Some methods scale their own T0 with λ, and a run is judged against that.
    usual_t0 = usual.method.cooling(plan.model).t0
    broken = result.decoded.kind == "broken"
    stuck = "the loose ends never met" if broken else "it stayed in the nearest dip of the energy"
    if method.needs_heat and FAR_OFF * schedule.t0 < usual_t0:
        yield _Fault(
            "cold",
            f"T0 is too low: at {amount(schedule.t0)} uphill moves are so rare that {stuck}.",
            f"Raise T0 towards {amount(usual_t0)}.",
            "T0",
            ("t0", "t_min"),
        )

    cooling = ("t0", *COOLING) if schedule.t0 > FAR_OFF * usual_t0 else COOLING
    too_steep = 1 - schedule.alpha > FAR_OFF * (1 - usual.schedule.alpha)
    steps = format_count(plan.last_step, "step")
    if plan.never_cools:
        yield _Fault(
            "hot",
            f"The run ended hot: T was still {amount(schedule.final_temperature)}, and "
            f"nothing settles above about {amount(plan.cold_below)}.",
            "Lower T0 or α, or allow more steps.",
            "the cooling",
            cooling,
        )
    elif method.proves and result.steps >= schedule.max_steps:
        yield _Fault(
            "hasty",
            "The step limit came before the proof.",
            "Raise the step limit.",
            "the step limit",
            cooling,
        )
    elif not method.proves and (too_steep or FAR_OFF * plan.last_step < usual.last_step):
        yield _Fault(
            "hasty",
            f"It cooled too fast: it froze within {steps}."
            if method.needs_heat
            else f"The search was too short: it ended after {steps}.",
            "Move α closer to 1.",
            "α",
            cooling,
        )


def _why_frozen(plan: Plan) -> str:
    if plan.method.single_flips and plan.model.penalty:
        barrier = format_cost(2 * plan.model.penalty, plan.model.network.unit, 3)
        return (
            "The model is right, but the search froze: to change route, single flips must first "
            f"pay 2λ = {barrier}."
        )
    return "The settings are sound, but this run froze before it had found the lowest energy."
