"""Choosing stops without the map."""

import secrets

import streamlit as st

from qubosa.errors import QubosaError
from qubosa.network.readers.stop_files import read_stops
from qubosa.network.stops import EXAMPLE_STOPS, FEWEST_STOPS, MOST_STOPS
from qubosa.ui.tour.playback import TourPlayback

DRAWS = 100_000


def show_stop_choices(tour: TourPlayback) -> None:
    with st.popover("Stops", icon=":material/pin_drop:"):
        with st.form("random_stops", border=False):
            about = f"From {FEWEST_STOPS} to {MOST_STOPS}."
            st.number_input("Number of stops", value=EXAMPLE_STOPS, key="stop_count", help=about)
            st.form_submit_button("Draw random stops", on_click=_draw, args=(tour,))
        st.button("Remove all stops", on_click=tour.use_stops, args=([],))
        st.file_uploader(
            "Or open GeoJSON points, or a table with the columns lat and lon",
            key="stop_file",
            on_change=_open,
            args=(tour,),
        )


def _draw(tour: TourPlayback) -> None:
    tour.use_random(st.session_state["stop_count"], secrets.randbelow(DRAWS))


def _open(tour: TourPlayback) -> None:
    if upload := st.session_state["stop_file"]:
        try:
            tour.use_stops(*read_stops(tour.network, upload))
        except QubosaError as error:
            tour.notices.append(f"{error} Your stops are as they were.")
