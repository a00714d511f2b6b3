"""Figures 1, 2 and 3."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import NamedTuple

import streamlit as st
from matplotlib.figure import Figure

from qubosa.anneal.methods import METHODS
from qubosa.anneal.randomness import MAX_SEED
from qubosa.anneal.run import Run
from qubosa.anneal.settings import Settings
from qubosa.anneal.warm_up import warm_up
from qubosa.network.model import Network
from qubosa.study.paper import find_tied_routes, table_variants, tie_problem
from qubosa.study.problem import Problem
from qubosa.study.verdict import Verdict, judge
from qubosa.ui.paper.parts import at_once, show_shared
from qubosa.ui.text import plain
from qubosa.ui.workers import Work
from qubosa.views import paper as figures

# A figure this wide still ends above the fold of a projector.
WIDTH = 540
STEPS_A_TURN = 50_000


class Annealed(NamedTuple):
    picture: bytes
    verdict: Verdict


def show_figure_1() -> None:
    picture, words = st.columns([4, 3], gap="medium")
    words.markdown(
        "**A shortest route need not be the only one.** Both of these cost 11, and the paper's "
        "method ends on one or the other, depending on its seed. So a run counts as a success "
        "when its cost equals Dijkstra's, whichever nodes it passes."
    )
    words.caption("The two routes and their cost are the paper's. The rest of the graph is ours.")
    with picture, st.spinner("Annealing…"):
        # Here, so that no other visitor's figure waits for the compiler.
        runs = find_tied_routes()
    with picture:
        about = "Figure 1: a small graph with two shortest routes in red"
        _show_figure(tie_problem().network, "1", lambda: figures.tie_figure(runs), about)


def show_figure_2(problem: Problem) -> None:
    network = problem.network
    with st.container(horizontal=True, horizontal_alignment="center"):
        with st.container(width=WIDTH):
            if reason := figures.why_no_zoom(network):
                st.info(f"There is no Figure 2a: {plain(reason)}")
            else:
                about = "Figure 2a: a zoom from the country to the streets"
                _show_figure(network, "2a", lambda: figures.zoom_figure(network), about)
        with st.container(width=WIDTH):
            key = ("2b", problem.source, problem.target)
            about = "Figure 2b: the network, with the source in green and the target in blue"
            _show_figure(network, key, lambda: figures.network_figure(problem), about)


def show_figure_3(problem: Problem) -> None:
    with st.container(horizontal=True, horizontal_alignment="center"):
        picture, words = st.container(width=WIDTH), st.container(width=WIDTH)
    with words:
        settings = _choose_run()
        verdict_slot = st.empty()

    def show(annealed: Annealed) -> None:
        verdict = annealed.verdict
        about = f"Figure 3: the annealed route in red. {verdict.headline}"
        st.image(annealed.picture, width="stretch", output_format="PNG", alt=about)
        alert = verdict_slot.success if verdict.outcome == "optimal" else verdict_slot.warning
        alert(f"**{plain(verdict.headline)}** {plain(verdict.explanation)}")

    with picture:
        with st.spinner("Compiling the method…"):
            warm_up(settings.method)
        key = ("3", problem.source, problem.target, settings)
        show_shared(problem.network, key, lambda: _anneal(problem, settings), show)


def _choose_run() -> Settings:
    variant = st.radio(
        "Method",
        table_variants(),
        index=list(table_variants()).index("block"),
        format_func=lambda name: table_variants()[name].label,
        captions=[_summary(variant.settings) for variant in table_variants().values()],
        key="figure_variant",
        persist_state="session",
        help="The figure shows one real run of this method, whether it succeeds or fails.",
    )
    seed = st.number_input(
        "Seed",
        0,
        min(MAX_SEED, 2**32),
        key="figure_seed",
        persist_state="session",
        width=160,
        help="The same seed gives the same run.",
    )
    return replace(table_variants()[variant].settings, seed=seed)


def _summary(settings: Settings) -> str:
    if settings.start == "bits":
        return "The same, but it starts from random bits instead of a valid route."
    return METHODS[str(settings.method)].summary


def _anneal(problem: Problem, settings: Settings) -> Work:
    run = Run(problem.plan(settings))
    while not run.done:
        run.advance(STEPS_A_TURN)
        yield run.step / run.plan.last_step
    result = run.result()
    return Annealed(figures.render(figures.route_figure(problem, result)), judge(problem, result))


def _show_figure(network: Network, key: Hashable, draw: Callable[[], Figure], about: str) -> None:
    def show(picture: bytes) -> None:
        st.image(picture, width="stretch", output_format="PNG", alt=about)

    show_shared(network, key, at_once(lambda: figures.render(draw())), show)
