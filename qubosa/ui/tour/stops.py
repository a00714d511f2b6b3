"""Choosing stops without the map."""

import re
import secrets
from functools import partial

import streamlit as st

from qubosa import environment
from qubosa.errors import ElsewhereError, QubosaError, UnusableStopsError
from qubosa.formatting import format_count
from qubosa.network.download.request import AreaRequest
from qubosa.network.stops import EXAMPLE_STOPS, FEWEST_STOPS
from qubosa.study.tour.problem import tour_problem
from qubosa.ui.area.loading import start_download
from qubosa.ui.text import plain
from qubosa.ui.tour.playback import MOST_STOPS, StopFile, TourPlayback
from qubosa.ui.visit import Visit
from qubosa.ui.widgets import mirror

DRAWS = 100_000


def show_stop_choices(visit: Visit, tour: TourPlayback) -> None:
    with st.popover("Stops", icon=":material/pin_drop:"):
        # First, so that it is in view on a phone too.
        with st.container():
            _show_refusal(visit, tour)
        with (
            st.form("random_stops", border=False),
            st.container(horizontal=True, vertical_alignment="bottom"),
        ):
            about = f"From {FEWEST_STOPS} to {MOST_STOPS}."
            st.number_input(
                "Number of stops",
                value=EXAMPLE_STOPS,
                key="stop_count",
                help=about,
                persist_state="session",
            )
            st.form_submit_button("Draw random stops", on_click=_draw, args=(tour,))
        st.button("Remove all stops", on_click=tour.use_stops, args=([],))
        st.file_uploader(
            "Or open a list of places: a table, or points from a map program",
            key="stop_file",
            on_change=_open_list,
            args=(tour,),
        )
        if tour.file and len(layers := sorted(tour.listed.layers)) > 1:
            st.selectbox(
                "Sheet or layer",
                layers,
                **mirror(
                    "stop_layer", tour.listed.layers[0], partial(_use_layer, tour), scale=layers
                ),
            )
        st.file_uploader(
            "Or a whole problem: TSPLIB, a table of legs, or points with x and y",
            key="leg_file",
            on_change=_open_table,
            args=(tour,),
        )


def offer_removal(tour: TourPlayback) -> None:
    if count := len(tour.unreachable):
        label = f"Remove the {format_count(count, 'stop')} with a purple ring"
        st.button(label, on_click=tour.remove_unreachable, type="primary")


def _show_refusal(visit: Visit, tour: TourPlayback) -> None:
    if not (refusal := tour.refusal):
        return
    # The last sentence of these is about the command line, and a button takes its place.
    text = re.sub(r" (To go on without|Download that area with).*$", "", str(refusal))
    st.error(plain(f"{text} Your stops are as they were."), icon=":material/error:")
    if isinstance(refusal, UnusableStopsError):
        st.button(
            "Go on without them",
            on_click=partial(tour.read_file, skip_unusable=True),
            type="primary",
        )
    elif isinstance(refusal, ElsewhereError):
        st.button(
            "Download that area",
            on_click=_download,
            args=(visit, tour, refusal),
            disabled=environment.offline(),
        )


def _download(visit: Visit, tour: TourPlayback, where: ElsewhereError) -> None:
    try:
        start_download(visit, AreaRequest.around(*where.centre, radius=where.radius))
    except QubosaError as error:
        tour.refusal = error


def _draw(tour: TourPlayback) -> None:
    tour.attempt(partial(tour.use_random, st.session_state["stop_count"], secrets.randbelow(DRAWS)))


def _open_list(tour: TourPlayback) -> None:
    if upload := st.session_state["stop_file"]:
        tour.file = StopFile(upload.name, upload.getvalue())
        _use_layer(tour, None)


def _use_layer(tour: TourPlayback, layer: str | None) -> None:
    tour.layer = layer
    tour.read_file()


def _open_table(tour: TourPlayback) -> None:
    if upload := st.session_state["leg_file"]:
        tour.attempt(lambda: tour.adopt(tour_problem(upload)))
