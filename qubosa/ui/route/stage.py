"""Map and chart side by side, in step with each other."""

from typing import Any

import numpy as np
import streamlit as st

from qubosa.anneal.plan import Plan
from qubosa.anneal.trace import Frame
from qubosa.errors import QubosaError
from qubosa.formatting import format_cost
from qubosa.study.verdict import ended_elsewhere
from qubosa.ui.chart_view import send_frame, show_chart
from qubosa.ui.map_view import show_map
from qubosa.ui.polling import Update, keep_drawing
from qubosa.ui.shell import compiler
from qubosa.ui.text import plain
from qubosa.ui.visit import Visit
from qubosa.ui.widgets import show_switch
from qubosa.views import overlays
from qubosa.views.blocks import block_layers, moving_blocks
from qubosa.views.charts import Chart, empty_chart
from qubosa.views.trace_chart import trace_chart

# app.css stretches both to the window. This is their height until it has.
HEIGHT = 390


def map_share(visit: Visit) -> float:
    """Return the share of the stage's width that lets the network fill its map."""
    network = visit.area.network
    width, height = np.ptp(network.positions, axis=0)
    if network.geographic:
        width *= np.cos(np.radians(network.positions[0, 1]))
    return 0.38 if width < 0.8 * height else 0.48


def show_route_map(visit: Visit) -> None:
    network, layers = visit.network, []
    legend = [("source", "Source"), ("target", "Target")]
    if visit.problem and (shown := visit.shown_run()):
        plan = shown[0]
        layers += overlays.dijkstra_band(visit.problem.shortest.route)
        legend.append(("band", "Dijkstra"))
        if visit.live or visit.replay:
            states = plan.method.population(plan.model)
            current = "Current" if states == 1 else f"Current (1 of {states:,})"
            legend += [("line", current), ("fault", "Loose end")]
        else:
            result = visit.runs[-1].result
            layers += block_layers(plan.model, result.state)
            if ended_elsewhere(result):
                layers += overlays.last_state_layers(result.final)
                legend.append(("last", "Where it ended"))
            layers += overlays.state_layers(result.decoded)
            if result.valid and not result.best_step:
                legend.append(("line", "Its random start"))
            elif result.valid and not plan.method.needs_heat:
                legend.append(("line", "Route found"))
            else:
                legend += overlays.state_legend(result.decoded)
        if not plan.model.variables.has_penalty:
            legend.append(("blocks", "Blocks that are on"))
        if visit.show_prices and plan.method.proves:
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


def show_switches(visit: Visit) -> None:
    show_switch(visit, "follows_sliders", "Run when a setting changes")
    show_switch(visit, "show_parts", "Chart the energy's parts and T")
    if visit.method.proves:
        about = "Each node's learned price. The source's is a lower bound on every route."
        show_switch(visit, "show_prices", "Colour the multipliers", help=about)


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
        description="The energy of the run, against the step",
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
            bits = frame.state(plan.model.size)
            map_state |= overlays.moving_state(plan.model.decode(bits), widest_dot=13)
            map_state |= moving_blocks(plan.model, bits)
        if visit.show_prices and frame.multipliers is not None:
            map_state |= overlays.price_colouring(frame.multipliers)
    optimum = visit.problem.optimum
    figure = trace_chart(plan, frames, optimum, cursor, parts=visit.show_parts, ghost=visit.ghost)
    return figure, map_state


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
