"""Why a run fell short, and the change of settings that answers it."""

from dataclasses import replace
from typing import Any, Literal, NamedTuple

from qubosa.anneal.method import Method
from qubosa.anneal.plan import Plan
from qubosa.anneal.result import AnyResult
from qubosa.anneal.schedule import MAX_STEPS
from qubosa.anneal.settings import Settings
from qubosa.formatting import format_cost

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


class Fault(NamedTuple):
    cause: Cause
    # What is wrong, and what that did to the run. Of several faults only the first part is told.
    wrong: str
    effect: str
    advice: str
    symbol: str
    fields: tuple[str, ...]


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
    return Diagnosis(first.cause, explanation, advice, Remedy(f"Make {symbols} automatic", changes))


def ended_hot(plan: Plan[Any], fields: tuple[str, ...]) -> Fault:
    temperatures = plan.schedule.final_temperature, plan.cold_below
    last, cold = (format_cost(one, plan.model.unit, 3) for one in temperatures)
    effect = f"T was still {last}, and must fall to about {cold}"
    advice = "Lower T0 or α, or allow more steps."
    return Fault("hot", "The run ended hot", effect, advice, "the cooling", fields)


def stopped_early(result: AnyResult) -> Diagnosis:
    stopped = f"You stopped the run after {result.steps:,} steps."
    return Diagnosis("stopped", stopped, "Let it run to its end.")


def needs_patience(plan: Plan[Any], explanation: str) -> Diagnosis:
    steps = min(MORE_PATIENCE * plan.schedule.steps, MAX_STEPS)
    slower = Remedy(f"Cool {MORE_PATIENCE} times more slowly", {"alpha": None, "max_steps": steps})
    return Diagnosis("frozen", explanation, "Try a slower cooling, or another seed.", slower)
