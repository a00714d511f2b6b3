"""A run's outcome in plain words, with its cause and what to try next."""

from typing import Literal, NamedTuple

from qubosa.anneal.result import Result
from qubosa.anneal.settings import Settings
from qubosa.formatting import format_cost, format_count, format_number
from qubosa.study.problem import Problem

# A run with less than this share of its method's usual steps was a quench.
HASTE = 0.1

Outcome = Literal["optimal", "longer", "loops", "broken"]
Cause = Literal["none", "lucky start", "stopped", "penalty", "hot", "hasty", "frozen"]


class Verdict(NamedTuple):
    outcome: Outcome
    cause: Cause
    headline: str
    explanation: str
    advice: str


def judge(problem: Problem, result: Result) -> Verdict:
    """Compare a result with Dijkstra's, and say why it fell short if it did."""
    outcome, headline = _outcome(problem, result)
    if outcome == "optimal":
        return _success(result, headline)
    if outcome == "loops" and not problem.gap(result.energy):
        explanation = "The loops cost nothing, so this state ties with the shortest route."
        return Verdict(outcome, "none", headline, explanation, "Give every edge a cost above zero.")
    cause = _cause(problem, result)
    explanation, advice = _explain(cause, problem, result)
    if result.best_step == 0 and result.valid:
        explanation = f"This is a random route that the run started from. {explanation}"
    return Verdict(outcome, cause, headline, explanation, advice)


def _outcome(problem: Problem, result: Result) -> tuple[Outcome, str]:
    decoded = result.decoded
    if decoded.kind == "broken":
        return "broken", f"No route: broken at {format_count(len(decoded.broken_nodes), 'node')}."
    if decoded.kind == "loops":
        stray = format_count(len(decoded.stray_edges), "edge")
        return "loops", f"Not a clean route: stray loops on {stray} lie beside it."
    if gap := problem.gap(result.cost):
        return "longer", f"Valid, but {format_number(100 * gap, 2)}% longer than the shortest."
    return "optimal", "Optimal, and proven." if result.proven else "Optimal."


def _success(result: Result, headline: str) -> Verdict:
    if result.model.source_index == result.model.target_index:
        explanation = "The source is the target, so the route is empty."
        return Verdict("optimal", "none", headline, explanation, "Pick two different ends.")
    if result.proven:
        explanation = "The lower bound met the route, so the annealer knew this without Dijkstra."
        return Verdict("optimal", "none", headline, explanation, "")
    if result.best_step == 0 and result.steps:
        explanation = "But a random starting route was already the shortest: cooling added nothing."
        advice = "Pick ends that are farther apart, or start single flips from random bits."
        return Verdict("optimal", "lucky start", headline, explanation, advice)
    explanation = "The annealed route costs the same as Dijkstra's."
    if not result.finished:
        return Verdict("optimal", "stopped", headline, f"{explanation} You stopped it early.", "")
    if result.plan.method.proves:
        explanation += " The step limit came before the proof."
        return Verdict("optimal", "none", headline, explanation, "Raise the step limit.")
    if result.plan.never_cools:
        explanation = "But the run never cooled: this is only the best state that it wandered past."
        return Verdict("optimal", "hot", headline, explanation, "Lower T0 or α to see it settle.")
    advice = "Try a smaller α or λ to see it fail, or another seed to see it again."
    return Verdict("optimal", "none", headline, explanation, advice)


def _cause(problem: Problem, result: Result) -> Cause:
    plan = result.plan
    if not result.valid and 2 * result.penalty <= problem.optimum:
        return "penalty"
    if not result.finished:
        return "stopped"
    if plan.never_cools:
        return "hot"
    if plan.method.proves:
        return "hasty"
    if plan.method.single_flips and not plan.method.within_reach(plan.model):
        return "frozen"
    usual = problem.plan(Settings(plan.method.fitted_version or result.method))
    return "hasty" if result.steps < HASTE * usual.last_step else "frozen"


def _explain(cause: Cause, problem: Problem, result: Result) -> tuple[str, str]:
    plan = result.plan

    def amount(value: float) -> str:
        return format_cost(value, problem.network.unit, 3)

    if cause == "penalty":
        return (
            f"λ is too small, so the model itself is wrong: taking no route costs 2λ = "
            f"{amount(2 * result.penalty)}, which beats the shortest ({amount(problem.optimum)}).",
            f"Raise λ above {amount(problem.optimum / 2)}, half the shortest route.",
        )
    if cause == "stopped":
        return f"You stopped the run after {result.steps:,} steps.", "Let it run to its end."
    if cause == "hot":
        return (
            f"The run ended hot: T was still {amount(plan.schedule.final_temperature)}, and "
            f"nothing settles above about {amount(plan.cold_below)}.",
            "Lower T0 or α, or allow more steps.",
        )
    if cause == "hasty" and plan.method.proves:
        return "The step limit came before the proof.", "Raise the step limit."
    if cause == "hasty":
        return (
            f"It cooled too fast: it froze within {format_count(result.steps, 'step')}.",
            "Move α closer to 1, and allow the steps for it.",
        )
    if not plan.method.single_flips:
        return (
            "It froze in a local minimum: no detour that it tried was shorter.",
            "Try another seed, an α closer to 1, or the multiplier method.",
        )
    better = "multiplier" if problem.network.directed else "route"
    return (
        f"The model is right, but the search froze: to change route, single flips must first pay "
        f"2λ = {amount(2 * result.penalty)}.",
        f"Use the {better} method, or a smaller area."
        if not plan.method.within_reach(plan.model)
        else f"Bring λ closer to {amount(problem.optimum / 2)}, or α closer to 1.",
    )
