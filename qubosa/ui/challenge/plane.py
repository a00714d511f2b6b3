"""What a player's screen and the board share: the task, the plane and the teacher's buttons."""

from collections.abc import Callable, Sequence
from html import escape

import streamlit as st

from qubosa.formatting import format_count
from qubosa.study.challenge import rounds
from qubosa.study.challenge.results import result_rows
from qubosa.study.challenge.rounds import Round, Try
from qubosa.study.challenge.task import Task
from qubosa.study.protocol import problem_type
from qubosa.study.sweep import title_of
from qubosa.ui.challenge.room import publish, scorer_of
from qubosa.ui.csv_button import offer_csv
from qubosa.ui.text import plain
from qubosa.views.challenge_chart import challenge_chart, describe_choice, describe_score
from qubosa.views.charts import Chart

DESCRIPTION = "Each try is a dot at its settings. Its colour shows its score."


def question(task: Task) -> str:
    *others, last = (
        name if name in ("schedule", "moves") else title_of(name) for name in task.options
    )
    settings = " and ".join(filter(None, (", ".join(others), last)))
    verb = "give" if others or last == "moves" else "gives"
    return f"<h2>Which {settings} {verb} the {problem_type(task.kind).best_answer}?</h2>"


def rules(task: Task) -> str:
    best = f"the {problem_type(task.kind).best_answer}" if task.proven else "a bound"
    cold = format_count(task.cold_restarts, "cold restart")
    rival = f"Beat <b>{describe_score(task.cold_score)}</b>, the score of {cold} with no heat."
    if not task.cold_score:
        rival = "Cold restarts, with no heat, already score <b>0%</b> here. Can you match them?"
    return (
        f"<p>{escape(task.title)}. A try makes {task.runs} runs of {task.steps:,} steps. Its score "
        f"is their mean gap to {best}, and a run that is not valid counts as 100%. <b>Lowest "
        f"wins.</b> {rival}</p>"
    )


def plane_chart(played: Round, tries: Sequence[Try], *, labelled: bool) -> Chart:
    scorer = scorer_of(played)
    shown = played.revealed and scorer.has_map(played.task)
    return challenge_chart(played.task, tries, scorer.scores if shown else {}, labelled=labelled)


def explain_map(played: Round) -> None:
    scorer, task = scorer_of(played), played.task
    if not scorer.has_map(task):
        scorer.start_map(played)
        st.markdown("The server is trying every choice. The map will appear here.")
        return
    best = task.best_on_plane(scorer.scores)
    lesson = (
        " Too cold or too fast, a run is stuck in a local minimum. Too hot or too slow, it is "
        "still hot when its steps run out."
    ) * ("t0" in task.options and "alpha" in task.options)
    st.markdown(
        f"The red frame is the best choice on this map: **{describe_score(scorer.scores[best])}** "
        f"at {plain(describe_choice(task, best))}.{lesson}"
    )


def offer_tries(label: str, played: Round, tries: Sequence[Try], whose: str) -> None:
    name = "-".join(["round", "alone" if played.alone else played.code, *whose.lower().split()])
    offer_csv(label, result_rows(played, tries), name)


def show_teachers_buttons(played: Round, device: str) -> None:
    if not played.revealed:
        question = "After this, no more tries count. Is everyone done?"
        confirm("Show the full map", question, "Yes, show it", rounds.reveal, played, device)
    question = "This clears the map and gives all tries back. The earlier ones stay in the CSV."
    confirm("Start again", question, "Yes, start again", rounds.start_again, played, device)


def confirm(
    label: str, words: str, yes: str, act: Callable[[str, str], None], played: Round, device: str
) -> None:
    # Its key changes with the round, which closes it.
    with st.popover(label, key=f"{label}_{played.game}_{played.revealed}"):
        st.markdown(words)
        if st.button(yes, type="primary"):
            act(played.code, device)
            publish(played.code)
            st.rerun()
