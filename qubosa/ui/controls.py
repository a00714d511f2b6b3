"""The sidebar: area, method, and the sliders for T0, α and λ."""

from functools import partial

import streamlit as st

from qubosa.anneal.methods import METHODS
from qubosa.anneal.paper import paper_schedule
from qubosa.anneal.plan import START_NAMES, Plan
from qubosa.errors import QubosaError
from qubosa.formatting import format_cooling_rate, format_cost, format_count
from qubosa.network.catalog import list_areas
from qubosa.qubo.formulations import FORMULATIONS
from qubosa.qubo.penalty import paper_penalty
from qubosa.ui.areas import open_area
from qubosa.ui.text import plain
from qubosa.ui.visit import Visit
from qubosa.ui.widgets import mirror, round_numbers, stepped_slider

MOST_STEPS = 10**10
COOLING_RATES = [1 - distance for distance in round_numbers(1e-9, 0.4)]
WEIGHT_NAMES = {"length": "Length", "travel_time": "Travel time"}


def show_controls(visit: Visit) -> Plan | QubosaError:
    """Draw the sidebar. Return the run that it describes, or what stands in its way."""
    outcome: Plan | QubosaError
    try:
        outcome = visit.last_plan = visit.plan()
    except QubosaError as error:
        outcome = error.with_traceback(None)
    # While ends are being picked, the sliders keep the scale of the last ones.
    plan = visit.last_plan
    if plan and (plan.model.network, plan.method) != (visit.network, visit.method):
        plan = None
    with st.sidebar:
        _area_choice(visit)
        _method_choice(visit)
        if plan:
            _sliders(visit, plan)
        else:
            st.caption("The sliders appear once a run is possible.")
        _resets(visit)
        if isinstance(outcome, Plan):
            _schedule_note(outcome)
        # Only when open, since the browser goes over every widget at each frame of a run.
        with st.expander("More settings", key="more_settings", on_change="rerun") as more:
            if more.open:
                _more_settings(visit, plan)
    return outcome


def _area_choice(visit: Visit) -> None:
    def switch(key: str) -> None:
        try:
            visit.use_area(open_area(key))
        except QubosaError as error:
            visit.notices.append(str(error))

    titles = {area.key: area.title for area in list_areas()}
    titles.setdefault(visit.area.key, visit.network.name)
    st.selectbox(
        "Area",
        titles,
        format_func=titles.__getitem__,
        help="These need no internet. The Area page downloads others and opens files.",
        **mirror("area", visit.area.key, switch),
    )
    if visit.network.streets.has_one_way:
        st.toggle(
            "Obey one-way streets",
            help="The paper treats every street as two-way. This applies to Dijkstra too.",
            **mirror("directed", visit.network.directed, partial(_obey_one_way, visit)),
        )


def _obey_one_way(visit: Visit, directed: bool) -> None:
    method = visit.method
    visit.use_rules(directed=directed, weight=visit.network.weight)
    if not method.formulations_for(visit.network):
        visit.use_method("multiplier")
        visit.notices.append(
            f"{method.name} cannot obey one-way streets, so the method is now multiplier."
        )
    elif directed:
        visit.change(formulation=None)


def _method_choice(visit: Visit) -> None:
    st.selectbox(
        "Method",
        METHODS,
        format_func=lambda name: METHODS[name].label,
        help="\n\n".join(f"**{name}**: {method.summary}" for name, method in METHODS.items()),
        **mirror("method", visit.method.name, visit.use_method),
    )


def _sliders(visit: Visit, plan: Plan) -> None:
    network, chosen = visit.network, visit.settings
    amount = partial(format_cost, unit=plain(network.unit), digits=3)
    own = "Table 2" if plan.method.from_paper else "automatic"

    def title(text: str, value: float | None) -> str:
        return f"{text} :gray[· {own}]" if value is None else f"{text} :primary[· yours]"

    proves = plan.method.proves
    hottest = 10 * max(paper_schedule(network.node_count).t0, paper_penalty(network))
    stepped_slider(
        title("T0, first temperature", chosen.t0),
        round_numbers(network.typical_cost / 1000, hottest),
        chosen.t0 or plan.schedule.t0,
        amount,
        lambda value: visit.change(t0=value),
        key="t0",
        help="A move that adds T to the energy is accepted about one time in three."
        + (" Here heat finds routes early; the proof does not need it." if proves else ""),
    )
    stepped_slider(
        title("α, cooling rate", chosen.alpha),
        COOLING_RATES,
        chosen.alpha or plan.schedule.alpha,
        format_cooling_rate,
        lambda value: visit.change(alpha=value),
        key="alpha",
        help="T is multiplied by α at every step. The closer to 1, the slower the cooling."
        + (" Here it sets how long the walk wanders before the proof begins." if proves else ""),
    )
    if not plan.model.variables.has_penalty:
        st.caption("This formulation has no λ: every state joins the source to the target.")
        return
    stepped_slider(
        title("λ, penalty", chosen.penalty),
        round_numbers(network.typical_cost / 30, 10 * paper_penalty(network)),
        chosen.penalty or plan.model.penalty,
        amount,
        lambda value: visit.change(penalty=value),
        key="penalty",
        help="The price of a broken constraint. It must exceed half the shortest route's cost."
        + ("" if plan.method.single_flips else " Above that, this method hardly feels it."),
    )


def _resets(visit: Visit) -> None:
    with st.container(horizontal=True):
        st.button(
            "Automatic",
            on_click=visit.use_method,
            args=(visit.method.fitted_version or visit.settings.method,),
            help="Fit T0, α, λ and the step limit to the problem, without Dijkstra's answer.",
        )
        st.button(
            "Paper's values",
            on_click=visit.use_method,
            args=("paper",),
            help="Algorithm 1 with Table 2, as published.",
        )


def _schedule_note(plan: Plan) -> None:
    amount = partial(format_cost, unit=plain(plan.model.network.unit), digits=3)
    steps = format_count(plan.schedule.steps, "step")
    note = f"Ends at T = {amount(plan.schedule.final_temperature)} after {steps}."
    if plan.never_cools:
        st.warning(f"**Never cools.** {note} Nothing settles above {amount(plan.cold_below)}.")
    elif plan.method.proves:
        st.caption(f"Cools for {steps}, then goes on at T = 0 until the route is proven.")
    else:
        st.caption(note)


def _more_settings(visit: Visit, plan: Plan | None) -> None:
    chosen, network, method = visit.settings, visit.network, visit.method
    st.number_input(
        "Seed",
        min_value=0,
        step=1,
        help="The same seed and settings always give the same run.",
        **mirror("seed", min(chosen.seed, 2**53 - 1), lambda value: visit.change(seed=value or 0)),
    )
    st.number_input(
        "Step limit",
        min_value=1,
        max_value=MOST_STEPS,
        value=None,
        step=1000,
        placeholder=f"{plan.schedule.max_steps:,}" if plan else "automatic",
        help="k_max in Algorithm 1. Leave it empty for automatic.",
        **mirror(
            "max_steps",
            chosen.max_steps and min(chosen.max_steps, MOST_STEPS),
            lambda value: visit.change(max_steps=value),
        ),
    )
    st.number_input(
        f"T_min ({plain(network.unit)})" if network.unit else "T_min",
        min_value=0.0,
        value=None,
        format="%g",
        placeholder=f"{plan.schedule.t_min:.3g}" if plan else "automatic",
        help="The run ends when T falls to this. Leave it empty for automatic.",
        **mirror("t_min", chosen.t_min, lambda value: visit.change(t_min=value)),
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
    if len(method.starts) > 1:
        st.radio(
            "Start from",
            method.starts,
            format_func=lambda start: START_NAMES[start].capitalize(),
            help="The paper starts from a random feasible solution.",
            **mirror(
                "start", chosen.start or method.starts[0], lambda value: visit.change(start=value)
            ),
        )
    if len(method.formulations) > 1 and not network.directed:
        st.radio(
            "Formulation",
            method.formulations,
            format_func=lambda name: FORMULATIONS[name].title,
            help="One-way streets always use the flow formulation.",
            **mirror(
                "formulation",
                chosen.formulation or method.formulations[0],
                lambda value: visit.change(formulation=value, penalty=None),
            ),
        )
