"""One link for everyone: a round's teacher sees the board, and the others play."""

import time
from contextlib import suppress
from pathlib import Path

import streamlit as st

from qubosa.errors import QubosaError
from qubosa.study.challenge import rounds
from qubosa.study.challenge.rounds import NoRoundError
from qubosa.study.challenge.store import StoreError
from qubosa.ui.browser_files import browser_component, temporary_url
from qubosa.ui.challenge.board import show_board
from qubosa.ui.challenge.player import show_player
from qubosa.ui.challenge.room import news_file, publish
from qubosa.ui.challenge.setup import open_round_alone, show_setup
from qubosa.ui.polling import redraw_page
from qubosa.ui.text import show_error
from qubosa.ui.visit import Visit
from qubosa.ui.visitor import ask_for_token

STYLE = Path(__file__).with_name("challenge.css")


def show_challenge(visit: Visit) -> None:
    # First of all, so that the secret leaves the address bar before anything can be slow.
    if key := st.query_params.pop("key", None):
        st.session_state["teacher_key"] = key
    st.html(STYLE)
    if not (token := ask_for_token()):
        return
    device = rounds.digest_of(token)
    try:
        if st.session_state.get("setting_up"):
            if code := show_setup(visit, device):
                _go_to(code)
        else:
            _show_round(_entered(device), device)
    except QubosaError as error:
        show_error(error)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            _show_ways_out(device, in_class=True)


def _entered(device: str) -> str:
    """Back and other pages drop the code from the link, so the store says where a device was."""
    code = st.query_params.get("round", "").strip()
    if not code and (present := rounds.rounds_of(device, "present")):
        st.query_params["round"] = code = present[0].code
    code = code or open_round_alone(device)
    rounds.enter(code, device, st.session_state.pop("teacher_key", ""))
    return code


@st.fragment
def _show_round(code: str, device: str) -> None:
    """It is drawn again when the news differs from what it shows."""
    news, watched = publish(code), ["stage"]
    with st.container(key="challenge"):
        try:
            played, member = rounds.find(code), rounds.enter(code, device)
            if member.teaches and not played.alone:
                watched.append("totals")
                buttons = show_board(played, device)
            else:
                buttons = show_player(played, member, device)
        except QubosaError as error:
            show_error(error)
            buttons = st.container(horizontal=True, vertical_alignment="bottom")
            watched *= not isinstance(error, NoRoundError)
        with buttons:
            _show_ways_out(device, in_class=code.isdecimal())
    data = {"url": temporary_url(news_file(code)), "sent": time.monotonic()}
    seen = {"seen": {name: news.get(name) for name in watched}, "line": news.get("line", "")}
    browser_component("round_news")(
        key="unseen_news", data=data | seen, on_changed_change=lambda: None
    )


def _show_ways_out(device: str, *, in_class: bool) -> None:
    label = "Other rounds" if in_class else "Play with a class"
    # Its key changes with the round, which closes it.
    with st.popover(label, icon=":material/groups:", key=f"ways_{st.query_params.get('round')}"):
        with (
            st.form("join", border=False),
            st.container(horizontal=True, vertical_alignment="bottom"),
        ):
            code = st.text_input("The round's code", max_chars=20)
            if st.form_submit_button("Join") and code.strip():
                _go_to("".join(code.split()))
        if st.button("Open a new round, as its teacher"):
            st.session_state["setting_up"] = True
            redraw_page()
        if in_class and st.button("Leave this round, and play alone"):
            with suppress(StoreError):  # the next screen says so
                rounds.leave(device)
            _go_to("")


def _go_to(code: str) -> None:
    st.session_state["setting_up"] = False
    st.query_params.from_dict({"lesson": "challenge"} | ({"round": code} if code else {}))
    redraw_page()
