"""Why a run fell short, and the change of settings that answers it."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any, Literal, NamedTuple

from qubosa.anneal.method import Method
from qubosa.anneal.plan import Plan
from qubosa.anneal.result import AnyResult
from qubosa.anneal.schedule import GEOMETRIC, MAX_STEPS
from qubosa.anneal.settings import Settings
from qubosa.formatting import format_cost, format_count

# A value that is this many times off its automatic one is a suspect.
FAR_OFF = 3
# An unlucky run is advised to take this many times the steps.
MORE_PATIENCE = 4
# Up to this α, someone has probably taken it from a book, which holds each T for many steps.
TEXTBOOK_ALPHA = 0.995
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


class Fault(NamedTuple):
    cause: Cause
    # What is wrong, and what that did to the run. Of several faults only the first part is told.
    wrong: str
    effect: str
    advice: str
    symbol: str
    fields: tuple[str, ...]
    # Where making `fields` automatic is not the remedy.
    remedy: Remedy | None = None


def knows_cooling(method: Method) -> bool:
    """Whether the method has said which cooling it needs. A user's own may not have."""
    return type(method).cooling is not Method.cooling


def blame(faults: list[Fault], stuck: str = "") -> Diagnosis:
    """Tell these faults in one diagnosis, whose remedy mends them all."""
    first = faults[0]
    explanation = " ".join(f"{fault.wrong}." for fault in faults)
    if len(faults) == 1:
        explanation = f"{first.wrong}: {first.effect}."
    explanation = f"{stuck} {explanation}".strip()
    symbols = " and ".join(dict.fromkeys(fault.symbol for fault in faults))
    changes = dict.fromkeys(field for fault in faults for field in fault.fields)
    advice = " ".join(fault.advice for fault in faults)
    remedy = Remedy(f"Make {symbols} automatic", changes)
    return Diagnosis(
        first.cause, explanation, advice, (len(faults) == 1 and first.remedy) or remedy
    )


def cooling_faults(
    result: AnyResult, usual: Plan[Any], usual_t0: float, stuck: str
) -> Iterator[Fault]:
    """Compare a run's cooling with the automatic one. `stuck` says what too little heat did."""
    plan, method, schedule = result.plan, result.plan.method, result.plan.schedule
    amount = partial(format_cost, unit=plan.model.unit, digits=3)
    if plan.restarts:
        effect = f"each of its {format_count(plan.restarts, 'descent')} could only go downhill"
        heat = Remedy("Use heat", {"restarts": None})
        yield Fault(
            "cold",
            "The run had no heat",
            effect,
            "Compare it with annealing.",
            "the heat",
            ("restarts",),
            heat,
        )
        return
    shaped = ("schedule",) * (schedule.shape != GEOMETRIC)
    if cold := method.needs_heat and FAR_OFF * schedule.hottest < usual_t0:
        effect = f"at {amount(schedule.hottest)}, uphill moves were so rare that {stuck}"
        advice, own = f"Raise T0 towards {amount(usual_t0)}.", not isinstance(schedule.shape, str)
        yield Fault("cold", "T0 is too low", effect, advice, "T0", ("t0", "t_min", *shaped * own))
    cooling = (*("t0",) * (schedule.t0 > FAR_OFF * usual_t0), *COOLING)
    if plan.never_cools:
        last, cold_enough = amount(schedule.final_temperature), amount(plan.cold_below)
        effect = f"T was still {last}, and must fall to about {cold_enough}"
        advice = "Let the schedule end colder." if shaped else "Lower T0 or α, or allow more steps."
        yield Fault("hot", "The run ended hot", effect, advice, "the cooling", (*cooling, *shaped))
    elif method.proves:
        if result.steps >= schedule.max_steps:
            wrong, effect = "The step limit is too low", "it came before the proof"
            yield Fault("hasty", wrong, effect, "Raise the step limit.", "the step limit", cooling)
    elif (not cold and FAR_OFF * plan.last_step < usual.last_step) or (
        not shaped
        and FAR_OFF * schedule.halving_steps * (schedule.reheats + 1) < usual.schedule.halving_steps
    ):
        yield _hasty(result, usual, cooling, alone=not cold)


def _hasty(result: AnyResult, usual: Plan[Any], fields: tuple[str, ...], *, alone: bool) -> Fault:
    plan, schedule = result.plan, result.plan.schedule
    wrong = "It cooled too fast" if plan.method.needs_heat else "The search was too short"
    steps, limited = format_count(plan.last_step, "step"), result.steps >= result.max_steps
    if alone and schedule.rate <= TEXTBOOK_ALPHA and not limited and plan.method.needs_heat:
        held = math.ceil(usual.last_step / plan.last_step)
        effect = f"α acts at each step, so the run ended after {steps}"
        advice = (
            f"Textbooks apply α once after many steps: set the steps per temperature to {held:,}. "
            "Or move α closer to 1."
        )
        changes = {"steps_per_temperature": held, "max_steps": None}
        remedy = Remedy(f"Hold each T for {held:,} steps", changes)
        return Fault("hasty", wrong, effect, advice, "α", fields, remedy)
    advice = f"{'Allow more steps, and move' if limited else 'Move'} α closer to 1."
    return Fault("hasty", wrong, f"it ended after {steps}", advice, "α", fields)


def stopped_early(result: AnyResult) -> Diagnosis:
    stopped = f"You stopped the run after {result.steps:,} steps."
    return Diagnosis("stopped", stopped, "Let it run to its end.")


def needs_patience(plan: Plan[Any], explanation: str) -> Diagnosis:
    steps = min(MORE_PATIENCE * plan.schedule.steps, MAX_STEPS)
    slower = Remedy(f"Cool {MORE_PATIENCE} times more slowly", {"alpha": None, "max_steps": steps})
    return Diagnosis("frozen", explanation, "Try a slower cooling, or another seed.", slower)
