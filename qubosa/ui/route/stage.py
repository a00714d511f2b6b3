"""Map and chart side by side, in step with each other."""

from typing import Any

import streamlit as st

from qubosa.anneal.plan import Plan
from qubosa.anneal.trace import Frame
from qubosa.errors import QubosaError
from qubosa.formatting import format_cost
from qubosa.ui.chart_view import send_frame, show_chart
from qubosa.ui.map_view import show_map
from qubosa.ui.polling import Update, keep_drawing
from qubosa.ui.shell import compiler
from qubosa.ui.text import plain
from qubosa.ui.visit import Visit
from qubosa.ui.widgets import mirror
from qubosa.views import overlays
from qubosa.views.charts import Chart, empty_chart
from qubosa.views.trace_chart import trace_chart

HEIGHT = 390


def show_route_map(visit: Visit) -> None:
    network, layers = visit.network, []
    legend = [("source", "Source"), ("target", "Target")]
    if visit.problem and (visit.live or visit.runs):
        layers += overlays.dijkstra_band(visit.problem.shortest.route)
        legend.append(("band", "Dijkstra"))
        if visit.live or visit.replay:
            legend += [("line", _current_name(visit)), ("fault", "Broken")]
        else:
            layers += overlays.state_layers(visit.runs[-1].result.decoded)
            legend += overlays.state_legend(visit.runs[-1].result.decoded)
        if visit.show_prices and (shown := visit.shown_run()) and shown[0].method.proves:
            legend.append(("prices", "Multiplier, low to high"))
    layers += overlays.end_markers(network, visit.source, visit.target)
    show_map(
        visit.area.network,
        layers,
        key="route_map",
        height=HEIGHT,
        shown_as=network,
        on_click=visit.pick,
        live=True,
    )
    st.html(overlays.legend_html(*legend))


def show_price_switch(visit: Visit) -> None:
    if visit.method.proves:
        st.toggle(
            "Colour the multipliers",
            help="Each node's learned price: a lower bound on its cost to the target.",
            **mirror("prices", visit.show_prices, lambda on: setattr(visit, "show_prices", on)),
        )


def _current_name(visit: Visit) -> str:
    shown = visit.shown_run()
    if shown and (states := shown[0].method.population(visit.network)) > 1:
        return f"Current (1 of {states:,})"
    return "Current state"


def show_trace(visit: Visit, outcome: Plan | QubosaError) -> None:
    """Draw the chart, and keep drawing it while a run or a replay is moving."""
    # A run that ended while this page was being drawn has yet to be collected.
    moving = visit.is_moving or (visit.live is not None and visit.live.job.done)
    keep_drawing(
        lambda: _draw(visit, outcome),
        key="trace",
        moving=moving,
        still_moving=lambda: visit.is_moving,
    )


def _draw(visit: Visit, outcome: Plan | QubosaError) -> Update:
    figure, map_state = _picture(visit, outcome)
    show_chart(
        figure,
        key="trace",
        height=HEIGHT,
        description="Energy, its two parts, temperature and acceptance rate, against the step",
        map_state=map_state,
        streaming=visit.is_moving,
    )
    progress_slot, frame_slot = st.empty(), st.container(key="unseen_frames").empty()

    def show_progress() -> None:
        if progress := _progress(visit):
            progress_slot.progress(*progress)

    def update(number: int) -> None:
        figure, map_state = _picture(visit, outcome)
        with frame_slot:
            send_frame(figure, key="trace", number=number, map_state=map_state)
        show_progress()

    show_progress()
    return update


def _picture(visit: Visit, outcome: Plan | QubosaError) -> tuple[Chart, dict[str, Any]]:
    """Return the chart, and what the map shows with it."""
    shown, cursor = visit.shown_run(), visit.cursor()
    map_state: dict[str, Any] = {"nodeCount": visit.network.node_count}
    if shown is None or visit.problem is None:
        if isinstance(outcome, Plan):
            return empty_chart("Press Anneal to watch the energy."), map_state
        return empty_chart("The energy of a run appears here."), map_state
    plan, frames = shown
    if frames:
        frame = frames[-1 if cursor is None else cursor]
        if visit.live or visit.replay:
            map_state |= overlays.moving_state(plan.model, frame)
        if visit.show_prices and frame.multipliers is not None:
            map_state |= overlays.price_colouring(frame.multipliers)
    return trace_chart(plan, frames, visit.problem.optimum, cursor), map_state


def _progress(visit: Visit) -> tuple[float, str] | None:
    shown, cursor = visit.shown_run(), visit.cursor()
    if shown is None or not (visit.live or visit.replay):
        return None
    plan, frames = shown
    if not frames:
        return 0.0, "Compiling the annealers, once only…" if compiler().is_alive() else "Starting…"
    position = len(frames) - 1 if cursor is None else cursor
    share = visit.live.job.progress if visit.live else position / max(1, len(frames) - 1)
    return min(share, 1.0), _frame_text(plan, frames[position])


def _frame_text(plan: Plan, frame: Frame) -> str:
    def amount(value: float, digits: int = 4) -> str:
        return format_cost(value, plain(plan.model.network.unit), digits)

    return (
        f"Step {frame.step:,} · T {amount(frame.temperature, 3)} · "
        f"energy {amount(frame.energy)} · best {amount(frame.best_energy)}"
    )
