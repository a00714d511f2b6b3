"""Figure 1: two shortest routes of the same cost."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from qubosa.anneal.result import Result
from qubosa.formatting import format_number
from qubosa.views.colours import ROUTE, SOURCE, TARGET
from qubosa.views.paper.canvas import (
    INK,
    MUTED,
    WIDTH,
    add_panel,
    new_figure,
    write,
    write_caption,
    write_title,
)
from qubosa.views.paper.drawing import (
    draw_edges,
    draw_nodes,
    draw_streets,
    label_point,
    network_box,
    show_box,
)


def tie_figure(results: Sequence[Result]) -> Figure:
    """Draw the runs of `find_tied_routes` side by side."""
    figure = new_figure(3.5)
    write_title(figure, f"Figure 1. Two shortest routes, both of cost {results[0].cost:g}")
    method = results[0].plan.label
    about = f"Method: {method}. Each run started from a longer route."
    write_caption(figure, 2.98, about, color=MUTED)
    width = WIDTH / len(results)
    for place, result in enumerate(results):
        _draw_run(add_panel(figure, place * width, 0.6, width, 2.3), result)
        costs = result.model.network.costs[result.decoded.route_edges]
        route = "–".join(map(str, result.nodes))
        total = f"{' + '.join(map(format_number, costs))} = {format_number(result.cost)}"
        middle = (place + 0.5) * width
        write(figure, middle, 0.38, f"{route}:  {total}", ha="center", size=11, weight="bold")
        found = f"seed {result.seed}, found at step {result.best_step:,}"
        write(figure, middle, 0.15, found, ha="center", color=MUTED)
    return figure


def _draw_run(axes: Axes, result: Result) -> None:
    model, network = result.model, result.model.network
    route = result.decoded.route_edges.tolist()
    show_box(axes, network_box(network), geographic=False, margin=0.11)
    draw_streets(axes, network)
    draw_edges(axes, network, route, color=ROUTE, linewidth=4)
    for edge, cost in enumerate(network.costs):
        label_point(
            axes,
            network.edge_shape(edge).mean(axis=0),
            format_number(cost),
            size=11,
            color=ROUTE if edge in route else MUTED,
            weight="bold" if edge in route else "normal",
            bbox={"boxstyle": "circle,pad=0.12", "facecolor": "white", "edgecolor": "none"},
        )
    colours = dict.fromkeys(result.nodes, ROUTE) | {model.source: SOURCE, model.target: TARGET}
    for node, point in zip(network.node_ids, network.positions, strict=True):
        draw_nodes(axes, point[None], colours.get(node, INK), 21)
        label_point(axes, point, str(node), size=11, color="white", weight="bold")
