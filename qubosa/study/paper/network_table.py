"""Table 1: the network and the routing scenario, printed beside measured."""

import numpy as np

from qubosa.formatting import format_cost, format_number
from qubosa.network.model import Network
from qubosa.network.streets import NodeId
from qubosa.network.summary import summarize
from qubosa.study.paper.printed import TABLE_1, Scenario
from qubosa.study.paper.problems import is_queretaro, two_way
from qubosa.study.paper.table import Table
from qubosa.study.route.problem import RouteProblem

# Label, unit and significant digits, in the order of Scenario. "cost" is the network's own unit.
PROPERTIES = (
    ("Nodes (n)", "", 3),
    ("Edges (m)", "", 3),
    ("Average degree (k)", "", 3),
    ("Density (d)", "%", 2),
    ("Connected components", "", 3),
    ("Average shortest-path length", "edges", 3),
    ("Source", "", 0),
    ("Target", "", 0),
    ("Optimal path length", "edges", 3),
    ("Optimal path cost", "cost", 5),
    ("Average edge on that path", "cost", 3),
    ("Maximum degree", "", 3),
)
FIRST_OF_SCENARIO = Scenario._fields.index("source_sector")
# Rows run from south to north.
SECTORS = (
    ("south-west", "south", "south-east"),
    ("west", "centre", "east"),
    ("north-west", "north", "north-east"),
)


def table_1(problem: RouteProblem) -> Table:
    """Measure the problem's network, with every street two-way as in the paper."""
    network = problem.network
    rows: list[dict[str, object]] = []
    display = []
    entries = zip(PROPERTIES, TABLE_1, _measure(two_way(problem)), strict=True)
    for number, ((label, unit, digits), printed, measured) in enumerate(entries):
        section = "Network" if number < FIRST_OF_SCENARIO else "Routing scenario"
        printed_unit, measured_unit = ("m", network.unit) if unit == "cost" else (unit, unit)
        rows.append(
            {
                "section": section,
                "property": label,
                "printed": printed,
                "printed_unit": printed_unit,
                "measured": measured,
                "measured_unit": measured_unit,
            }
        )
        display.append(
            {
                "Property": label,
                "Printed": _text(printed, printed_unit, digits),
                "Measured": _text(measured, measured_unit, digits),
            }
        )
    place = "the same district" if is_queretaro(network) else "not the paper's district"
    return Table(
        "Table 1. The network and the routing scenario",
        rows,
        display,
        f"Measured on {network.name} ({place}), with every street two-way. A node's degree is its "
        "number of edges. The average path length counts the fewest edges between two nodes, on a "
        "sample if the network is large.",
    )


def _measure(problem: RouteProblem) -> Scenario:
    summary = summarize(problem.network)
    edges = len(problem.shortest.route.route_edges)
    return Scenario(
        nodes=summary.nodes,
        edges=summary.edges,
        average_degree=summary.average_degree,
        density_percent=100 * summary.density,
        components=summary.components,
        average_path_edges=summary.average_path_edges,
        source_sector=_sector(problem.network, problem.source),
        target_sector=_sector(problem.network, problem.target),
        route_edges=edges,
        route_cost=problem.optimum,
        average_edge_cost=problem.optimum / edges if edges else None,
        max_degree=summary.max_degree,
    )


def _sector(network: Network, node: NodeId) -> str:
    """Name the ninth of the bounding box that holds a node; off a map, name the node."""
    if not network.geographic:
        return f"node {node}"
    points = network.positions
    offset = points[network.index_of(node)] - (points.min(axis=0) + points.max(axis=0)) / 2
    column, row = 1 + np.sign(offset).astype(int) * (np.abs(offset) > np.ptp(points, axis=0) / 6)
    return SECTORS[row][column]


def _text(value: object, unit: str, digits: int) -> str:
    if not isinstance(value, int | float):
        return "–" if value is None else str(value)
    if unit == "%":
        return f"{format_number(value, digits)}%"
    return format_cost(value, "edge" if (value, unit) == (1, "edges") else unit, digits)
