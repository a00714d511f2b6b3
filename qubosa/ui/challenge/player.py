"""A player's screen. The form lives in the browser, which sends a try until it is answered."""

import time
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from qubosa.checks import whole_number
from qubosa.errors import QubosaError
from qubosa.study.challenge import rounds
from qubosa.study.challenge.rounds import LONGEST_NAME, Member, Round, Try
from qubosa.study.sweep import describe_value, title_of
from qubosa.ui.browser_files import browser_component
from qubosa.ui.challenge import plane
from qubosa.ui.challenge.room import make_try, publish
from qubosa.ui.chart_view import as_text
from qubosa.ui.links import names_an_upload
from qubosa.ui.navigation import PROBLEM_PAGES, ROUTE_PAGE
from qubosa.ui.sliders import TITLES
from qubosa.ui.widgets import mirror
from qubosa.views.challenge_chart import describe_score

# After this the browser asks again.
WAIT_SECONDS = 20


def show_player(played: Round, member: Member, device: str) -> DeltaGenerator:
    """Return the row of buttons at its end."""
    if (name := st.session_state.pop("name", None)) is not None:
        rounds.give_name(played.code, device, name)
        member = rounds.enter(played.code, device)
        publish(played.code)
    answer, task = _answer(played, device), played.task
    every_try = rounds.tries_for(played.code, device)
    tries = [one for one in every_try if one.game == played.game]
    form = browser_component("try_form", "plotting")
    with st.container(key="challenge_words"):
        who = f"<p>Round {played.code}. You are <b>{member.player}</b>.</p>" * (not played.alone)
        st.html(plane.question(task) + plane.rules(task) + who)
    with st.container(key="challenge_picture"):
        figure = as_text(plane.plane_chart(played, tries, labelled=not played.revealed))
        data = {"figure": figure, "description": plane.DESCRIPTION}
        form(key="challenge_plane", data=data, height=480)
        if played.revealed:
            plane.explain_map(played)
    with st.container(key="challenge_controls"):
        form(key="try_form", data=_form(played, tries, answer), on_tried_change=_note_try)
        if not played.alone:
            _ask_name(played, member)
        buttons = st.container(horizontal=True, key="challenge_more")
    with buttons:
        if tries and names_an_upload(task.link):
            st.caption("You cannot watch a run here, since no link can hold an uploaded area.")
        elif tries:
            st.link_button("Watch a run", run_link(played, tries[-1]), icon=":material/play_arrow:")
        if every_try:
            plane.offer_tries("My tries (CSV)", played, every_try, member.player)
        if played.alone and (tries or played.revealed):
            plane.show_teachers_buttons(played, device)
    return buttons


def run_link(played: Round, made: Try) -> str:
    """Return the address of a try's first run on its problem's page."""
    task, page = played.task, PROBLEM_PAGES[played.task.kind]
    settings = urlencode(task.settings(made.choice).chosen())
    return f"./{Path(page).stem * (page != ROUTE_PAGE)}?{task.link}&{settings}"


def _note_try() -> None:
    st.session_state["tried"] = st.session_state["try_form"].get("tried")


def _answer(played: Round, device: str) -> dict[str, Any]:
    """Make the try that has arrived. The answer names it, and says why it did not count."""
    if isinstance(tried := st.session_state.pop("tried", None), dict):
        answer = {"id": str(tried.get("id"))[:40], "refusal": ""}
        try:
            game = whole_number("The game", tried.get("game"), least=1, most=played.game)
            if job := make_try(played, device, game, played.task.checked(tried.get("choice"))):
                if not job.wait(WAIT_SECONDS):
                    return {}
                if job.error:
                    raise job.error
        except QubosaError as error:
            answer["refusal"] = str(error)
        st.session_state["answer"] = answer
    return dict(st.session_state.get("answer", {}))


def _form(played: Round, tries: list[Try], answer: dict[str, Any]) -> dict[str, Any]:
    task = played.task
    fields = [
        {
            "name": name,
            "title": TITLES.get(name) or title_of(name),
            "values": values,
            "labels": [describe_value(name, value, task.unit) for value in values],
        }
        for name, values in task.options.items()
    ]
    # Far from the usual values, so that there is something to find.
    first = [
        2 if name in TITLES and at > 3 else at
        for name, at in zip(task.options, task.usual, strict=True)
    ]
    score = [
        describe_score(one.score)
        for one in (*tries[-1:], *sorted(tries, key=lambda one: one.score)[:1])
    ]
    return {
        "round": played.code,
        "game": played.game,
        "fields": fields,
        "fixed": task.fixed,
        "unit": task.unit,
        "first": tries[-1].choice if tries else first,
        "tried": [one.choice for one in tries],
        "scores": score,
        "most": task.tries,
        "closed": played.revealed,
        "answer": answer,
        "sent": time.monotonic(),
    }


def _ask_name(played: Round, member: Member) -> None:
    st.text_input(
        "Your name or student number, for the teacher only",
        max_chars=LONGEST_NAME,
        placeholder="Optional",
        **mirror(f"name_{played.code}", member.name, partial(st.session_state.__setitem__, "name")),
    )
