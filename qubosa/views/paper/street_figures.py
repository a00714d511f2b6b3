"""Figures 2b and 3: the network with its two ends, and the annealed route on it."""

import math
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from qubosa.anneal.plan import START_NAMES
from qubosa.anneal.result import Result
from qubosa.formatting import format_cost, format_count, format_number
from qubosa.network.model import Network
from qubosa.study.paper.printed import TABLE_1
from qubosa.study.paper.problems import is_queretaro
from qubosa.study.route.problem import RouteProblem
from qubosa.study.route.verdict import judge
from qubosa.views.colours import BROKEN, DIJKSTRA, ROUTE, SOURCE, TARGET
from qubosa.views.paper.canvas import (
    INK,
    MARGIN,
    MUTED,
    WIDTH,
    add_panel,
    new_figure,
    printable,
    write_caption,
    write_credit,
    write_title,
)
from qubosa.views.paper.drawing import (
    area_name,
    draw_edges,
    draw_nodes,
    draw_scale_bar,
    draw_streets,
    label_point,
    network_box,
    show_box,
)

HEIGHT = 5.8
LINE_HEIGHT = 0.21
# Beyond these sizes, names and costs would hide the graph, and then dots would.
MOST_LABELLED_EDGES = 70
MOST_DOTTED_NODES = 1500

Legend = dict[str, Artist]


def network_figure(problem: RouteProblem) -> Figure:
    """Figure 2b: the network, with the source in green and the target in blue."""
    network = problem.network
    size = f"{format_count(network.node_count, 'node')}, {format_count(network.edge_count, 'edge')}"
    if network.directed:
        size += "; one-way streets are obeyed"
    figure, axes = _base_map(network, f"Figure 2b. {area_name(network)}", [size])
    _finish(figure, _draw_ends(axes, problem))
    return figure


def route_figure(problem: RouteProblem, result: Result) -> Figure:
    """Figure 3: a run's best state in red, whatever it is, over Dijkstra's route."""
    network, decoded = problem.network, result.decoded
    verdict = judge(problem, result)
    if verdict.outcome == "optimal":
        title = "The annealed route"
    else:
        title = "Failed: not the shortest route" if result.valid else "Failed: no valid route"
    captions = _captions(problem, result, verdict.headline)
    figure, axes = _base_map(network, f"Figure 3. {title}", captions)

    shortest = problem.shortest.route.route_edges
    band = draw_edges(axes, network, shortest, color=DIJKSTRA, alpha=0.6, linewidth=9, zorder=2)
    # A hot state has half of all edges on, and bold lines would merge into a blot.
    width = 2.6 if result.valid else min(max(20 / math.sqrt(len(decoded.edges) or 1), 0.6), 2.6)
    chosen = draw_edges(axes, network, decoded.edges, color=ROUTE, linewidth=width, zorder=3)
    legend = _draw_ends(axes, problem)
    if chosen:
        legend["annealed" if result.valid else "switched on"] = chosen[0]
    if band:
        legend["Dijkstra"] = band[0]
    if len(broken := np.flatnonzero(decoded.violations)):
        size = min(max(60 / math.sqrt(len(broken)), 1.5), 8)
        if _is_labelled(network):
            size = 23  # a ring around the node's name
        legend["broken"] = draw_nodes(axes, network.positions[broken], BROKEN, size, zorder=4)
    _finish(figure, legend)
    return figure


def _captions(problem: RouteProblem, result: Result, headline: str) -> list[str]:
    network = problem.network
    unit = printable(network.unit, 12, "")

    def measures(cost: float, edges: int, unit: str) -> str:
        amount = format_cost(cost, unit) if unit else f"cost {format_number(cost, 5)}"
        return f"{format_count(edges, 'edge')}, {amount}"

    run = f"Method: {result.plan.label}, seed {result.seed}"
    if len(result.plan.method.starts) > 1:
        run += f", from {START_NAMES[result.plan.start]}"
    if not result.finished:
        run += ", stopped early"
    lines = [area_name(network), run]
    if result.valid:
        found = measures(result.cost, len(result.decoded.route_edges), unit)
        lines.append(f"{headline.removesuffix('.')}: {found}.")
    else:
        lines.append(headline)
    if result.valid and result.steps and not result.best_step:
        lines.append("This is a random route that the run started from: nothing beat it.")
    if problem.gap(result.cost):
        edges = len(problem.shortest.route.route_edges)
        lines.append(f"Dijkstra: {measures(problem.optimum, edges, unit)}.")
    if is_queretaro(network):
        printed = measures(TABLE_1.route_cost, TABLE_1.route_edges, "m")
        lines.append(f"The paper, on its own graph and ends: {printed}.")
    return lines


def _base_map(network: Network, title: str, captions: list[str]) -> tuple[Figure, Axes]:
    figure = new_figure(HEIGHT)
    write_title(figure, title)
    top = HEIGHT - 0.32
    for caption in captions:
        top -= LINE_HEIGHT
        write_caption(figure, top, caption)
    axes = add_panel(figure, MARGIN, 0.56, WIDTH - 2 * MARGIN, top - 0.66)
    view = show_box(axes, network_box(network), geographic=network.geographic)
    draw_streets(axes, network)
    if _is_labelled(network):
        _label_graph(axes, network)
    elif network.node_count <= MOST_DOTTED_NODES:
        size = min(50 / math.sqrt(network.node_count), 5)
        draw_nodes(axes, network.positions, MUTED, size, zorder=1.5)
    if network.geographic:
        draw_scale_bar(axes, view)
    laid_out = "No coordinates: lengths are not to scale" if network.space_points is None else ""
    write_credit(figure, network.streets.credit, laid_out)
    return figure, axes


def _is_labelled(network: Network) -> bool:
    """Off a map, a small graph can be read only by its nodes' names and its costs."""
    small = max(network.edge_count, network.node_count) <= MOST_LABELLED_EDGES
    return small and not network.geographic


def _label_graph(axes: Axes, network: Network) -> None:
    backing = {"boxstyle": "round,pad=0.08", "facecolor": "white", "edgecolor": "none"}
    for edge, cost in enumerate(network.costs):
        middle = network.edge_shape(edge).mean(axis=0)
        label_point(
            axes, middle, format_number(cost), size=8, color=MUTED, bbox=backing, zorder=3.5
        )
    draw_nodes(axes, network.positions, "white", 15, markeredgecolor=MUTED, markeredgewidth=1)
    for node, point in zip(network.node_ids, network.positions, strict=True):
        label_point(axes, point, printable(node, 6, ""), size=8, color=INK, zorder=6)


def _draw_ends(axes: Axes, problem: RouteProblem) -> Legend:
    network = problem.network
    legend: Legend = {}
    rim: dict[str, Any] = {"markeredgecolor": "white", "markeredgewidth": 1.2, "zorder": 7}
    for role, node, colour in (
        ("target", problem.target, TARGET),
        ("source", problem.source, SOURCE),
    ):
        point = network.positions[network.index_of(node)]
        legend = {role: draw_nodes(axes, point[None], colour, 18, **rim)} | legend
        name = printable(node, 6, "")
        # The letter tells the two apart for those who cannot tell green from blue.
        mark = name if _is_labelled(network) and 0 < len(name) <= 2 else role[0]
        label_point(axes, point, mark, size=9, color="white", weight="bold")
    return legend


def _finish(figure: Figure, entries: Legend) -> None:
    legend = figure.legend(
        list(entries.values()),
        list(entries),
        loc="center",
        bbox_to_anchor=(0.5, 0.39 / HEIGHT),
        ncols=len(entries),
        frameon=False,
        fontsize=10,
        handlelength=1.4,
        handletextpad=0.5,
        columnspacing=1.1,
    )
    for handle in legend.legend_handles:
        if isinstance(handle, Line2D):
            handle.set(
                markersize=11, linewidth=max(handle.get_linewidth(), 2.6), solid_capstyle="butt"
            )
