"""Figures 1, 2 and 3."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import NamedTuple

import streamlit as st
from matplotlib.figure import Figure

from qubosa.anneal.methods import METHODS
from qubosa.anneal.plan import START_NAMES
from qubosa.anneal.run import Run
from qubosa.anneal.settings import Settings
from qubosa.anneal.warm_up import warm_up
from qubosa.network.model import Network
from qubosa.study.paper import CLAIM, find_tied_routes, table_variants, tie_problem
from qubosa.study.route.problem import RouteProblem
from qubosa.study.route.verdict import judge
from qubosa.study.verdict import Verdict
from qubosa.ui.paper.figure_cache import at_once, show_cached
from qubosa.ui.paper.scene import choose_seed, show_scene
from qubosa.ui.text import plain
from qubosa.ui.visit import Visit
from qubosa.ui.workers import Work
from qubosa.views import paper as figures

STEPS_A_TURN = 50_000


class Annealed(NamedTuple):
    picture: bytes
    verdict: Verdict


def show_figure_1() -> None:
    picture, words = st.columns([5, 2], gap="medium", vertical_alignment="center")
    words.container(key="large_words").markdown(
        "**A shortest route need not be the only one.** Both of these cost 11, and the paper's "
        "method ends on one or the other, depending on its random numbers.\n\n"
        "So a run counts as a success when its route costs as little as the one from Dijkstra's "
        "exact algorithm, whichever nodes it passes."
    )
    words.caption("The two routes and their cost are the paper's. The rest of the graph is ours.")
    with picture:
        with st.spinner("Annealing…"):
            # Here, so that no other visitor's figure waits for the compiler.
            runs = find_tied_routes()
        about = "Figure 1: a small graph with two shortest routes in red"
        _show_figure(tie_problem().network, "1", lambda: figures.tie_figure(runs), about)


def show_figure_2(problem: RouteProblem) -> None:
    network, (left, right) = problem.network, st.columns(2)
    with left:
        if reason := figures.why_no_zoom(network):
            st.info(f"There is no Figure 2a, the zoom from the country: {plain(reason)}")
        else:
            about = "Figure 2a: a zoom from the country to the streets"
            _show_figure(network, "2a", lambda: figures.zoom_figure(network), about)
    with right:
        key = ("2b", problem.source, problem.target)
        about = "Figure 2b: the network, with the source in green and the target in blue"
        _show_figure(network, key, lambda: figures.network_figure(problem), about)


def show_figure_3(visit: Visit) -> None:
    words, picture, choices = st.container(key="figure_3").columns([3, 6, 3], gap="medium")
    with words:
        st.container(key="large_words").markdown(CLAIM)
        problem = show_scene(visit)
    with choices:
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
        show_cached(problem.network, key, lambda: _anneal(problem, settings), show)


def _choose_run() -> Settings:
    st.markdown(
        "This figure is one real run, which can fail. It opens on a method of ours, because the "
        "paper's own does not solve a city in our runs."
    )
    variants = table_variants()
    variant = st.radio(
        "Method",
        variants,
        index=list(variants).index("block"),
        format_func=lambda name: variants[name].label,
        key="figure_variant",
        persist_state="session",
    )
    settings = variants[variant].settings
    method = METHODS[str(settings.method)]
    st.caption(
        "The paper's method and settings: each step flips one random bit. It starts from "
        f"{START_NAMES[str(settings.start)]}."
        if method.from_paper
        else method.summary
    )
    return replace(settings, seed=choose_seed("figure_seed", "The same seed gives the same run."))


def _anneal(problem: RouteProblem, settings: Settings) -> Work:
    run = Run(problem.plan(settings))
    while not run.done:
        run.advance(STEPS_A_TURN)
        yield run.step / run.plan.last_step
    result = run.result()
    return Annealed(figures.render(figures.route_figure(problem, result)), judge(problem, result))


def _show_figure(network: Network, key: Hashable, draw: Callable[[], Figure], about: str) -> None:
    def show(picture: bytes) -> None:
        st.image(picture, width="stretch", output_format="PNG", alt=about)

    show_cached(network, key, at_once(lambda: figures.render(draw())), show)
