"""What the sections of the page share: waiting for an item, and showing a table."""

from collections.abc import Callable, Hashable
from pathlib import Path
from typing import Any

import streamlit as st

from qubosa.errors import QubosaError
from qubosa.network.model import Network
from qubosa.study.paper import Table
from qubosa.ui.csv_button import offer_csv
from qubosa.ui.paper.shelf import fetch
from qubosa.ui.text import plain, show_error, show_table
from qubosa.ui.workers import Work

STYLE = Path(__file__).with_name("paper.css")


def at_once(make: Callable[[], object]) -> Callable[[], Work]:
    """Turn a plain function into work with no place to pause."""

    def work() -> Work:
        yield 0.0
        return make()

    return work


def show_shared(
    network: Network, key: Hashable, make: Callable[[], Work], show: Callable[[Any], None]
) -> None:
    """Show an item of the shelf. The progress bar also lets Streamlit break off the wait."""
    slot = st.empty()
    try:
        item = fetch(network, key, make, lambda share: slot.progress(share, "Working…"))
    except QubosaError as error:
        with slot:
            show_error(error)
    else:
        with slot.container():
            show(item)


def show_titled(table: Table, file_name: str | None = None) -> None:
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.markdown(f"**{plain(table.title)}**", width="stretch")
        if file_name:
            offer_csv("CSV", table.rows, file_name, type="tertiary")
    show_table(table.display)
    st.caption(plain(table.note))
