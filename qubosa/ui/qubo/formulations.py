"""Three ways to write the same problem as bits, side by side."""

import streamlit as st

from qubosa.formatting import format_cost, format_count, format_number
from qubosa.qubo.model import Qubo
from qubosa.study.formulations import Flip, coefficient_range, compared_models, switch_off
from qubosa.study.route.problem import RouteProblem
from qubosa.ui.chart_view import show_chart
from qubosa.ui.text import plain, show_table
from qubosa.ui.widgets import kept
from qubosa.views import overlays
from qubosa.views.blocks import block_outline
from qubosa.views.flip_chart import flip_chart

TITLES = {"degree": "The paper's", "flow": "Flow (our extension)", "cycle": "Cycle (our extension)"}
MOST_EDGES = 50_000


def show_formulations(problem: RouteProblem, penalty: float) -> None:
    if problem.network.edge_count > MOST_EDGES:
        st.info(f"This view takes up to {MOST_EDGES:,} edges. Crop the area on the Area page.")
        return
    models = compared_models(problem, penalty)
    show_table([_row(model) for model in models])
    route = problem.shortest.route
    count = len(route.route_edges)
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        st.markdown(
            "A **formulation** is one way to write a route as bits. To compare them, start from "
            "the shortest route and switch off its street number",
            width="content",
        )
        place = st.number_input(
            "Street of the route",
            1,
            count,
            label_visibility="collapsed",
            key=kept(f"street_of_{count}", (count + 1) // 2),
            persist_state="session",
        )
    edge = int(route.route_edges[place - 1])
    for column, model in zip(st.columns(len(models), gap="medium"), models, strict=True):
        flip = switch_off(problem, model, place - 1)
        is_block = flip and model.formulation == "cycle"
        block = block_outline(model.network, flip.variable) if flip and is_block else None
        with column:
            show_chart(
                flip_chart(route, flip.after if flip else route, edge, block),
                key=f"flip_{model.formulation}",
                height=215,
                description=f"The state after one flip in the {model.formulation} formulation",
            )
            st.markdown(f"**{TITLES[model.formulation]}.** {plain(_describe(model, flip))}")
    st.html(
        overlays.legend_html(
            ("dijkstra", "Before the bit is flipped"),
            ("annealed", "After it"),
            ("broken", "Broken node"),
        )
    )


def _row(model: Qubo) -> dict[str, str]:
    unit, sizes = model.network.unit, coefficient_range(model)
    return {
        "Formulation": TITLES[model.formulation],
        "Bits": f"{model.size:,}: {model.variables.describe_variables()}",
        "Entries in Q": f"{model.matrix.nnz:,}",
        "Smallest to largest entry": (
            f"{format_number(sizes[0])} to {format_cost(sizes[1], unit, 3)}" if sizes else "–"
        ),
        "λ, penalty": format_cost(model.penalty, unit, 4)
        if model.variables.has_penalty
        else "none",
    }


def _describe(model: Qubo, flip: Flip | None) -> str:
    if flip is None:
        return "No block borders this street. Every route must take it, so it needs no bit."
    after, unit = flip.after, model.network.unit
    sign = "+" if flip.change >= 0 else "−"
    change = f"the energy changes by {sign}{format_cost(abs(flip.change), unit, 4)}"
    if after.kind == "broken":
        broken = format_count(len(after.broken_nodes), "node")
        return f"The flip breaks {broken}, so {change}: 2λ less the street's cost."
    outcome = "is another route" if after.valid else "still joins the ends, with a loop"
    text = f"A block's bit swaps all its sides at once. The result {outcome}, and {change}."
    if after.penalty_energy:
        text += f" Helper bits can then take back {format_cost(after.penalty_energy, unit, 4)}."
    return text
