"""A route's outcome in plain words, with its cause and what to try next."""

from typing import TYPE_CHECKING

from qubosa.anneal.method import SLIDERS
from qubosa.anneal.result import Result
from qubosa.formatting import format_count, format_share
from qubosa.qubo.decoding import Decoded
from qubosa.study.diagnosis import Diagnosis, knows_cooling
from qubosa.study.route.diagnosis import diagnose, local_minimum, pays_two_penalties
from qubosa.study.verdict import IN_PASSING, Outcome, Verdict, ended_elsewhere

if TYPE_CHECKING:
    from qubosa.study.route.problem import RouteProblem

SAME = "It is as short as Dijkstra's route."


def judge(problem: "RouteProblem", result: Result) -> Verdict:
    """Compare a result with Dijkstra's, and say why it fell short if it did."""
    outcome, headline = _outcome(problem, result)
    if outcome == "optimal":
        found = _success(problem, result)
    elif outcome == "loops" and _loops_are_free(problem, result):
        tie = "The loops cost nothing, so this state ties with the shortest route."
        found = Diagnosis("none", tie, "Give every edge a cost above zero.")
    else:
        found = diagnose(problem, result)
    sentences = [found.explanation]
    if outcome != "optimal" and result.best_step == 0 and result.valid:
        sentences.insert(0, "This is the random start.")
    # Beside a diagnosis, the last state is worth a sentence only if it alone is a route.
    if ended_elsewhere(result) and (found.cause == "none" or result.final.valid > result.valid):
        sentences.append(_where_it_ended(problem, result))
    single = result.plan.method.population(result.model) == 1
    if outcome == "optimal" and single and ended_elsewhere(result):
        headline = IN_PASSING
    explanation = " ".join(filter(None, sentences))
    return Verdict(outcome, found.cause, headline, explanation, found.advice, found.remedy)


def _loops_are_free(problem: "RouteProblem", result: Result) -> bool:
    free = not problem.network.costs[result.decoded.stray_edges].any()
    return free and not problem.gap(result.energy)


def _where_it_ended(problem: "RouteProblem", result: Result) -> str:
    states = result.plan.method.population(result.model)
    subject = "The run" if states == 1 else f"The state shown, one of {states:,},"
    ending = describe_state(problem, result.final)
    return local_minimum(problem, result) or f"{subject} ended on {ending}."


def describe_state(problem: "RouteProblem", state: Decoded) -> str:
    if state.kind == "loops":
        return "a route with stray loops"
    if not state.valid:
        broken = format_count(len(state.broken_nodes), "broken node")
        return f"no route, {broken if len(state.edges) else 'every street off'}"
    gap = problem.gap(state.cost)
    return f"a route {format_share(gap)} too long" if gap else "the shortest route"


def _outcome(problem: "RouteProblem", result: Result) -> tuple[Outcome, str]:
    decoded = result.decoded
    if decoded.kind == "broken":
        return "broken", f"No route: broken at {format_count(len(decoded.broken_nodes), 'node')}."
    if decoded.kind == "loops":
        stray = format_count(len(decoded.stray_edges), "edge")
        return "loops", f"A route, but with stray loops on {stray}."
    if gap := problem.gap(result.cost):
        return "longer", f"Valid, but {format_share(gap)} longer than the shortest."
    return "optimal", "Optimal, and proven." if result.proven else "Optimal."


def _success(problem: "RouteProblem", result: Result) -> Diagnosis:
    plan, method = result.plan, result.plan.method
    if result.model.source_index == result.model.target_index:
        empty = "The source is the target, so the route is empty."
        return Diagnosis("none", empty, "Pick two different ends.")
    if result.proven:
        return Diagnosis("none", "Its lower bound met the route's cost, without Dijkstra.", "")
    if result.best_step == 0 and result.steps:
        luck = "A random start was already the shortest route."
        return Diagnosis("lucky start", luck, "Pick ends farther apart.")
    if not result.finished:
        return Diagnosis("stopped", f"{SAME} You stopped it early.", "")
    if not knows_cooling(method):
        return Diagnosis("none", SAME, "")
    if method.proves:
        unproven = "But the step limit came before the proof."
        return Diagnosis("none", unproven, *diagnose(problem, result)[2:])
    if plan.never_cools:
        hot = "The run never cooled: this is only the best state that it passed."
        return Diagnosis("hot", hot, *diagnose(problem, result)[2:])
    if pays_two_penalties(plan.model) and 2 * result.penalty < problem.optimum:
        stuck = (
            "But with this λ, taking no route has an even lower energy. The run froze before it "
            "found that out: its state is called metastable."
        )
        return Diagnosis("none", stuck, "")
    if ended_elsewhere(result):
        return Diagnosis("none", "", "")
    idle = {*method.weak_sliders, *(() if plan.model.penalty else ["penalty"])}
    slider = next((SLIDERS[name] for name in SLIDERS if name not in idle), None)
    return Diagnosis("none", SAME, f"Lower {slider} to see it fail." if slider else "")
