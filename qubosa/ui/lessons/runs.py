"""The lessons that play whole runs on the city."""

import math
from dataclasses import replace
from functools import partial
from typing import Any
from urllib.parse import urlencode

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from qubosa.anneal.methods.block.minimum import is_local_minimum
from qubosa.anneal.result import AnyResult
from qubosa.anneal.settings import Settings
from qubosa.anneal.trace import Frame, Recording
from qubosa.formatting import format_cost
from qubosa.study.drawing import Mark
from qubosa.study.lessons import city
from qubosa.study.lessons.course import LESSONS, Lesson
from qubosa.ui.chart_view import show_chart
from qubosa.ui.lessons.stage import describe_outcome, show_city, show_reading
from qubosa.ui.stage.player import show_player
from qubosa.ui.visit import PLAYBACKS
from qubosa.ui.widgets import tab_memory
from qubosa.views.blocks import block_layers
from qubosa.views.film import Film
from qubosa.views.lessons.patience import patience_chart
from qubosa.views.trace_chart import trace_chart

PLAY_SECONDS = 7.0
# A curve needs many runs, so they play quickly: this long for each digit of their steps.
CURVE_SECONDS = 0.7


class Choice:
    """Which of a lesson's runs is shown. Until one is asked for, it is the first one's start."""

    def __init__(self, lesson: Lesson) -> None:
        self.lesson, self.seed = lesson, 0
        self.name, self.asked = next(iter(lesson.runs)), False
        self.problem = city.problem_for(self.settings)
        self.before: tuple[Frame, ...] = ()
        self.film = Film(self.run.result.plan)
        self.builds_curve = lesson.builds_curve
        # The gap of each run so far, in per cent.
        self.gaps: dict[str, list[float]] = {name: [] for name in lesson.runs}

    @property
    def settings(self) -> Settings:
        return replace(self.lesson.runs[self.name], seed=self.seed)

    @property
    def run(self) -> Recording:
        return city.city_run(self.settings)

    def play(self, name: str, more_seeds: int = 0) -> None:
        seed = len(self.gaps[name]) if self.builds_curve else self.seed + more_seeds
        if self.asked and (name, seed) != (self.name, self.seed) and not self.builds_curve:
            self.before = self.run.frames
        self.name, self.seed, self.asked = name, seed, True
        self.film = Film(self.run.result.plan, autoplay=True)
        self.gaps[name].append(100 * self.problem.gap(_shown(self.run.result).cost))


def show_runs(lesson: Lesson, controls: DeltaGenerator) -> None:
    choices: dict[str, Choice] = tab_memory().setdefault("lesson_runs", {})
    if lesson.title not in choices:
        with controls, st.spinner("Preparing the annealer…"):
            choices[lesson.title] = Choice(lesson)
    choice = choices[lesson.title]
    with controls:
        with st.container(horizontal=True):
            for name in lesson.runs:
                st.button(
                    name,
                    on_click=choice.play,
                    args=(name,),
                    icon=":material/play_arrow:",
                    type="primary" if name == choice.name else "secondary",
                )
        with st.container(horizontal=True, key="lesson_links"):
            if not choice.builds_curve:
                st.button(
                    "Other random numbers",
                    on_click=choice.play,
                    args=(choice.name, 1),
                    disabled=not choice.asked,
                    type="tertiary",
                    icon=":material/casino:",
                )
            label = f"Open in {PLAYBACKS[choice.problem.kind].page}"
            link = run_link(choice.settings)
            st.link_button(label, link, type="tertiary", icon=":material/open_in_new:")
    _show_run(choice)


def _show_run(choice: Choice) -> None:
    result, problem = choice.run.result, choice.problem
    frames = choice.run.frames if choice.asked else choice.run.frames[:1]
    plan, layers, found = result.plan, [], []
    heading, detail = "Make a guess, then run it", "The map shows where it starts."
    if choice.asked:
        bits = result.state if _shows_its_best(result) else result.final_state
        layers, found = block_layers(plan.model, bits), problem.state_marks(_shown(result))
        heading, detail = _ending(choice, result)
    legend = [Mark("multipliers", "Multiplier, low to high")] * plan.method.proves
    marks = {mark.role: mark for mark in problem.state_marks(result.final)}
    legend += [mark for role, mark in marks.items() if role != "failed"]
    with show_city(problem, found, legend, layers):
        show_reading(heading, detail, after_the_run=True)
        seconds = PLAY_SECONDS
        if choice.builds_curve:
            seconds = CURVE_SECONDS * max(1, math.log10(result.steps) - 1)
            _show_curve(choice)
        figure = trace_chart(
            plan,
            frames,
            problem.reference.cost,
            rival=problem.reference.name,
            heat=not choice.builds_curve,
            ghost=choice.before,
        )
        still = not choice.asked
        show_player(choice.film, frames, figure, seconds=seconds, multipliers=True, live=still)


def _shows_its_best(result: AnyResult) -> bool:
    """A lesson shows where a run ends, unless the run is made to keep its best."""
    plan = result.plan
    return bool(plan.restarts or plan.method.proves or plan.method.population(plan.model) > 1)


def _shown(result: AnyResult) -> Any:
    return result.decoded if _shows_its_best(result) else result.final


def _show_curve(choice: Choice) -> None:
    plans = {name: choice.problem.plan(settings) for name, settings in choice.lesson.runs.items()}
    differ = len({plan.last_step for plan in plans.values()}) > 1
    labels = {name: name + f"<br>{plan.last_step:,} steps" * differ for name, plan in plans.items()}
    gaps = {labels[name]: column for name, column in choice.gaps.items()}
    apart = [labels[name] for name, plan in plans.items() if plan.restarts]
    figure = patience_chart(gaps, labels[choice.name], apart)
    show_chart(figure, key="patience", height=300, description="The gap of each run so far")


def _ending(choice: Choice, result: AnyResult) -> tuple[str, str]:
    problem, state = choice.problem, _shown(result)
    heading, amount = describe_outcome(problem, state), partial(_amount, problem.unit)
    best = f"{problem.best_answer.capitalize()}: {amount(problem.reference.cost)}"
    detail = f"Energy: {amount(state.energy)}. {best}."
    if result.lower_bound is not None:
        heading = "Proven shortest" if result.proven else "Not proven"
        return heading, f"No route can be under {amount(result.lower_bound)}."
    if result.plan.method.population(result.model) > 1:
        best = describe_outcome(problem, result.decoded).lower()
        watched = describe_outcome(problem, result.final).lower()
        return f"Best search: {best}", f"The one that you watched: {watched}."
    if choice.lesson is LESSONS["tour"]:
        rival = describe_outcome(problem, city.city_tour().nearest_stop_tour).lower()
        detail = f"Always driving to the nearest stop: {rival}."
    elif result.plan.restarts:
        detail = f"This is the best of {result.plan.restarts} descents."
    elif result.plan.never_cools:
        detail = f"T ended at {amount(result.final_temperature)}."
    elif result.plan.moves == "blocks" and problem.gap(state.cost):
        stuck = is_local_minimum(result.model, result.final_state, bypasses=True)
        heading += ", in a local minimum" * stuck
    elif result.valid and not state.valid:
        detail = f"The best that it passed: {describe_outcome(problem, result.decoded).lower()}."
    return heading, detail


def run_link(settings: Settings) -> str:
    """Return the address of this run on its problem's page, relative to the Lessons page."""
    page, places = city.LINKS[city.problem_for(settings).kind]
    query = {"area": city.CITY, **places, **settings.chosen()}
    return f"./{page}?" + urlencode(query)


def _amount(unit: str, value: Any) -> str:
    return format_cost(value, unit, 3) if value < 1e7 else f"{value / 1e6:,.0f} million {unit}"
