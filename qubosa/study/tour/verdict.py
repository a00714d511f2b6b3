"""A tour's outcome in plain words, with its cause and what to try next."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from qubosa.anneal.result import AnyResult
from qubosa.anneal.settings import Settings
from qubosa.formatting import format_cost, format_share
from qubosa.qubo.tour import TOUR, TourState
from qubosa.study.diagnosis import (
    COOLING,
    Diagnosis,
    Fault,
    Remedy,
    blame,
    cooling_faults,
    needs_patience,
    stopped_early,
)
from qubosa.study.protocol import excess
from qubosa.study.verdict import Outcome, Verdict, ended_elsewhere

if TYPE_CHECKING:
    from qubosa.study.tour.problem import TourProblem


def judge_tour(problem: "TourProblem", result: AnyResult) -> Verdict:
    """Compare a result with what the exact solver knows by now."""
    outcome, headline = _outcome(problem, result.decoded)
    if not result.finished:
        found = stopped_early(result)
    elif outcome == "optimal":
        same = "The exact solver has proved that no tour is shorter."
        found = Diagnosis("none", same, "Lower T0, α or λ, or add stops, to see it do worse.")
    else:
        found = _diagnose(problem, result)
    explanation = found.explanation
    if result.best_step == 0 and result.valid:
        explanation = f"This is the order that the run started from. {explanation}"
    # Most runs end a hair above their best state, which is not worth a sentence.
    if ended_elsewhere(result) and result.final.cost > 1.01 * result.cost:
        ending = "no valid tour"
        if result.final.valid:
            ending = f"a tour of {format_cost(result.final.cost, problem.network.unit)}"
        explanation += f" The run ended on {ending}; its best came at step {result.best_step:,}."
    return Verdict(outcome, found.cause, headline, explanation, found.advice, found.remedy)


def _outcome(problem: "TourProblem", state: TourState) -> tuple[Outcome, str]:
    if state.kind == "broken":
        return "broken", "No tour: a stop has two places in the order, or a place has two stops."
    if state.kind == "skips":
        return "broken", f"Incomplete: {len(state.skipped)} of {len(state.visits)} stops skipped."
    if state.kind == "missing":
        return "broken", "No tour: this order needs a leg that the table does not have."
    known, gap = problem.exact.known, problem.describe_gap(state.cost)
    tour = f"A valid tour of {format_cost(state.cost, problem.unit)}"
    if problem.given and not known.proven:
        shorter = excess(problem.given.cost, state.cost)
        how = (
            "shorter than"
            if shorter
            else f"{gap} longer than"
            if problem.gap(state.cost)
            else "as short as"
        )
        return "unproven", f"{tour}, {how} your reference."
    if not known.proven and not known.lower_bound:
        return "unproven", f"{tour}. The exact solver has no answer yet."
    if not known.proven:
        return "unproven", f"{tour}, {gap} too long."
    if longer := excess(state.cost, known.cost):
        return "longer", f"{tour}, {format_share(longer)} longer than the shortest."
    return "optimal", f"Optimal. The tour costs {format_cost(state.cost, problem.unit)}."


def _diagnose(problem: "TourProblem", result: AnyResult) -> Diagnosis:
    """Name every setting that is at fault, since mending only one of two would change little."""
    plan, faults = result.plan, list(_faults(problem, result))
    if problem.is_impossible:
        return Diagnosis("none", "The exact solver has proved that the table allows no tour.", "")
    # Past a few stops no schedule helps single flips, so only a wrong λ is worth naming.
    mendable = faults and (plan.method.within_reach(plan.model) or faults[0].cause == "penalty")
    if plan.method.single_flips and not mendable:
        return _flips_froze(problem, result)
    beaten = excess(result.cost, min(problem.exact.known.cost, (problem.given or result).cost))
    if not beaten and problem.optimum:
        unproven = "The exact solver knows no shorter tour, but has no proof that none exists."
        return Diagnosis("none", unproven, "")
    if faults:
        return blame(faults)
    if not beaten:
        return Diagnosis("none", "The settings are sound.", "")
    if plan.moves in ("exchange", "insert"):
        weak = f"With only {plan.moves} moves, a crossing of two legs is hard to undo."
        mixed = Remedy("Use mixed moves", {"moves": "mixed"})
        return Diagnosis("frozen", weak, "Add moves that reverse a stretch.", mixed)
    return needs_patience(plan, "The settings are sound, but this run froze in a local minimum.")


def _flips_froze(problem: "TourProblem", result: AnyResult) -> Diagnosis:
    barrier = format_cost(2 * result.penalty, problem.network.unit, 3)
    return Diagnosis(
        "frozen",
        f"To change the order, single flips must first break the tour and pay 2λ = {barrier}. "
        "So the order freezes while it is still too hot to tell short legs from long ones.",
        "Use the tour method, whose moves change the order in one step.",
        Remedy(
            "Use the tour method",
            dict.fromkeys(("t0", "penalty", "start", *COOLING)) | {"method": TOUR},
        ),
    )


def _faults(problem: "TourProblem", result: AnyResult) -> Iterator[Fault]:
    usual = problem.plan(Settings(result.method, moves=result.plan.moves))
    amount = partial(format_cost, unit=problem.network.unit, digits=3)
    skipping_paid = result.decoded.kind == "skips" or result.energy < problem.optimum
    if not result.valid and skipping_paid and result.penalty < usual.model.penalty:
        effect = (
            f"skipping a stop costs 2λ = {amount(2 * result.penalty)}, which is less than the two "
            "legs that it saves"
        )
        longest = amount(problem.model.table.max())
        advice = f"Raise λ. Above {longest}, the longest leg, skipping never pays."
        yield Fault("penalty", "λ is too small", effect, advice, "λ", ("penalty",))
    stuck = "the tour could not leave a local minimum, an order that no single move improves"
    yield from cooling_faults(result, usual, usual.schedule.t0, stuck)
