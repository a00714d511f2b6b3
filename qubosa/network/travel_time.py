"""Seconds to drive each segment."""

import numpy as np

from qubosa.arrays import Floats
from qubosa.errors import NetworkError
from qubosa.network.streets import Streets

# Used only when no street in the whole area has a speed limit.
FALLBACK_SPEED_KPH = 30.0


def travel_times(streets: Streets) -> Floats:
    """Return the input's own times, or estimate them from osmnx's free-flow speeds."""
    if streets.travel_times is not None:
        return streets.travel_times
    if not streets.has_travel_times:
        raise NetworkError(
            f"{streets.name} has no travel times, and no road types to estimate them from."
        )
    return streets.lengths / (_speeds_kph(streets) / 3.6)


def _speeds_kph(streets: Streets) -> Floats:
    import networkx as nx
    import osmnx  # takes a second, so only when it is needed

    graph = nx.MultiDiGraph(crs="epsg:4326")
    for segment, (highway, limit) in enumerate(
        zip(streets.highways, streets.speed_limits, strict=True)
    ):
        limits = limit.split(";")
        tags = {"highway": highway.split(";")[0], "maxspeed": limits if ";" in limit else limit}
        graph.add_edge(0, 1, key=segment, **tags)
        # osmnx averages over arcs, where a two-way street counts twice.
        if not streets.one_way[segment]:
            graph.add_edge(1, 0, key=segment, **tags)
    nx.set_node_attributes(graph, {0: {"x": 0.0, "y": 0.0}, 1: {"x": 0.0, "y": 0.0}})
    try:
        osmnx.add_edge_speeds(graph)
    except ValueError:
        return np.full(len(streets.lengths), FALLBACK_SPEED_KPH)
    speeds = np.array([edge["speed_kph"] for edge in graph[0][1].values()], np.float64)
    return np.where(speeds > 0, speeds, FALLBACK_SPEED_KPH)
