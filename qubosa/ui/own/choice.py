"""Choosing an own QUBO, and how it appears on the stage."""

import inspect
from functools import partial

import streamlit as st

from qubosa.study.drawing import Mark
from qubosa.study.own.catalog import maker_of, problem_names
from qubosa.ui.own.playback import OwnPlayback
from qubosa.ui.stage.screen import Picture
from qubosa.ui.text import plain, show_error
from qubosa.ui.widgets import mirror

FROM_FILE = "Your file"
UPLOADERS = {"cost": "Or open a QUBO file as the cost", "rules": "Its rules, if it has any"}
SWITCHES = {
    "maximise": "Maximise the cost",
    "on_map": "Its labels are nodes of this area",
    "prove": "Let the exact solver look for the best state",
}


def own_picture(own: OwnPlayback) -> Picture:
    problem, run = own.problem, own.finished
    if problem is None:
        return Picture("", "Choose a problem.", [], [], [], [])
    about = (inspect.getdoc(maker_of(own.name)) or "").partition("\n")[0] if own.name else ""
    formula = (
        problem.formula
        or "Energy = cost" + f" {'−+'[problem.sign > 0]} λ · rules" * problem.formulas.has_rules
    )
    moving = [
        Mark("on", "Bit that is on"),
        *[Mark("broken", "Broken rule")] * problem.formulas.has_rules,
    ]
    found = problem.result_marks(run.result) if run else []
    return Picture(
        plain(about or f"{problem.title}.") + "  \n",
        plain(formula),
        problem.place_marks(),
        [],
        found,
        moving,
    )


def show_problem_choice(own: OwnPlayback) -> None:
    with st.popover("Problem", icon=":material/function:"):
        st.radio(
            "Problem",
            [*problem_names(), *[FROM_FILE] * bool(own.from_file)],
            format_func=plain,
            horizontal=True,
            label_visibility="collapsed",
            **mirror(
                "own_problem",
                own.name or FROM_FILE,
                lambda name: own.choose(None if name == FROM_FILE else name),
                scale=bool(own.from_file),
            ),
        )
        with st.container():
            if own.refusal:
                show_error(own.refusal)
        for part, label in UPLOADERS.items():
            st.file_uploader(label, key=f"own_{part}", on_change=_take_file, args=(own, part))
        with st.container():
            if (rules := own.files.get("rules")) and not st.session_state["own_rules"]:
                st.button(
                    plain(f"Remove {rules.name}"), on_click=own.give_file, args=("rules", None)
                )
        for name, label in SWITCHES.items():
            st.checkbox(
                label, **mirror(f"own_{name}", own.switches[name], partial(own.switch, name))
            )
        st.caption("To add a problem in Python, start the app with `qubosa serve --load mine.py`.")


def _take_file(own: OwnPlayback, part: str) -> None:
    own.give_file(part, st.session_state[f"own_{part}"])
