"""Step 1: both formulations on the chip."""

import math

import streamlit as st

from qubosa.formatting import format_count, format_number, format_seconds
from qubosa.study.quantum.embedding import Search
from qubosa.study.quantum.program import precision_needed
from qubosa.ui.chart_view import show_chart
from qubosa.ui.jobs import follow
from qubosa.ui.quantum.bench import FORMULATIONS, Bench
from qubosa.ui.quantum.choice import DEADLINES
from qubosa.ui.text import show_table
from qubosa.views.quantum_charts import chip_chart

HEIGHT = 290
SMALLER = "crop the area on the Area page"


def offer_embedding(bench: Bench) -> None:
    deadline = st.selectbox(
        "Deadline",
        DEADLINES,
        index=1,
        format_func="{} s".format,
        key="quantum_deadline",
        width=110,
        persist_state="session",
        help="How long minorminer, D-Wave's embedding program, may search for each formulation.",
    )
    needless = (bench.job and bench.job.running) or all(map(bench.embedded, FORMULATIONS))
    st.button(
        "Embed", type="primary", on_click=bench.embed, args=(deadline,), disabled=bool(needless)
    )


def show_embedding(bench: Bench) -> None:
    if bench.job is None:
        st.markdown("Press **Embed** to search for a place on the chip for both formulations.")
    else:
        follow(bench.job, lambda: _draw(bench), key="embedding")
    st.caption(
        "A qubit is wired to only a few others, so a bit with many neighbours in Q needs a "
        "**chain**: several qubits, bound to agree. An **embedding** gives every bit a chain. "
        "Here a chain has one colour, thin lines are the couplings of Q, and pale dots are idle "
        "qubits. **Precision needed** is the cheapest street's coefficient as a share of the "
        "chip's range: an error that large can erase it."
    )


def _draw(bench: Bench) -> None:
    searches = [search for name in FORMULATIONS if (search := bench.searches.get(name))]
    show_table([_row(search) for search in searches])
    for column, search in zip(st.columns(2), searches, strict=False):
        with column:
            name, outcome = search.model.formulation, search.outcome
            if outcome is None:
                continue
            st.markdown(f"**{FORMULATIONS[name]}**")
            if outcome.owners is None:
                st.warning(_advice(search))
                continue
            show_chart(
                chip_chart(search.chip, outcome.owners, search.pairs),
                key=f"chip_{name}",
                height=HEIGHT,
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
    share = precision_needed(search.model)
    digits = format_count(max(1, math.ceil(-math.log2(share))), "binary digit")
    return f"{format_number(100 * share, 2)}% ({digits})"


def _advice(search: Search) -> str:
    assert search.outcome is not None
    chip, failure = search.chip, search.outcome.failure
    if failure == "too many bits":
        return (
            f"**No embedding can exist.** {search.model.size:,} bits need a qubit each at least, "
            f"and the chip has {chip.qubit_count:,}. To go on, {SMALLER}."
        )
    if failure == "too many couplings":
        return (
            f"**No embedding can exist.** Q has {len(search.pairs):,} couplings, and the chip has "
            f"{len(chip.couplers):,} couplers. Use a smaller or sparser graph."
        )
    ending = f"in {search.deadline:g} s" if failure == "deadline" else "before minorminer gave up"
    return (
        f"**No embedding found** {ending}. That does not prove that there is none. "
        f"{search.model.size:,} chains must touch in {len(search.pairs):,} places without sharing "
        f"a qubit, and long chains block each other's way. {search.news} Press Embed again with "
        f"a later deadline, try the other chip, or {SMALLER}."
    )
