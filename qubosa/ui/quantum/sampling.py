"""Step 2: reads of the embedded problem, with noise."""

import math
from statistics import fmean

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from qubosa.formatting import format_share
from qubosa.study.quantum.advice import CHAIN_STRENGTHS, Choice, describe, diagnose, sampling_advice
from qubosa.study.quantum.embedding import Search
from qubosa.study.quantum.noise import ANNEALERS, NOISE_LEVELS, NoiseStudy, Read
from qubosa.ui.chart_view import show_chart
from qubosa.ui.csv_button import offer_csv
from qubosa.ui.jobs import follow
from qubosa.ui.map_view import show_map
from qubosa.ui.quantum.choice import Chosen
from qubosa.ui.quantum.experiment import FORMULATIONS
from qubosa.ui.text import show_table
from qubosa.ui.widgets import kept
from qubosa.views import overlays
from qubosa.views.quantum_charts import chip_chart, noise_chart

HEIGHT = 200


def show_sampling(chosen: Chosen, controls: DeltaGenerator, stage: DeltaGenerator) -> None:
    experiment = chosen.experiment
    with controls:
        choice, noise = _choose_sampling()
        st.container(key="explanation").markdown(
            "A **read** is one run of the annealer, and **noise** is error in the chip's numbers. "
            "A chain whose qubits disagree is **broken**, and its majority decides.\n\n"
            "**Thermal annealing** climbs out of a local minimum by heat. **Simulated quantum "
            "annealing** also imitates tunnelling, by which qubits pass through a barrier. The "
            "chart's bars are 95% confidence intervals."
        )
    with stage:
        if search := experiment.embedded(choice.formulation):
            _follow(chosen, search, choice, noise)
            return
        if experiment.job and experiment.job.running:
            follow(experiment.job, key="embedding")
        st.markdown("This formulation has no embedding to sample yet. Step 1 searches for one.")


def _choose_sampling() -> tuple[Choice, float]:
    """Draw the controls. Return what is to be sampled, and the noise that is to be shown."""
    formulation = st.selectbox(
        "Formulation",
        FORMULATIONS,
        format_func=FORMULATIONS.__getitem__,
        key=kept("quantum_formulation"),
        persist_state="session",
        help="Which of the two embedded QUBOs is sampled.",
    )
    left, right = st.columns(2)
    chain_strength = left.select_slider(
        "Chain strength",
        CHAIN_STRENGTHS,
        format_func="{:g}×".format,
        key=kept("quantum_chains", 1.0),
        persist_state="session",
        help="How firmly a chain's qubits are bound, as a multiple of the problem's largest "
        "coupling. Weak chains break. Strong ones freeze early, and squeeze the problem into "
        "less of the chip's range.",
    )
    noise = right.select_slider(
        "Noise",
        NOISE_LEVELS,
        format_func=lambda noise: f"{100 * noise:g}%",
        key=kept("quantum_noise", 0.01),
        persist_state="session",
        help="The typical error in each of the chip's numbers, as a share of its largest positive "
        "coupling. Every read gets fresh errors, and is judged on the true costs.",
    )
    return Choice(formulation, chain_strength), noise


def _follow(chosen: Chosen, search: Search, choice: Choice, noise: float) -> None:
    experiment = chosen.experiment
    if choice not in experiment.samplings:
        experiment.sample(choice)
    study, job = experiment.samplings[choice]
    running = job.running
    # Above the pictures, which fill a phone's screen. Always there, so that they keep their place.
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, key="advice"):
        if not running:
            st.markdown(f"**{_explain(chosen, search, choice, noise)}**", width="stretch")
            if job.progress < 1:
                st.button("Go on sampling", on_click=experiment.sample, args=(choice,))
            offer_csv("CSV", experiment.rows(choice), "reads")
    follow(job, lambda: _draw(search, study, noise), key="sampling", polling=running)


def _draw(search: Search, study: NoiseStudy, noise: float) -> None:
    show_table([_row(name, list(study.reads[name, noise])) for name in ANNEALERS])
    reads = [read for name in ANNEALERS if (read := study.lowest(name, noise))]
    if not reads:
        return
    assert search.outcome is not None and search.outcome.owners is not None
    lowest, problem = min(reads, key=lambda read: read.energy), study.problem
    pictures, chart_column = st.columns(2, gap="medium")
    with pictures:
        state = study.model.decode(lowest.bits)
        name = "The read of lowest energy" + ("" if state.valid else ": failed")
        (exact,), (line, *broken_nodes) = problem.reference_marks(), problem.state_marks(state)
        marks = [exact._replace(label="Shortest route"), line._replace(label=name), *broken_nodes]
        layers = overlays.mark_layers(problem.network, marks + problem.place_marks())
        show_map(problem.network, layers, key="quantum_map", height=HEIGHT)
        st.html(overlays.mark_legend(marks))
        all_reads = [read for name in ANNEALERS for read in list(study.reads[name, noise])]
        broken = np.logical_or.reduce([read.broken_chains for read in all_reads])
        show_chart(
            chip_chart(search.chip, search.outcome.owners, search.pairs, broken),
            key="broken_chains",
            height=HEIGHT,
            description="The chip, with the chains that broke",
        )
        count = f"Chains that broke in any read: {broken.sum():,} of {len(broken):,}"
        st.html(overlays.legend_html(("broken", count)))
    with chart_column:
        show_chart(
            noise_chart(study, noise),
            key="noise",
            height=2 * HEIGHT,
            description="The share of reads that are the shortest route, against noise",
        )


def _row(annealer: str, reads: list[Read]) -> dict[str, str]:
    gap = min((read.gap for read in reads), default=math.inf)
    broken = fmean(read.broken_chains.mean() for read in reads) if reads else 0.0
    best = "shortest" if gap == 0 else f"{format_share(gap)} longer"
    return {
        "Annealer": annealer,
        "Shortest route": f"{sum(read.gap == 0 for read in reads)} of {len(reads)} reads",
        "Any route": f"{sum(math.isfinite(read.gap) for read in reads)} of {len(reads)}",
        "Best route": best if math.isfinite(gap) else "none",
        "Broken chains": format_share(broken),
    }


def _explain(chosen: Chosen, search: Search, choice: Choice, noise: float) -> str:
    assert search.outcome is not None
    samplings = chosen.experiment.samplings
    finding = diagnose(samplings[choice].study, noise)
    tried = [one for one, sampling in samplings.items() if sampling.job.progress == 1]
    if choice not in tried:
        # Two unfinished choices could each send the user to the other.
        return describe(finding, search)
    has_chains = search.outcome.chain_lengths.max() > 1
    advice = sampling_advice(finding, choice, tried, chosen.smaller, has_chains=has_chains)
    return f"{describe(finding, search)} {advice}".strip()
