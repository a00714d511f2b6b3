"""The board for the projector: how to join, every try in the room, and the best few."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from qubosa.formatting import format_count
from qubosa.network.storage import SUFFIX
from qubosa.study.challenge import rounds
from qubosa.study.challenge.results import ranking
from qubosa.study.challenge.rounds import Round, Try
from qubosa.ui.browser_files import browser_component
from qubosa.ui.challenge import plane
from qubosa.ui.challenge.joining import show_joining
from qubosa.ui.challenge.room import scorer_of
from qubosa.ui.chart_view import show_chart
from qubosa.ui.links import names_an_upload
from qubosa.ui.text import show_table
from qubosa.views.challenge_chart import describe_score

LEADERS = 5


def show_board(played: Round, device: str) -> DeltaGenerator:
    """Return the row of buttons at its end."""
    every_try = rounds.tries_for(played.code, device)
    tries = [one for one in every_try if one.game == played.game]
    scorer_of(played).start_map(played)
    with st.container(key="challenge_words"):
        st.html(plane.question(played.task))
        page = show_joining(
            played.code, played.join_at, lambda one: rounds.choose_address(played.code, device, one)
        )
    with st.container(key="challenge_picture"):
        figure = plane.plane_chart(played, tries, labelled=False)
        show_chart(figure, key="challenge_plane", height=480, description=plane.DESCRIPTION)
        if played.revealed:
            plane.explain_map(played)
    with st.container(key="challenge_leaders"):
        _show_leaders(played, tries)
    with (buttons := st.container(horizontal=True, key="challenge_more")):
        plane.show_teachers_buttons(played, device)
        plane.offer_tries("Class results (CSV)", played, every_try, "class")
        if names_an_upload(played.task.link):
            about = "`qubosa check` needs them, since this area came from a file."
            st.download_button(
                "Streets",
                rounds.streets_of(played),
                f"round-{played.code}{SUFFIX}",
                help=about,
                on_click="ignore",
            )
        link = f"{page}?round={played.code}&key={rounds.private_key(played.code, device)}"
        browser_component("private_link")(key="private_link", data={"link": link}, width="content")
        question = (
            "This removes the round with all its names and tries. Download the results first."
        )
        plane.confirm("Delete", question, "Yes, delete it", rounds.delete, played, device)
    return buttons


def _show_leaders(played: Round, tries: list[Try]) -> None:
    players, task = format_count(rounds.totals(played)[0], "player"), played.task
    st.html(f"<h2>{players}, {format_count(len(tries), 'try', 'tries')}</h2>")
    # The names that students gave stay off the projector.
    rows = [(one.score, f"{n}. {one.player}") for n, one in enumerate(ranking(tries)[:LEADERS], 1)]
    rows = sorted([(task.cold_score, "Cold restarts"), *rows], key=lambda row: row[0])
    show_table([{"Best players": who, "Score": describe_score(score)} for score, who in rows])
    st.html(plane.rules(task))
