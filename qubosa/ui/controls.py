"""The sidebar: the area, the method and the rarer settings."""

from functools import partial
from typing import Any

import streamlit as st

from qubosa.anneal.method import SLIDERS
from qubosa.anneal.methods import REGISTRY, offered, usable_formulations
from qubosa.anneal.methods.block.method import Block
from qubosa.anneal.methods.flip.paper import Paper
from qubosa.anneal.plan import START_NAMES, Plan
from qubosa.anneal.schedule import GEOMETRIC, SHAPES
from qubosa.anneal.settings import AUTO, MOST_REPEATS, MOVES
from qubosa.errors import QubosaError
from qubosa.formatting import format_cost, format_count
from qubosa.network.catalog import list_areas
from qubosa.qubo.formulations import FORMULATIONS
from qubosa.ui.areas import open_area
from qubosa.ui.playback import NO_HEAT, Playback
from qubosa.ui.sliders import show_sliders
from qubosa.ui.text import plain
from qubosa.ui.visit import Visit
from qubosa.ui.widgets import mirror

MOST_STEPS = 10**10
MOVE_NAMES = {
    "streets": "Switch one street",
    "blocks": "Also go round a block",
    "detours": "Also take long detours",
}
MOVE_HELP = {
    "stretches": "Reverse a stretch of the order. With one-way streets, mostly swap two.",
    "exchange": "Two stops change places.",
    "insert": "One stop moves to another place.",
    "reverse": "A stretch of the order is reversed.",
    "mixed": "Exchange, insert and reverse, equally often.",
    "adaptive": "The same three, each as often as it has lately moved the energy.",
    "relink": "Up to eight legs are replaced at once, near each other or among the longest.",
}
WEIGHT_NAMES = {"length": "Length", "travel_time": "Travel time"}


def show_controls(visit: Visit, *, on_stage: bool = False) -> Plan | QubosaError:
    """Draw the sidebar. Return the run that it describes, or what stands in its way.

    A page that is `on_stage` shows the area and the sliders itself.
    """
    outcome: Plan | QubosaError
    playback = visit.playback
    try:
        outcome = playback.plan()
    except QubosaError as error:
        outcome = error.with_traceback(None)
    plan = outcome if isinstance(outcome, Plan) else None
    with st.sidebar:
        if not on_stage:
            show_area_choice(visit)
        _one_way_choice(visit)
        _method_choice(playback)
        if playback.method_note:
            st.info(plain(playback.method_note))
        if not on_stage:
            show_sliders(playback, [st.container(key="sliders")] * len(SLIDERS))
        # No tooltips here: one would cover the slider above it.
        with st.container(horizontal=True):
            if not on_stage:
                st.button("Automatic", on_click=playback.make_automatic)
            if Paper.name in REGISTRY[playback.kind]:
                st.button("Paper's values", on_click=playback.use_method, args=(Paper.name,))
        with st.container():
            if plan:
                _schedule_note(plan)
        # Only when open, since every widget costs time at each drawing of the page.
        with st.expander("More settings", key="more_settings", on_change="rerun") as more:
            if more.open:
                _more_settings(visit, plan)
    return outcome


def show_area_choice(visit: Visit, **look: Any) -> None:
    def switch(key: str) -> None:
        try:
            visit.use_area(visit.unlisted.get(key) or open_area(key))
        except QubosaError as error:
            visit.notices.append(str(error))

    titles = {area.key: area.title for area in list_areas()}
    titles |= {key: area.network.name for key, area in visit.unlisted.items()}
    titles.setdefault(visit.area.key, visit.network.name)
    st.selectbox(
        "Area",
        titles,
        format_func=titles.__getitem__,
        **look,
        **mirror("area", visit.area.key, switch),
    )


def _one_way_choice(visit: Visit) -> None:
    if visit.network.streets.has_one_way:
        st.toggle(
            "Obey one-way streets",
            help="The paper treats every street as two-way. This applies to Dijkstra too.",
            **mirror(
                "directed",
                visit.network.directed,
                lambda directed: visit.use_rules(directed=directed, weight=visit.network.weight),
            ),
        )


def _method_choice(playback: Playback) -> None:
    method = playback.method
    # A saved run's method may be unknown here.
    methods = {**REGISTRY[playback.kind], method.name: method}
    st.selectbox(
        "Method",
        sorted(methods, key=lambda name: name != Block.name),
        format_func=lambda name: methods[name].label,
        help="\n\n".join(
            f"**{plain(name)}**: {plain(one.summary)}" for name, one in methods.items()
        ),
        **mirror("method", method.name, playback.use_method),
    )
    reasons = (f"{SLIDERS[name]}: {why}" for name, why in method.weak_sliders.items())
    st.caption("  \n".join(map(plain, [method.summary, *reasons])))
    if method.name == Block.name:
        st.radio(
            "Moves",
            MOVES,
            format_func=MOVE_NAMES.__getitem__,
            **mirror(
                "moves", playback.settings.moves or MOVES[-1], partial(_set, playback, "moves")
            ),
        )
    if len(starts := offered(method, "starts")) > 1:
        start = playback.settings.start if playback.settings.start in starts else starts[0]
        st.radio(
            "Start from",
            starts,
            format_func=lambda start: str(START_NAMES.get(start, start)).capitalize(),
            **mirror("start", start, partial(_set, playback, "start"), scale=starts),
        )


def _set(playback: Playback, name: str, value: object) -> None:
    playback.change(**{name: value})
    playback.refit()


def _schedule_note(plan: Plan) -> None:
    amount = partial(format_cost, unit=plain(plan.model.unit), digits=3)
    steps = format_count(plan.schedule.steps, "step")
    note = f"Ends at T = {amount(plan.schedule.final_temperature)} after {steps}."
    if plan.restarts:
        st.caption(f"No heat: {format_count(plan.restarts, 'descent')} share {steps}.")
    elif plan.never_cools:
        st.warning(f"**Never cools.** {note} Nothing settles above {amount(plan.cold_below)}.")
    elif plan.method.proves:
        st.caption(f"Cools for {steps}, then goes on at T = 0 until the route is proven.")
    elif plan.schedule.final_temperature < (zero := plan.method.zero_below(plan.model)):
        st.caption(f"It cools for {steps}. Under {amount(zero)}, T counts as 0.")
    else:
        st.caption(note)


def _heat_choices(playback: Playback, plan: Plan | None) -> None:
    def number(name: str, label: str, least: int, usual: object, about: str) -> None:
        value = getattr(playback.settings, name)
        blank = AUTO if name == "restarts" else None
        st.number_input(
            label,
            least,
            MOST_REPEATS if name != "steps_per_temperature" else MOST_STEPS,
            None,
            placeholder=str(usual),
            help=about,
            **mirror(
                name,
                None if value == AUTO else value,
                lambda new: _set(playback, name, new or blank),
            ),
        )

    chosen = playback.settings
    shape = NO_HEAT if chosen.restarts else chosen.as_dict()["schedule"] or GEOMETRIC
    st.selectbox(
        "Schedule",
        list(dict.fromkeys([*SHAPES, *[NO_HEAT] * (not playback.method.proves), shape])),
        format_func=lambda name: "no heat: cold restarts" if name == NO_HEAT else name,
        help="How T falls from T0 to T_min. With any but geometric, α only sets the run's length.",
        **mirror("schedule", shape, playback.use_schedule, scale=playback.method.proves),
    )
    if chosen.restarts:
        about = "So many descents from random starts share the steps. Leave it empty for automatic."
        number("restarts", "Restarts", 1, plan.restarts if plan else "automatic", about)
    else:
        number("reheats", "Reheats", 0, 0, "How often T goes back to T0.")
        about = "T is held for this many steps, and only then multiplied by α."
        number("steps_per_temperature", "Steps per temperature", 1, 1, about)


def _more_settings(visit: Visit, plan: Plan | None) -> None:
    playback, network = visit.playback, visit.network
    chosen, method = playback.settings, playback.method
    _heat_choices(playback, plan)
    if len(moves := offered(method, "moves")) > 1 and method.name != Block.name:
        about = "\n\n".join(f"**{name}**: {MOVE_HELP[name]}" for name in moves if name in MOVE_HELP)
        change = partial(_set, playback, "moves")
        st.selectbox(
            "Moves",
            moves,
            help=about,
            **mirror("own_moves", plan.moves if plan else moves[0], change),
        )
    st.number_input(
        "Seed",
        min_value=0,
        step=1,
        help="The same seed and settings always give the same run.",
        **mirror(
            "seed", min(chosen.seed, 2**53 - 1), lambda value: playback.change(seed=value or 0)
        ),
    )
    st.number_input(
        "Step limit",
        min_value=1,
        max_value=MOST_STEPS,
        value=None,
        step=1000,
        placeholder=f"{plan.schedule.max_steps:,}" if plan else "automatic",
        help="The run ends after this many steps. Leave it empty for automatic.",
        **mirror(
            "max_steps",
            chosen.max_steps and min(chosen.max_steps, MOST_STEPS),
            lambda value: playback.change(max_steps=value),
        ),
    )
    st.number_input(
        f"T_min ({plain(plan.model.unit)})" if plan and plan.model.unit else "T_min",
        disabled=bool(chosen.restarts),
        min_value=0.0,
        value=None,
        format="%g",
        placeholder=f"{plan.schedule.t_min:.3g}" if plan else "automatic",
        help="The run ends when T falls to this. Leave it empty for automatic.",
        **mirror("t_min", chosen.t_min, lambda value: playback.change(t_min=value)),
    )
    if network.streets.has_travel_times:
        st.radio(
            "Cost of a street",
            WEIGHT_NAMES,
            format_func=WEIGHT_NAMES.__getitem__,
            horizontal=True,
            help="Times are the file's own, or driving times at the speed limit.",
            **mirror(
                "weight",
                network.weight,
                lambda weight: visit.use_rules(directed=network.directed, weight=weight),
            ),
        )
    if plan and len(formulations := usable_formulations(method, plan.model)) > 1:
        st.radio(
            "Formulation",
            formulations,
            format_func=lambda name: FORMULATIONS[name].title,
            help="One-way streets always use the flow formulation.",
            **mirror(
                "formulation",
                plan.model.formulation,
                lambda value: playback.change(formulation=value, penalty=None),
            ),
        )
