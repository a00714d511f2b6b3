"""Table 3: as printed, as recomputed, and measured while the visitor watches."""

from functools import partial

import streamlit as st

from qubosa.study import paper
from qubosa.study.paper.measurement import Measurement, table_variants
from qubosa.study.route.problem import RouteProblem
from qubosa.ui.chart_view import show_chart
from qubosa.ui.csv_button import offer_csv
from qubosa.ui.jobs import follow
from qubosa.ui.paper.measured_tables import MeasuredTables, Subject
from qubosa.ui.paper.scene import choose_seed
from qubosa.ui.paper.tables import show_titled
from qubosa.ui.tabs import choose_tab
from qubosa.ui.text import plain
from qubosa.ui.visit import Visit
from qubosa.ui.widgets import kept, mirror, tab_memory
from qubosa.views.paper import scaling_chart

SIDE_BY_SIDE = {"Success p": "p", "Time ratio R": "R"}
VIEWS = (*SIDE_BY_SIDE, "As printed", "Recomputed", "As measured")


def show_table_3(visit: Visit, problem: RouteProblem) -> None:
    tables: MeasuredTables = tab_memory().setdefault("measured_tables", MeasuredTables())
    with st.container(horizontal=True, vertical_alignment="bottom"):
        # Never disabled: a field that is disabled just after typing shows its old value again.
        variants = _choose_variants()
        seed = choose_seed(
            "table_3_seed", "Draws the twelve random graphs, their ends and the runs."
        )
        subject = Subject.of(visit.area, problem, seed)
        if (full := _offer_tables(bool(variants), tables.running)) is not None:
            tables.measure(subject, problem, variants, full=full)
            st.rerun()
    running, shown = tables.running, tables.shown
    with st.container(horizontal=True, vertical_alignment="center"):
        view = choose_tab("View", VIEWS, key=kept("table_3_view"))
        if shown and shown.measurement.trial_count and not running:
            rows = paper.table_3_measured(shown.measurement).rows
            offer_csv("Measurements as CSV", rows, "table-3-measured")
        if len(tables.by_number) > 1:
            _choose_table(tables, running)
    with st.container():
        if shown and shown.subject != subject:
            st.caption(
                ":material/history: This table was measured with other settings than you have "
                "now. It is kept when you measure again."
            )
    with st.container(key="table_3"):
        if shown is None:
            _draw(view, Measurement(problem, variants or None, seed))
        else:
            follow(shown.job, partial(_draw, view, shown.measurement), key="paper", polling=running)
    with st.expander("How we measure"):
        st.markdown("\n".join(f"- {plain(choice)}" for choice in paper.CHOICES))


def _choose_variants() -> list[str]:
    return st.pills(
        "Methods to measure",
        table_variants(),
        selection_mode="multi",
        wrap=True,
        format_func=lambda name: table_variants()[name].label,
        key=kept("table_3_variants", list(table_variants())),
        persist_state="session",
        help="“paper” is the paper's method with its own settings. It takes most of the time. "
        "A method that you leave out keeps the runs that it has.",
    )


def _offer_tables(has_variants: bool, running: bool) -> bool | None:
    """Return whether the pressed button asks for the full table, or None if none was pressed."""
    pressed = None
    for label, full, about in (
        ("Quick table", False, f"Up to {paper.QUICK_RUNS} runs a cell, within a minute."),
        (
            f"Full table, {paper.FULL_RUNS} runs",
            True,
            "As in the paper. It takes several minutes, and keeps the runs made so far.",
        ),
    ):
        if st.button(
            label,
            type="secondary" if full else "primary",
            disabled=running or not has_variants,
            help=about if has_variants else "Choose at least one method.",
        ):
            pressed = full
    return pressed


def _choose_table(tables: MeasuredTables, running: bool) -> None:
    labels = {number: table.subject.label for number, table in tables.by_number.items()}
    st.selectbox(
        "Your tables",
        labels,
        format_func=lambda number: f"{number}. {labels[number]}",
        disabled=running,
        label_visibility="collapsed",
        **mirror("table_3_shown", tables.number_shown, tables.show, scale=tuple(labels)),
    )


def _draw(view: str, measurement: Measurement) -> None:
    if view in SIDE_BY_SIDE:
        _draw_side_by_side(SIDE_BY_SIDE[view], measurement)
    elif view == "As printed":
        show_titled(paper.table_3_printed(), "table-3-printed")
    elif view == "Recomputed":
        show_titled(paper.table_3_recomputed(), "table-3-recomputed")
    elif not measurement.trial_count:
        st.info("Nothing is measured yet. Press “Quick table”.")
    else:
        show_titled(paper.table_3_measured(measurement))


def _draw_side_by_side(measure: str, measurement: Measurement) -> None:
    table, plot = st.columns([3, 2])
    with table:
        show_titled(paper.table_3_overview(measurement, measure))
    with plot:
        show_chart(
            scaling_chart(measure, measurement),
            key="scaling_chart",
            height=440,
            description=f"{measure} against n for k = 1, 2 and 3 and for the urban network",
        )
