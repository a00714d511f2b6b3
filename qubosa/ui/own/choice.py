"""Choosing an own QUBO, and how it appears on the stage."""

import inspect
from functools import partial

import streamlit as st

from qubosa.errors import QubosaError
from qubosa.study.drawing import Mark
from qubosa.study.own.catalog import maker_of, problem_names
from qubosa.study.own.problem import HIGHS, qubo_problem
from qubosa.ui.own.playback import OwnPlayback
from qubosa.ui.stage.screen import Picture
from qubosa.ui.text import plain, show_error
from qubosa.ui.widgets import mirror

FROM_FILE = "Your file"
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
            if refusal := st.session_state.get("own_refusal"):
                show_error(refusal)
        read = partial(_read_files, own)
        st.file_uploader("Or open a QUBO file as the cost", key="own_cost", on_change=read)
        st.file_uploader("Its rules, if it has any", key="own_rules", on_change=read)
        for name, label in SWITCHES.items():
            st.checkbox(label, key=f"own_{name}", on_change=read)
        st.caption("To add a problem in Python, start the app with `qubosa serve --load mine.py`.")


def _read_files(own: OwnPlayback) -> None:
    given = st.session_state
    given["own_refusal"] = ""
    if cost := given["own_cost"]:
        try:
            own.adopt(
                qubo_problem(
                    cost,
                    given["own_rules"],
                    own.network if given["own_on_map"] else None,
                    maximise=given["own_maximise"],
                    reference=HIGHS if given["own_prove"] else None,
                    name=cost.name,
                )
            )
        except QubosaError as error:
            given["own_refusal"] = f"{error} Your problem is as it was."
