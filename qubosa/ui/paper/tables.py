"""Tables 1 and 2."""

from functools import partial

import streamlit as st

from qubosa.study.paper import table_1, table_2, table_2_endings
from qubosa.study.problem import Problem
from qubosa.ui.paper.parts import at_once, show_shared, show_titled


def show_tables_1_and_2(problem: Problem) -> None:
    left, right = st.columns([4, 5], gap="large")
    right = right.container(key="table_2")
    with right:
        show_titled(table_2(), "table-2")
    for column, name, measure in (
        (left, "table-1", table_1),
        (right, "table-2-endings", table_2_endings),
    ):
        with column:
            show_shared(
                problem.network,
                (name, problem.source, problem.target),
                at_once(partial(measure, problem)),
                partial(show_titled, file_name=name),
            )
