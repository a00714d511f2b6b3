"""A table under its title, and Tables 1 and 2."""

from functools import partial

import streamlit as st

from qubosa.study.paper import Table, table_1, table_2, table_2_endings
from qubosa.study.route.problem import RouteProblem
from qubosa.ui.csv_button import offer_csv
from qubosa.ui.paper.figure_cache import at_once, show_cached
from qubosa.ui.text import plain, show_table


def show_titled(table: Table, file_name: str | None = None) -> None:
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.markdown(f"**{plain(table.title)}**", width="stretch")
        if file_name:
            offer_csv("CSV", table.rows, file_name, type="tertiary")
    # Above the table, since it defines the columns and a table can be several screens long.
    st.caption(plain(table.note))
    show_table(table.display)


def show_tables_1_and_2(problem: RouteProblem) -> None:
    left, right = st.columns([4, 6], gap="large")
    with right:
        show_titled(table_2(), "table-2")
    for column, name, measure in (
        (left, "table-1", table_1),
        (right, "table-2-endings", table_2_endings),
    ):
        with column:
            show_cached(
                problem.network,
                (name, problem.source, problem.target),
                at_once(partial(measure, problem)),
                partial(show_titled, file_name=name),
            )
