"""The three sliders: T0, α and λ."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from qubosa.anneal.method import SLIDERS
from qubosa.anneal.plan import Plan
from qubosa.anneal.schedule import GEOMETRIC
from qubosa.anneal.settings import Settings
from qubosa.formatting import format_cooling_rate, format_cost, format_count
from qubosa.ui.playback import Playback
from qubosa.ui.text import plain
from qubosa.ui.widgets import round_numbers, stepped_slider

TITLES = {"t0": "T0, first temperature", "alpha": "α, cooling rate", "penalty": "λ, penalty"}


def show_sliders(playback: Playback, places: Sequence[Any]) -> None:
    """Draw each slider into its place. Once one has been moved, a line says what each means."""
    problem, plan = playback.last_planned or (None, None)
    now = playback.shown_network.streets, playback.method.name
    if not plan or (plan.model.network.streets, plan.method.name) != now:
        places[0].caption("The sliders appear once a run is possible.")
        return
    amount = partial(format_cost, unit=plain(plan.model.unit), digits=3)
    stops, touched = slider_stops(problem, plan), any(map(playback.is_chosen, SLIDERS))
    for place, name in zip(places, SLIDERS, strict=True):
        with place:
            if name == "penalty" and not plan.model.penalty:
                _show_absent(name, "There is no λ here, since no state can break a rule.")
                continue
            if name != "penalty" and not isinstance(plan.schedule.shape, str):
                _show_absent(
                    name, "Your schedule sets T." if plan.schedule.hottest else "There is no heat."
                )
                continue
            describe: Callable[[float], str] = format_cooling_rate if name == "alpha" else amount
            value = getattr(playback.settings, name) or getattr(plan.settings, name)
            move = partial(playback.slide, name)
            stepped_slider(TITLES[name], stops[name], value, describe, move, key=name)
            if name in plan.method.weak_sliders:
                st.caption(":orange[It barely affects this method.]")
            elif touched:
                yours = ":primary[**Yours.**] " * playback.is_chosen(name)
                st.caption(yours + _meaning(plan, name))


def _show_absent(name: str, why: str) -> None:
    st.html(f'<p class="absent-slider"><b>{TITLES[name]}</b><br>{why}</p>')


def slider_stops(problem: Any, plan: Plan[Any]) -> dict[str, list[float]]:
    """Put the middle of each slider near the value at which runs begin to fail."""
    method, used = plan.method, plan.settings
    blank = Settings(method.name, start=used.start, formulation=used.formulation, moves=used.moves)
    own = fitted = problem.plan(blank)
    if method.fitted_version:
        fitted = problem.plan(replace(blank, method=method.fitted_version))
    t0, fall = fitted.schedule.t0, 1 - fitted.schedule.alpha
    least, most = problem.penalty_slider(plan)
    fall = min(fall * plan.schedule.steps_per_temperature, 0.1)
    falls = round_numbers(min(fall / 30, 1 - own.schedule.alpha), min(3000 * fall, 0.6))
    return {
        "t0": round_numbers(t0 / 250, max(4 * t0, own.schedule.t0)),
        "alpha": [1 - distance for distance in falls[::2]],
        "penalty": round_numbers(least, max(most, 2 * own.model.penalty)),
    }


def _meaning(plan: Plan, name: str) -> str:
    if name == "alpha" and plan.schedule.shape != GEOMETRIC:
        return f"It sets the length: {format_count(plan.last_step, 'step')}."
    if name == "alpha":
        halving = int(float(f"{plan.schedule.halving_steps:.2g}"))
        return f"T halves in {format_count(halving, 'step')}."
    return "Heat allows worse moves." if name == "t0" else "The cost of a broken rule."
