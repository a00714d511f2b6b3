"""The lesson in which the student holds the temperature."""

import math
import time
from collections.abc import Iterable

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from qubosa.formatting import format_cost
from qubosa.study.lessons.city import city_problem, describe_state
from qubosa.study.lessons.thermostat import COLDEST, HOTTEST, PROGRAMMES, TICK_SECONDS, Thermostat
from qubosa.ui.lessons.stage import Scene, show_stage
from qubosa.views.lessons.city import heat_chart
from qubosa.views.overlays import moving_state

# After a longer gap the run has waited for its viewer, and not gone on unseen.
MOST_TICKS_A_FRAME = 20


class HeldRun:
    dial_label = "Temperature"
    description = "Energy against temperature"

    def __init__(self) -> None:
        self._thermostat = Thermostat(city_problem())
        self._clock = time.monotonic()

    @property
    def moving(self) -> bool:
        return self._thermostat.running

    def follow(self, temperatures: Iterable[float]) -> None:
        if not self.moving:
            self._clock = time.monotonic()
        self._thermostat.follow(temperatures)

    def turn_dial(self, share: float) -> None:
        self.follow([COLDEST * (HOTTEST / COLDEST) ** share])

    def scene(self) -> Scene:
        problem, thermostat = city_problem(), self._thermostat
        ticks = int((time.monotonic() - self._clock) / TICK_SECONDS)
        self._clock += ticks * TICK_SECONDS
        thermostat.advance(min(ticks, MOST_TICKS_A_FRAME))
        state, heat = thermostat.state, thermostat.temperature
        return Scene(
            heat_chart(thermostat.trail, problem.optimum),
            moving_state(state),
            f"<b>{describe_state(problem, state).capitalize()}</b><br>"
            f"Energy {format_cost(state.energy, 'm', 3)}",
            f"T = {format_cost(heat, 'm', 2)}" + ("" if self.moving else ", paused. Drag it."),
            math.log(heat / COLDEST) / math.log(HOTTEST / COLDEST),
        )


def show_heat(controls: DeltaGenerator) -> None:
    if "held_run" not in st.session_state:
        with controls, st.spinner("Preparing the annealer…"):
            st.session_state["held_run"] = HeldRun()
    held: HeldRun = st.session_state["held_run"]
    with controls, st.container(horizontal=True):
        for name, temperatures in PROGRAMMES.items():
            st.button(name, on_click=held.follow, args=(temperatures,))
    show_stage(held)
