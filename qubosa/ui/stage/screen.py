"""The first screen of a problem, and the folds that hold the rest."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from qubosa.anneal.method import SLIDERS
from qubosa.anneal.plan import Plan
from qubosa.errors import QubosaError
from qubosa.network.geometry import longitude_scale
from qubosa.network.model import Network
from qubosa.study.drawing import Mark
from qubosa.ui.controls import show_area_choice
from qubosa.ui.map_view import show_map
from qubosa.ui.playback import FITTED, SPEEDS, Playback, Viewer
from qubosa.ui.polling import keep_drawing
from qubosa.ui.shell import compiler
from qubosa.ui.sliders import show_sliders
from qubosa.ui.stage.comparison import show_comparison
from qubosa.ui.stage.player import show_player
from qubosa.ui.stage.sharing import show_sharing
from qubosa.ui.stage.verdict import show_verdict
from qubosa.ui.text import plain
from qubosa.ui.visit import Visit
from qubosa.ui.widgets import mirror, show_switch
from qubosa.views.overlays import mark_layers, mark_legend
from qubosa.views.trace_chart import trace_chart

# app.css stretches the map to the window. This is its height until it has.
HEIGHT = 390
BATCH_SECONDS = 0.25
CAPACITY = "The variance of the energy over T². It peaks where the state freezes."


class Picture(NamedTuple):
    """All that differs on the stage between one kind of problem and another."""

    # What the annealer does here, and what a click on the map does.
    sentence: str
    invitation: str
    # The question and its reference; then the run's result, and the legend while it plays.
    places: list[Mark]
    exact: list[Mark]
    found: list[Mark]
    moving: list[Mark]
    # What lies under the marks.
    layers: Sequence[Any] = ()


def show_stage(
    visit: Visit, picture: Picture, next_run: Plan | QubosaError
) -> tuple[DeltaGenerator, DeltaGenerator]:
    """Return places for more: one in the toolbar, and one under the verdict."""
    playback = visit.playback
    with st.container(horizontal=True, vertical_alignment="center", key="toolbar"):
        tools = _show_toolbar(visit, picture, can_run=isinstance(next_run, Plan))
    share = _map_share(playback.canvas)
    map_column, side = st.container(key="stage").columns([share, 1 - share], gap="medium")
    marks = [*picture.exact, *picture.found, *picture.places]
    with map_column:
        show_map(
            playback.canvas,
            [*picture.layers, *mark_layers(playback.shown_network, marks)],
            key="route_map",
            height=HEIGHT,
            shown_as=playback.shown_network,
            on_click=playback.pick,
            live=True,
        )
        ended = mark_legend([*picture.places, *picture.exact, *picture.found])
        moving = mark_legend([*picture.places, *picture.exact, *picture.moving])
        st.html(f'<div class="when-ended">{ended}</div><div class="when-moving">{moving}</div>')
    with side:
        _keep_playing(playback, picture, can_run=isinstance(next_run, Plan))
        with st.container(key="sliders"):
            show_sliders(playback, st.columns(len(SLIDERS), gap="medium"))
        with st.container(key="verdict", horizontal=True, vertical_alignment="center"):
            show_verdict(playback, next_run)
    return tools, side


def show_report(visit: Visit, show_figures: Callable[[Any], None]) -> None:
    playback = visit.playback
    with st.container(key="notes"):
        if playback.notes:
            points = "".join(f"\n- {plain(note)}" for note in playback.notes)
            st.warning(f"**Notes on this problem**{points}", icon=":material/info:")
    fold = st.container(key="aside_report").expander(
        "Figures and export", key="report", on_change="rerun"
    )
    if not fold.open:
        return
    playback.time_last_run()
    with fold:
        if run := playback.finished:
            show_figures(run.result)
            if len(playback.runs) > 1:
                show_comparison(playback)
        show_sharing(visit)


def show_viewer_choices(viewer: Viewer) -> None:
    show_switch(viewer, "presenting", "Present")
    st.segmented_control(
        "Speed of the picture",
        list(SPEEDS),
        required=True,
        **mirror("speed", viewer.speed, lambda speed: setattr(viewer, "speed", speed)),
    )
    show_switch(viewer, "follows_sliders", "Run after every change")
    show_switch(viewer, "show_parts", "Chart the energy's parts and T")
    show_switch(viewer, "show_capacity", "Chart the heat capacity and T", help=CAPACITY)


def _show_toolbar(visit: Visit, picture: Picture, *, can_run: bool) -> DeltaGenerator:
    playback = visit.playback
    words = f"{picture.sentence} **{picture.invitation}**"
    if playback.hint:
        words = f":orange[:material/info: **{plain(playback.hint)}**]"
    st.container(key="status", width="stretch").markdown(words)
    by_hand = any(map(playback.is_chosen, FITTED)) or playback.method.from_paper
    with st.container(horizontal=True, vertical_alignment="center", key="tools", width="content"):
        with (more := st.container(horizontal=True, width="content", wrap=False)):
            # Always there, or a menu beside it would close when the button comes or goes.
            slot = st.container(width="content")
            if by_hand:
                slot.button("Automatic", on_click=playback.make_automatic, icon=":material/undo:")
        with st.container(key="aside_area"):
            show_area_choice(visit, label_visibility="collapsed")
        st.button(
            "Anneal",
            on_click=playback.anneal,
            type="primary",
            icon=":material/local_fire_department:",
            disabled=not can_run,
        )
        if playback.viewer.presenting:
            st.button("Leave", on_click=setattr, args=(playback.viewer, "presenting", False))
    # app.css looks for these, to lay the page out.
    flags = [
        name
        for name in ("presenting", "show_parts", "show_capacity")
        if getattr(playback.viewer, name)
    ]
    st.container(key="unseen_flags").html(f'<i class="{" ".join(flags)}">.</i>')
    return more


def _keep_playing(playback: Playback, picture: Picture, *, can_run: bool) -> None:
    """Send the frames that exist, and go on sending while more are computed."""
    film, live, viewer = playback.film, playback.live, playback.viewer

    def draw(asked: bool) -> None:
        if film is None:
            show_player(None, prompt="Press Anneal." if can_run else picture.invitation)
            return
        frames, reference = playback.frames, playback.problem.reference
        figure = frames and trace_chart(
            film.plan,
            frames,
            reference.cost,
            rival=reference.name,
            parts=viewer.show_parts,
            capacity=viewer.show_capacity,
            ghost=playback.ghost,
        )
        show_player(
            film,
            frames,
            figure or None,
            seconds=SPEEDS[viewer.speed],
            prompt="Compiling, once only. It can take a minute…"
            if compiler().is_alive()
            else "Starting…",
            computing=live is not None,
            only_news=asked,
            multipliers=viewer.show_multipliers,
            on_stop=live.stop if live else lambda: None,
        )

    keep_drawing(
        draw,
        key="player",
        moving=live is not None,
        still_moving=lambda: live is not None and not live.job.done,
        seconds=BATCH_SECONDS,
    )


def _map_share(network: Network) -> float:
    """Return the share of the stage's width that lets the network fill its map."""
    width, height = np.ptp(network.positions, axis=0)
    if network.geographic:
        width *= longitude_scale(network.positions[0, 1])
    return 0.38 if width < 0.8 * height else 0.46
