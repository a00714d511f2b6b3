"""Figures 1, 2 and 3."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import streamlit as st
from matplotlib.figure import Figure

from qubosa.anneal.methods import METHODS
from qubosa.anneal.plan import START_NAMES
from qubosa.anneal.run import Run
from qubosa.anneal.settings import Settings
from qubosa.anneal.warm_up import warm_up
from qubosa.network.model import Network
from qubosa.study.paper import CLAIM, figure_data, find_tied_routes, table_variants, tie_problem
from qubosa.study.route.problem import RouteProblem
from qubosa.study.route.verdict import judge
from qubosa.study.verdict import Verdict
from qubosa.ui.paper.figure_cache import show_cached
from qubosa.ui.paper.figure_files import Pictures, make_pictures, show_pictures
from qubosa.ui.paper.scene import choose_seed, show_scene
from qubosa.ui.text import plain
from qubosa.ui.visit import Visit
from qubosa.ui.widgets import kept
from qubosa.ui.workers import Work
from qubosa.views import paper as figures

STEPS_A_TURN = 50_000


class Annealed(NamedTuple):
    pictures: Pictures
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
        draw, rows = partial(figures.tie_figure, runs), partial(figure_data.tie_rows, runs)
        _show_figure(tie_problem().network, "figure-1", draw, rows, about)


def show_figure_2(problem: RouteProblem) -> None:
    network, (left, right) = problem.network, st.columns(2)
    with left:
        if reason := figures.why_no_zoom(network):
            st.info(f"There is no Figure 2a, the zoom from the country: {plain(reason)}")
        else:
            about = "Figure 2a: a zoom from the country to the streets"
            draw = partial(figures.zoom_figure, network)
            rows = partial(figure_data.street_rows, network)
            _show_figure(network, "figure-2a", draw, rows, about)
    with right:
        about = "Figure 2b: the network, with the source in green and the target in blue"
        draw = partial(figures.network_figure, problem)
        rows = partial(figure_data.network_rows, problem)
        _show_figure(network, "figure-2b", draw, rows, about, (problem.source, problem.target))


def show_figure_3(visit: Visit) -> None:
    words, picture, choices = st.container(key="figure_3").columns([3, 6, 3], gap="medium")
    with words:
        st.container(key="large_words").markdown(CLAIM)
        problem = show_scene(visit)
    with choices:
        variant, settings = _choose_run()
        verdict_slot = st.empty()

    def show(annealed: Annealed) -> None:
        verdict = annealed.verdict
        about = f"Figure 3: the annealed route in red. {verdict.headline}"
        # Without its caption, only the file's name says which run this is, and how it ended.
        failed = "" if verdict.outcome == "optimal" else "-failed"
        name = f"figure-3-{variant}-seed-{settings.seed}{failed}"
        show_pictures(annealed.pictures, name, about)
        alert = verdict_slot.success if verdict.outcome == "optimal" else verdict_slot.warning
        alert(f"**{plain(verdict.headline)}** {plain(verdict.explanation)}")

    with picture:
        with st.spinner("Compiling the method…"):
            warm_up(settings.method)
        key = ("3", problem.source, problem.target, settings)
        show_cached(problem.network, key, lambda: _anneal(problem, settings), show)


def _choose_run() -> tuple[str, Settings]:
    st.markdown(
        "This figure is one real run, which can fail. It opens on a method of ours, because the "
        "paper's own does not solve a city in our runs."
    )
    variants = table_variants()
    variant = st.radio(
        "Method",
        variants,
        format_func=lambda name: variants[name].label,
        key=kept("figure_variant", "block"),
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
    seed = choose_seed("figure_seed", "The same seed gives the same run.")
    return variant, replace(settings, seed=seed)


def _anneal(problem: RouteProblem, settings: Settings) -> Work:
    run = Run(problem.plan(settings))
    while not run.done:
        run.advance(STEPS_A_TURN)
        yield run.step / run.plan.last_step
    result = run.result()
    rows = figure_data.route_rows(problem, result)
    pictures = yield from make_pictures(figures.route_figure(problem, result), rows)
    return Annealed(pictures, judge(problem, result))


def _show_figure(
    network: Network,
    name: str,
    draw: Callable[[], Figure],
    rows: Callable[[], figure_data.Rows],
    about: str,
    ends: Hashable = None,
) -> None:
    show = partial(show_pictures, file_name=name, about=about)
    show_cached(network, (name, ends), lambda: make_pictures(draw(), rows()), show)
