"""Step 1: both formulations on the chip."""

import math

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from qubosa.formatting import format_count, format_seconds, format_share
from qubosa.study.quantum.advice import DEADLINES, embedding_advice
from qubosa.study.quantum.embedding import Search
from qubosa.study.quantum.program import precision_needed
from qubosa.ui.chart_view import show_chart
from qubosa.ui.jobs import follow
from qubosa.ui.quantum.choice import USUAL_DEADLINE, Chosen
from qubosa.ui.quantum.experiment import FORMULATIONS
from qubosa.ui.text import show_table
from qubosa.ui.widgets import kept
from qubosa.views.quantum_charts import chip_chart


def show_embedding(chosen: Chosen, controls: DeltaGenerator, stage: DeltaGenerator) -> None:
    experiment = chosen.experiment
    left, right = controls.columns([3, 2], vertical_alignment="bottom")
    deadline = left.selectbox(
        "Deadline",
        DEADLINES,
        format_func="{} s".format,
        key=kept("quantum_deadline", USUAL_DEADLINE),
        persist_state="session",
        help="How long minorminer, D-Wave's embedding program, may search for each formulation.",
    )
    job = experiment.job
    needless = bool(job and job.running) or all(map(experiment.embedded, FORMULATIONS))
    # Not a callback, which would get the deadline of the last drawing and miss a change since.
    if right.button("Embed", type="primary", disabled=needless):
        experiment.embed(deadline)
        st.rerun()
    controls.container(key="explanation").markdown(
        "A quantum annealer holds bits in **qubits**, and each qubit is wired to only a few "
        "others. So a bit with many neighbours needs a **chain**: several qubits that are bound "
        "to agree. An **embedding** gives every bit a chain.\n\n"
        "Here a chain has one colour. A thin line is a **coupling**, which joins two bits that "
        "share a term of the energy. Pale dots are unused qubits.\n\n"
        "**Precision needed** is the shortest street's share of the range of numbers that the "
        "chip can hold. An error that large can erase that street."
    )
    with stage:
        if job is None:
            st.markdown("Press **Embed** to search for a place on the chip for both formulations.")
        else:
            follow(job, lambda: _draw(chosen), key="embedding")


def _draw(chosen: Chosen) -> None:
    experiment = chosen.experiment
    searches = [search for name in FORMULATIONS if (search := experiment.searches.get(name))]
    # First, since on a phone the table and a chart fill the screen.
    with st.container():
        for search in searches:
            if search.outcome and search.outcome.failure:
                advice = embedding_advice(search, chosen.untried_chip, chosen.smaller)
                st.warning(f"{FORMULATIONS[search.model.formulation]}: {advice}")
    show_table([_row(search) for search in searches])
    for column, search in zip(st.columns(2), searches, strict=False):
        name, outcome = search.model.formulation, search.outcome
        if outcome is None or outcome.owners is None:
            continue
        with column:
            st.markdown(f"**{FORMULATIONS[name]}**", text_alignment="center")
            show_chart(
                chip_chart(search.chip, outcome.owners, search.pairs),
                key=f"chip_{name}",
                height=290,
                description=f"The chains of the {name} formulation on the chip",
            )


def _row(search: Search) -> dict[str, str]:
    model, outcome = search.model, search.outcome
    lengths = outcome.chain_lengths if outcome and not outcome.failure else None
    qubits = "none found" if outcome else "–"
    return {
        "Formulation": FORMULATIONS[model.formulation],
        "Bits": f"{model.size:,}",
        "Qubits": qubits
        if lengths is None
        else f"{lengths.sum():,} of {search.chip.qubit_count:,}",
        "Longest chain": "–" if lengths is None else str(lengths.max()),
        "Precision needed": _precision(search),
        "Search time": format_seconds(outcome.seconds) if outcome and outcome.seconds else "–",
    }


def _precision(search: Search) -> str:
    if not search.might_fit:
        return "–"
    share = precision_needed(search.model, search.chip)
    digits = format_count(max(1, math.ceil(-math.log2(share))), "binary digit")
    return f"{format_share(share)} ({digits})"
