"""The matrix Q."""

import streamlit as st

from qubosa.formatting import format_cost, format_number
from qubosa.qubo.model import Qubo
from qubosa.ui.chart_view import show_chart
from qubosa.ui.text import plain
from qubosa.views.qubo_charts import MOST_CELL_VARIABLES, matrix_chart


def show_matrix(model: Qubo) -> None:
    picture, words = st.columns([3, 2], gap="medium")
    with picture:
        show_chart(
            matrix_chart(model),
            key="matrix",
            height=480,
            description="The matrix Q, upper triangular",
        )
    with words:
        entries = model.matrix.nnz
        share = format_number(100 * entries / model.size**2, 2)
        st.latex(r"E(x) = x^\top Q\,x + 2\lambda")
        st.markdown(
            f"**{model.size:,} variables**: a bit for each node, then a bit for each edge. "
            f"**{entries:,} entries** are not zero, {share}% "
            f"of the matrix. λ = {plain(format_cost(model.penalty, model.network.unit, 4))}.\n\n"
            "- **The diagonal** is the price of a bit on its own.\n"
            "- **Node × edge** is negative: a node pays back the edges that touch it.\n"
            "- **Edge × edge** is positive where two edges meet, which holds off a third.\n\n"
            + (
                "Point at a cell to see its variables and the term behind it."
                if model.size <= MOST_CELL_VARIABLES
                else "Each dot is a block that holds entries. A bit only meets its neighbours, so "
                "Q grows in step with the map, not with its square."
            )
        )
