"""Step 2: reads of the embedded problem, with noise."""

import math
from statistics import fmean

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from qubosa.formatting import format_share
from qubosa.study.quantum.embedding import Search
from qubosa.study.quantum.noise import ANNEALERS, NOISE_LEVELS, NoiseStudy, Read
from qubosa.study.quantum.program import precision_needed
from qubosa.ui.chart_view import show_chart
from qubosa.ui.csv_button import offer_csv
from qubosa.ui.jobs import follow
from qubosa.ui.map_view import show_map
from qubosa.ui.quantum.experiment import FORMULATIONS, ChipExperiment, Sampling
from qubosa.ui.text import show_table
from qubosa.views import overlays
from qubosa.views.quantum_charts import chip_chart, noise_chart

HEIGHT = 200
CHAIN_STRENGTHS = (0.1, 0.2, 0.3, 0.5, 0.7, 1.0, 1.5, 2.0, 3.0, 5.0)


def show_sampling(
    experiment: ChipExperiment, controls: DeltaGenerator, stage: DeltaGenerator
) -> None:
    with controls:
        formulation, chain_strength, noise = _choose_sampling()
        st.markdown(
            "A **read** is one run of the annealer, and **noise** is error in the chip's numbers. "
            "A chain whose qubits disagree is **broken**, and its majority decides.\n\n"
            "**Thermal annealing** climbs out of a local minimum by heat. **Simulated quantum "
            "annealing** also imitates tunnelling, by which qubits pass through a barrier. The "
            "chart's bars are 95% confidence intervals."
        )
    with stage:
        if search := experiment.embedded(formulation):
            _follow(experiment, search, experiment.sample(formulation, chain_strength), noise)
            return
        if experiment.job and experiment.job.running:
            follow(experiment.job, key="embedding")
        st.markdown("This formulation has no embedding to sample yet. Step 1 searches for one.")


def _choose_sampling() -> tuple[str, float, float]:
    """Draw the controls. Return the formulation, the chain strength and the noise."""
    formulation = st.selectbox(
        "Formulation",
        FORMULATIONS,
        format_func=FORMULATIONS.__getitem__,
        key="quantum_formulation",
        persist_state="session",
        help="Which of the two embedded QUBOs is sampled.",
    )
    left, right = st.columns(2)
    chain_strength = left.select_slider(
        "Chain strength",
        CHAIN_STRENGTHS,
        1.0,
        format_func="{:g}×".format,
        key="quantum_chains",
        persist_state="session",
        help="How firmly a chain's qubits are bound, as a multiple of the problem's largest "
        "coupling. Weak chains break. Strong ones freeze early, and squeeze the problem into "
        "less of the chip's range.",
    )
    noise = right.select_slider(
        "Noise",
        NOISE_LEVELS,
        0.01,
        format_func=lambda noise: f"{100 * noise:g}%",
        key="quantum_noise",
        persist_state="session",
        help="The typical error in each of the chip's numbers, as a share of its largest positive "
        "coupling. Every read gets fresh errors, and is judged on the true costs.",
    )
    return formulation, chain_strength, noise


def _follow(experiment: ChipExperiment, search: Search, sampling: Sampling, noise: float) -> None:
    study, job = sampling.study, sampling.job
    follow(job, lambda: _draw(search, study, noise), key="sampling")
    if not job.running:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.markdown(f"**{_explain(search, study, noise)}**", width="stretch")
            if job.progress < 1:
                st.button("Sample again", on_click=setattr, args=(experiment, "sampling", None))
            offer_csv("CSV", study.rows(), "reads")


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


def _explain(search: Search, study: NoiseStudy, noise: float) -> str:
    """Say what the reads show to stand in the way."""
    assert search.outcome is not None
    exact, noisy = (
        [read for name in ANNEALERS for read in study.reads[name, level]] for level in (0.0, noise)
    )
    if not exact or not noisy:
        return "There are too few reads to tell what stands in the way."
    without, at_noise = (fmean(read.gap == 0 for read in reads) for reads in (exact, noisy))
    has_chains = search.outcome.chain_lengths.max() > 1
    if without < 0.1 and fmean(read.broken_chains.any() for read in exact) > 0.5:
        return "Even with no noise, most reads have a broken chain. Raise the chain strength."
    if without < 0.1:
        cures = ["weaker chains"] * bool(has_chains) + ["the cycle formulation"] * bool(
            study.model.penalty
        )
        return (
            "Even with no noise it hardly ever succeeds: the state freezes before it finds the "
            f"shortest route. Try {' or '.join([*cures, 'a smaller area'])}."
        )
    if at_noise < without / 2:
        share = precision_needed(study.model, search.chip)
        return (
            "Noise is what spoils it: the chip solves a slightly different map. The shortest "
            f"street takes {format_share(share)} of its range."
        )
    if not has_chains:
        return "Each bit fits on one qubit, so no chain can break. The paper's QUBO needs chains."
    return "It works at this noise. Raise the noise, or weaken the chains, to see it fail."
