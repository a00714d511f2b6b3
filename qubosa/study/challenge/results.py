"""Tries as rows of a table, each with all that is needed to run it again."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, datetime

from qubosa.anneal.settings import given_settings
from qubosa.checks import read_value, whole_number
from qubosa.progress import finish
from qubosa.study.challenge.rounds import Round, Try
from qubosa.study.challenge.task import MOST_RUNS, MOST_STEPS, mean_gap
from qubosa.study.protocol import Problem

SCORE = "score_percent"
SETTINGS = (
    *("method", "formulation", "start", "moves", "schedule"),
    *("t0", "alpha", "t_min", "penalty", "max_steps", "seed"),
)
NEEDED = (SCORE, *SETTINGS, "runs", "reference", "kind", "problem")


def result_rows(played: Round, tries: Iterable[Try]) -> list[dict[str, object]]:
    task, counts, rows = played.task, Counter[tuple[str, int]](), []
    for one in tries:
        counts[one.player, one.game] += 1
        settings = task.settings(one.choice)
        rows.append(
            {
                "round": "" if played.alone else played.code,
                "game": one.game,
                "player": one.player,
                "name": one.name,
                "try": counts[one.player, one.game],
                SCORE: round(100 * one.score, 6),
                "time": datetime.fromtimestamp(one.made, UTC).isoformat(timespec="seconds"),
                **{name: getattr(settings, name) for name in SETTINGS},
                "runs": task.runs,
                "reference": task.reference,
                "kind": task.kind,
                "problem": task.link,
            }
        )
    return rows


def score_again(problem: Problem, row: Mapping[str, str]) -> float:
    """Return the score in per cent that a row's settings give now."""
    settings = given_settings(None, {name: read_value(row[name]) for name in SETTINGS if row[name]})
    whole_number("max_steps", settings.max_steps, least=1, most=MOST_STEPS)
    runs = whole_number("runs", read_value(row["runs"]), least=1, most=MOST_RUNS)
    return 100 * finish(mean_gap(problem, settings, runs, float(row["reference"])))


def ranking(tries: Sequence[Try]) -> list[Try]:
    """Return each player's best try, best first. Of equal scores, the earlier one leads."""
    best: dict[str, Try] = {}
    for one in sorted(tries, key=lambda one: one.score):
        best.setdefault(one.player, one)
    return list(best.values())
