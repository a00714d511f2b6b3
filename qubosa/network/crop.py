"""Smaller networks cut from larger ones."""

import math
from dataclasses import replace
from itertools import compress

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from qubosa.arrays import Flags
from qubosa.checks import positive_number
from qubosa.errors import NetworkError, SettingError
from qubosa.formatting import format_cost
from qubosa.network.model import Network, check_network
from qubosa.network.snapping import distances_from, is_place
from qubosa.network.streets import Dropped, Streets
from qubosa.network.travel_time import travel_times

_CROPPED = " (cropped)"


def crop(network: Network, latitude: float, longitude: float, radius: float) -> Network:
    """Keep the largest connected piece of a network within a circle.

    Parameters
    ----------
    network
        A network from `load_network`.
    latitude, longitude
        The centre, in degrees. For a network that is not on a map, they are y and x.
    radius
        In metres on a map, and otherwise in the units of `network.positions`.

    Returns
    -------
    Network
        A new, smaller network.

    Examples
    --------
    >>> qubosa.crop(qubosa.load_network("helsinki"), 60.1707, 24.9356, 300).node_count
    61
    """
    check_network(network, "crop")
    radius = positive_number("The radius", radius)
    if not is_place(latitude, longitude):
        raise SettingError("The centre's latitude and longitude must be two finite numbers.")
    streets = network.streets
    distances = distances_from(network, latitude, longitude)
    if network.geographic and abs(latitude) > 90:
        distances[:] = math.inf
    inside = distances <= radius
    if not np.any(inside[streets.tails] & inside[streets.heads]):
        raise NetworkError(_why_empty(network, latitude, longitude, radius))
    if network.weight == "travel_time":
        # Estimated speeds are averages over the area, so they would change with it.
        streets = replace(streets, travel_times=travel_times(streets), notes=network.notes)

    streets = _keep_nodes(streets, inside, "nodes outside the crop", "they lie beyond its radius")
    streets = replace(largest_piece(streets), name=streets.name.removesuffix(_CROPPED) + _CROPPED)
    return Network(streets, directed=network.directed, weight=network.weight)


def largest_piece(streets: Streets) -> Streets:
    """Keep the connected piece with the most nodes, whichever way its streets run."""
    size = len(streets.node_ids)
    links = sparse.coo_array(
        (np.ones(len(streets.tails)), (streets.tails, streets.heads)), shape=(size, size)
    )
    _, pieces = csgraph.connected_components(links, directed=False)
    largest = pieces == np.bincount(pieces).argmax()
    why = "no street joins them to the largest piece"
    return _keep_nodes(streets, largest, "nodes in small components", why)


def _keep_nodes(streets: Streets, nodes: Flags, what: str, why: str) -> Streets:
    if nodes.all():
        return streets
    segments = nodes[streets.tails] & nodes[streets.heads]
    numbers = (np.cumsum(nodes) - 1).astype(np.int32)
    bend_counts = np.diff(streets.bend_starts)
    earlier = sum(entry.number for entry in streets.dropped if entry.what == what)
    others = (entry for entry in streets.dropped if entry.what != what)
    return replace(
        streets,
        node_ids=tuple(compress(streets.node_ids, nodes)),
        node_names=tuple(compress(streets.node_names, nodes)),
        coordinates=None if streets.coordinates is None else streets.coordinates[nodes],
        node_costs=streets.node_costs[nodes],
        tails=numbers[streets.tails[segments]],
        heads=numbers[streets.heads[segments]],
        lengths=streets.lengths[segments],
        one_way=streets.one_way[segments],
        street_names=tuple(compress(streets.street_names, segments)),
        highways=tuple(compress(streets.highways, segments)),
        speed_limits=tuple(compress(streets.speed_limits, segments)),
        travel_times=None if streets.travel_times is None else streets.travel_times[segments],
        bend_starts=np.append(0, np.cumsum(bend_counts[segments])).astype(np.int32),
        bends=streets.bends[np.repeat(segments, bend_counts)],
        dropped=(*others, Dropped(what, earlier + int(np.count_nonzero(~nodes)), why)),
    )


def _why_empty(network: Network, latitude: float, longitude: float, radius: float) -> str:
    reach = format_cost(radius, "m" if network.geographic else "")
    swapped = network.geographic and distances_from(network, longitude, latitude).min() <= radius
    advice = (
        "Are latitude and longitude swapped?"
        if swapped and distances_from(network, latitude, longitude).min() > radius
        else "Use a larger radius, or a centre closer to the streets."
    )
    return f"No edge of {network.name} lies within {reach} of that point. {advice}"
