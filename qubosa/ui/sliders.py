"""The three sliders: T0, α and λ, each with a line that says what its value means."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from qubosa.anneal.method import SLIDERS
from qubosa.anneal.plan import Plan, plan_run
from qubosa.anneal.settings import Settings
from qubosa.errors import QubosaError
from qubosa.formatting import format_cooling_rate, format_cost, format_count
from qubosa.ui.text import plain
from qubosa.ui.visit import Visit
from qubosa.ui.widgets import round_numbers, stepped_slider

TITLES = {"t0": "T0, first temperature", "alpha": "α, cooling rate", "penalty": "λ, penalty"}
LEADERS = {**SLIDERS, "max_steps": "the step limit", "t_min": "T_min"}


def show_sliders(visit: Visit, places: Sequence[Any]) -> None:
    """Draw each slider into its place."""
    # While ends are being picked, the sliders keep the scale of the last ones.
    plan = visit.last_plan
    if not plan or (plan.model.network, plan.method) != (visit.network, visit.method):
        places[0].caption("The sliders appear once a run is possible.")
        return
    amount = partial(format_cost, unit=plain(visit.network.unit), digits=3)
    stops = _stops(plan)
    for place, name in zip(places, SLIDERS, strict=True):
        with place:
            if name == "penalty" and not plan.model.variables.has_penalty:
                st.markdown(f":small[{TITLES[name]}]")
                st.caption("There is no λ here: every state joins the source to the target.")
                continue
            describe: Callable[[float], str] = format_cooling_rate if name == "alpha" else amount
            value = getattr(visit.settings, name) or getattr(plan.settings, name)
            move = partial(_move, visit, name)
            stepped_slider(TITLES[name], stops[name], value, describe, move, key=name)
            st.caption(f"{_whose(visit.settings, plan, name)} {_meaning(plan, name)}")


def _move(visit: Visit, name: str, value: float) -> None:
    visit.change(**{name: value})


def _stops(plan: Plan) -> dict[str, list[float]]:
    """Put the middle of each slider near the value at which runs begin to fail."""
    method, model = plan.method, plan.model
    own = fitted = _replanned(plan, Settings(method.name, formulation=model.formulation))
    if method.fitted_version:
        fitted = _replanned(plan, Settings(method.fitted_version, formulation=model.formulation))
    t0, fall = fitted.schedule.t0, 1 - fitted.schedule.alpha
    route = model.known_cost or model.network.typical_cost
    falls = round_numbers(min(fall / 30, 1 - own.schedule.alpha), min(3000 * fall, 0.6))
    return {
        "t0": round_numbers(t0 / 250, max(4 * t0, own.schedule.t0)),
        "alpha": [1 - distance for distance in falls[::2]],
        "penalty": round_numbers(route / 100, max(5 * route, 2 * own.model.penalty)),
    }


def _whose(chosen: Settings, plan: Plan, name: str) -> str:
    if getattr(chosen, name) is not None:
        return ":primary[**Yours.**]"
    if plan.method.from_paper:
        return "**The paper's.**"
    leaders = [word for leader, word in LEADERS.items() if _follows(chosen, plan, name, leader)]
    return f"**Follows {plain(' and '.join(leaders))}.**" if leaders else "**Automatic.**"


def _follows(chosen: Settings, plan: Plan, name: str, leader: str) -> bool:
    """Whether this automatic value would be another if the user had not set the leader."""
    if getattr(chosen, leader) is None:
        return False
    blank: dict[str, Any] = {leader: None}
    try:
        without = _replanned(plan, replace(chosen, **blank))
    except QubosaError:
        return False
    return bool(getattr(without.settings, name) != getattr(plan.settings, name))


def _meaning(plan: Plan, name: str) -> str:
    if name in plan.method.weak_sliders:
        return ":orange[It barely affects this method.]"
    if name == "alpha":
        halving = math.log(0.5) / math.log(plan.schedule.alpha)
        return f"T halves every {format_count(max(1, round(float(f'{halving:.2g}'))), 'step')}."
    if name == "t0":
        return "The hotter, the more uphill moves."
    return "The price of each loose end."


def _replanned(plan: Plan, settings: Settings) -> Plan:
    return plan_run(plan.model.network, plan.model.source, plan.model.target, settings)
