"""A run's outcome in plain words, with its cause and what to try next."""

from typing import Literal, NamedTuple

from qubosa.anneal.result import AnyResult
from qubosa.study.diagnosis import Cause, Remedy

Outcome = Literal["optimal", "longer", "loops", "broken", "unproven"]
IN_PASSING = "Optimal, but only in passing."
# Ties count as success, and two sums of the same costs may differ in their last digits.
TIE = 1e-9


class Verdict(NamedTuple):
    """A run's outcome in plain words. `Result.verdict` gives one.

    The outcome is that of the best state. The explanation says if the run ended on another.

    Attributes
    ----------
    outcome
        "optimal", "longer", "loops" or "broken"; or "unproven" for a tour with no proof yet.
    cause
        A short name for the reason, such as "penalty" or "cold".
    headline, explanation, advice
        Sentences on what happened, why, and what to try.
    remedy
        The advice as a change of settings, or None. It has a `label`, the `changes` as a dict, and
        `apply(settings)`, which returns new `Settings`.

    Examples
    --------
    >>> net = qubosa.load_network("helsinki-blocks")
    >>> verdict = qubosa.solve(net, 1380411608, 25345665, penalty=10).verdict
    >>> verdict.outcome, verdict.cause, list(verdict.remedy.changes)
    ('broken', 'penalty', ['penalty'])
    """

    outcome: Outcome
    cause: Cause
    headline: str
    explanation: str
    advice: str
    remedy: Remedy | None = None


def ended_elsewhere(result: AnyResult) -> bool:
    """Whether the last state is worse than the best. That is no news after a proof or restarts."""
    worse = result.final.energy - result.decoded.energy > abs(result.energy) * TIE
    return (worse or result.valid > result.final.valid) and not (
        (result.plan.method.proves and result.proven) or result.plan.restarts
    )
