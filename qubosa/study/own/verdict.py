"""The outcome of a run on an own QUBO, with its cause and what to change."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from qubosa.anneal.methods.flip.fitting import least_rules
from qubosa.anneal.result import AnyResult
from qubosa.anneal.settings import Settings
from qubosa.formatting import format_count, format_number
from qubosa.qubo.own.model import OwnState
from qubosa.study.diagnosis import (
    Diagnosis,
    Fault,
    Remedy,
    blame,
    cooling_faults,
    knows_cooling,
    needs_patience,
    stopped_early,
)
from qubosa.study.verdict import TIE, Outcome, Verdict

if TYPE_CHECKING:
    from qubosa.study.own.problem import OwnProblem


def judge_own(problem: "OwnProblem", result: AnyResult) -> Verdict:
    outcome, headline = _outcome(problem, result)
    if not result.finished:
        found = stopped_early(result)
    elif outcome == "optimal":
        found = Diagnosis("none", problem.reference_note(), "")
    else:
        found = _diagnose(problem, result)
    return Verdict(outcome, found.cause, headline, *found[1:])


def broken_rules(state: OwnState) -> str:
    count, exact = state.broken_count
    if not count:
        return f"rules are broken, and add up to {format_number(state.rules)}"
    broken = f"{format_count(count, 'rule')} {'is' if count == 1 else 'are'} broken"
    return broken if exact else f"up to {broken}"


def _outcome(problem: "OwnProblem", result: AnyResult) -> tuple[Outcome, str]:
    if not result.valid:
        return "broken", f"Not valid: {broken_rules(result.decoded)}."
    cost, best = format_number(result.cost, 6), problem.reference
    if best.cost is None:
        return "unproven", f"Best found: {cost}."
    if problem.sign * (best.cost - result.cost) > TIE * abs(best.cost):
        return "unproven", f"Best found: {cost}. That beats your reference, which must be wrong."
    if not problem.gap(result.cost):
        return "optimal", f"Optimal: {cost}."
    gap, target = problem.describe_gap(result.cost), format_number(best.cost, 6)
    if not best.proven:
        return "unproven", f"Best found: {cost}, which is {gap} from the best possible."
    return "longer", f"Valid: {cost}, where the best is {target}." + f" The gap is {gap}." * (
        gap != "–"
    )


def _diagnose(problem: "OwnProblem", result: AnyResult) -> Diagnosis:
    plan, usual_penalty = result.plan, problem.model.penalty
    if not result.valid and least_rules(problem.formulas):
        return Diagnosis(
            "penalty",
            "The rules never reached 0, even with no cost. They may be impossible to keep.",
            "Check that some state keeps them all, and that their constant term is right.",
        )
    faults = list(_penalty_faults(result, usual_penalty))
    if knows_cooling(plan.method):
        usual = problem.plan(Settings(result.method, penalty=result.settings.penalty))
        stuck = "the run stayed in the first local minimum that it met"
        faults += cooling_faults(result, usual, usual.schedule.t0, stuck)
    if faults:
        return blame(faults)
    if result.final.valid and not result.valid:
        passed = "The lowest energy that it passed, while still warm, had a broken rule."
        return needs_patience(
            plan, f"{passed} It ended on a state that is {problem.describe_state(result.final)}."
        )
    if not result.valid:
        double = Remedy("Double λ", {"penalty": 2 * result.penalty})
        frozen = "The run froze before it had mended every rule."
        return Diagnosis("penalty", frozen, "Raise λ, or cool more slowly.", double)
    if problem.exact and not problem.exact.ended:
        unproven = "The exact solver, HiGHS, has not had the time for a proof."
        return Diagnosis("none", unproven, "Give it more time, or try other seeds.")
    # With no gap, a run that is not optimal has beaten the reference.
    if not problem.reference.proven or not problem.gap(result.cost):
        return Diagnosis(
            "none", "Nothing proves that there is no better state.", "Try other seeds."
        )
    return needs_patience(plan, "The settings are sound, but this run froze in a local minimum.")


def _penalty_faults(result: AnyResult, usual: float) -> Iterator[Fault]:
    penalty, towards = format_number(result.penalty), f"λ towards {format_number(usual)}."
    if not result.valid and result.penalty < usual:
        effect = f"at {penalty}, breaking a rule can save more than it costs"
        yield Fault("penalty", "λ is too small", effect, f"Raise {towards}", "λ", ("penalty",))
    elif result.valid and result.plan.method.single_flips and result.penalty > 2 * usual:
        effect = (
            f"to reach another valid state, single flips often have to break a rule and pay "
            f"{penalty}, so the run freezes early"
        )
        fields = ("penalty", "t0", "alpha")
        yield Fault("frozen", "λ is too large", effect, f"Lower {towards}", "λ", fields)
