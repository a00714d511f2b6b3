"""The lessons that play whole runs on the city."""

import time
from bisect import bisect_right
from dataclasses import asdict, replace
from urllib.parse import urlencode

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from qubosa.anneal.plan import START_NAMES
from qubosa.anneal.settings import Settings
from qubosa.anneal.trace import Recording
from qubosa.formatting import format_cost
from qubosa.qubo.decoding import Decoded
from qubosa.study.lessons.city import CITY, city_problem, city_run, describe_state
from qubosa.study.lessons.course import Lesson
from qubosa.ui.lessons.stage import Scene, show_stage
from qubosa.views import overlays
from qubosa.views.blocks import moving_blocks
from qubosa.views.lessons.city import run_chart

PLAY_SECONDS = 8.0


class Player:
    """Plays a recorded run by the clock. Until one is asked for, it shows the first one's start."""

    dial_label = "Step"
    description = "The run's progress, against the step"

    def __init__(self, lesson: Lesson) -> None:
        self.lesson, self.seed = lesson, 0
        self.chosen: str | None = None
        self._before: Recording | None = None
        # When the run began to play, or None while it stands at `_share` of its steps.
        self._began: float | None = None
        self._share = 0.0

    @property
    def settings(self) -> Settings:
        runs = self.lesson.runs
        return replace(runs[self.chosen or next(iter(runs))], seed=self.seed)

    @property
    def run(self) -> Recording:
        return city_run(self.settings)

    @property
    def share(self) -> float:
        if self._began is None:
            return self._share
        # Slowly at first, since the noise dies within the first tenth of a run.
        return min((time.monotonic() - self._began) / PLAY_SECONDS, 1.0) ** 2

    @property
    def moving(self) -> bool:
        return self._began is not None and self.share < 1

    def play(self, name: str | None, seed: int) -> None:
        if self.chosen and (name, seed) != (self.chosen, self.seed):
            self._before = self.run
        self.chosen, self.seed = name, seed
        city_run(self.settings)  # before the clock starts
        self._began = time.monotonic()

    def turn_dial(self, share: float) -> None:
        self._began, self._share = None, share

    def scene(self) -> Scene:
        problem, run, share = city_problem(), self.run, self.share
        result, plan = run.result, run.result.plan
        last = bisect_right(run.frames, share * result.steps, key=lambda frame: frame.step) - 1
        frame = run.frames[last]
        bits = frame.state(result.model.size)
        state = result.model.decode(bits)
        prices = {} if frame.multipliers is None else overlays.price_colouring(frame.multipliers)
        heading = describe_state(problem, state).capitalize()
        detail = f"Energy {_metres(state.energy)} · T = {_metres(frame.temperature)}"
        if frame.lower_bound is not None:
            heading = "Proven shortest" if share == 1 and result.proven else "Not proven yet"
            detail = f"No route can be under {_metres(frame.lower_bound)}"
        elif share == 1 and plan.method.population(result.model) > 1:
            heading = f"Best of all searches: {describe_state(problem, result.decoded)}"
            detail, state = f"The one you watched: {_outcome(state)}", result.decoded
            bits = result.state
        elif share == 1:
            heading = f"Ended on {describe_state(problem, state)}"
            if result.valid and problem.gap(result.energy) != problem.gap(state.energy):
                detail += f"<br>The best that it passed: {_outcome(result.decoded)}"
        if not self.chosen:
            heading, detail = (
                "Make a guess, then run it",
                f"It starts from {START_NAMES[plan.start]}",
            )
        return Scene(
            run_chart(run, last, problem.optimum, self._before),
            overlays.moving_state(state) | prices | moving_blocks(result.model, bits),
            f"<b>{heading}</b><br>{detail}",
            f"Step {frame.step:,} of {result.steps:,}" if self.chosen else "",
            share,
        )


def show_runs(lesson: Lesson, controls: DeltaGenerator) -> None:
    player: Player | None = st.session_state.get("player")
    if player is None or player.lesson is not lesson:
        player = st.session_state["player"] = Player(lesson)
    with controls:
        with st.container(horizontal=True):
            marked = player.chosen or next(iter(lesson.runs))
            for name in lesson.runs:
                st.button(
                    name,
                    on_click=player.play,
                    args=(name, player.seed),
                    icon=":material/play_arrow:",
                    type="primary" if name == marked else "secondary",
                )
        with st.container(horizontal=True, key="lesson_links"):
            st.button(
                "Other random numbers",
                on_click=player.play,
                args=(player.chosen, player.seed + 1),
                disabled=not player.chosen,
                type="tertiary",
                icon=":material/casino:",
            )
            link = route_link(player.settings)
            st.link_button("Open in Route", link, type="tertiary", icon=":material/open_in_new:")
        with st.spinner("Preparing the annealer…"):
            proves = player.run.result.plan.method.proves
    show_stage(player, *[("prices", "Price, low to high")] * proves)


def route_link(settings: Settings) -> str:
    """Return the address of this run on the Route page, relative to the Lessons page."""
    problem = city_problem()
    query = {"area": CITY.key, "from": problem.source, "to": problem.target, **asdict(settings)}
    return "./?" + urlencode({name: value for name, value in query.items() if value is not None})


def _outcome(state: Decoded) -> str:
    return f"{describe_state(city_problem(), state)}, {_metres(state.energy)}"


def _metres(value: float) -> str:
    return format_cost(value, "m", 3) if value < 1e7 else f"{value / 1e6:,.0f} million m"
