"""The two lessons on five nodes: switching bits by hand, and Algorithm 1 line by line."""

from collections.abc import Callable
from dataclasses import dataclass

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from qubosa.study.lessons import toy
from qubosa.study.lessons.city import describe_state
from qubosa.study.lessons.toy import Moment, Step
from qubosa.ui.browser_files import browser_component
from qubosa.ui.widgets import mirror
from qubosa.views.lessons.toy import formula_html, graph_svg, step_html

# Its first three steps are a rise refused, a rise kept and a fall.
FIRST_SEED = 6


@dataclass
class Stepper:
    t0: float = toy.T0
    seed: int = FIRST_SEED
    now: Moment = toy.BEGINNING

    @property
    def steps(self) -> tuple[Step, ...]:
        return toy.toy_run(self.t0, self.seed)

    def go(self, onward: Callable[[tuple[Step, ...], Moment], Moment]) -> None:
        self.now = onward(self.steps, self.now)

    def use_t0(self, t0: float) -> None:
        self.t0 = t0
        self.go(toy.same_place)

    def restart(self) -> None:
        self.seed, self.now = self.seed + 1, toy.BEGINNING


def show_switches(controls: DeltaGenerator) -> None:
    model, memory = toy.toy_model(), st.session_state

    def take_picks() -> None:
        for pick in memory["switches"].get("picks") or ():
            if pick["id"] > memory.get("picked", 0) and pick["part"] in range(model.size):
                memory["picked"] = pick["id"]
                memory["toy_state"] ^= 1 << pick["part"]

    state = memory.setdefault("toy_state", 0)
    controls.button("All off", on_click=lambda: memory.update(toy_state=0), disabled=not state)
    bits = toy.bits_of(state)
    reading = describe_state(toy.toy_problem(), model.decode(bits))
    html = (
        f"<div>{graph_svg(model, bits, switches=True)}"
        '<p class="reading">Red is on. A purple halo marks a <b>broken</b> crossing: one that is '
        f"fined.</p></div>{formula_html(model, bits, reading)}"
    )
    data = {"html": html, "picked": memory.get("picked", 0)}
    browser_component("picture")(key="switches", data=data, on_picks_change=take_picks)


def show_steps(controls: DeltaGenerator) -> None:
    stepper: Stepper = st.session_state.setdefault("stepper", Stepper())
    with controls:
        with st.container(horizontal=True):
            if stepper.now.line == toy.RETURN_LINE:
                st.button("Start again", on_click=stepper.restart, type="primary")
            else:
                st.button("Next line", on_click=stepper.go, args=(toy.next_line,), type="primary")
                st.button("Next flip", on_click=stepper.go, args=(toy.next_decision,))
                st.button("To the end", on_click=stepper.go, args=(lambda run, _: toy.ending(run),))
        st.select_slider(
            "T0, the temperature at the first step",
            toy.T0_STOPS,
            format_func=lambda t0: f"{t0:g} m",
            **mirror("toy_t0", stepper.t0, stepper.use_t0),
        )
    data = {"html": step_html(stepper.steps, stepper.now), "picked": 0}
    browser_component("picture")(key="steps", data=data)
