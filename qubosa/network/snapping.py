"""From a click or typed text to a node."""

import re
from numbers import Real

import numpy as np

from qubosa.arrays import Floats
from qubosa.checks import LARGEST_NUMBER
from qubosa.errors import EndsError
from qubosa.formatting import format_number
from qubosa.network.geometry import haversine
from qubosa.network.model import Network
from qubosa.network.streets import NodeId

# A point farther than this from every node is a slip, unless the area's own edges are longer.
SNAP_RADIUS_M = 300.0

_NUMBER = r"([-+]?\d+(?:\.\d*)?)°?"
_PLACE = re.compile(rf"\(?\s*{_NUMBER}\s*[,;\s]\s*{_NUMBER}\s*\)?")


def nearest_node(network: Network, latitude: float, longitude: float) -> NodeId:
    """Return the node nearest to a point. On a plain canvas, latitude is y and longitude is x."""
    if not is_place(latitude, longitude):
        raise EndsError("Coordinates must be finite numbers.")
    distances = distances_from(network, latitude, longitude)
    nearest = int(distances.argmin())
    if network.geographic:
        reach = _reach(network, nearest)
        if distances[nearest] > reach or abs(latitude) > 90:
            swapped = distances_from(network, longitude, latitude).min() <= reach
            raise EndsError(
                "That point is outside the area. Are latitude and longitude swapped?"
                if swapped
                else f"That point is {format_number(distances[nearest] / 1000, 2)} km from the "
                f"nearest intersection of {network.name}. Pick one on the streets that are drawn."
            )
    return network.node_ids[nearest]


def locate(network: Network, text: str) -> NodeId:
    """Return the node that `text` names: its id, or `LAT,LON`."""
    try:
        return network.node_ids[network.index_of(text)]
    except EndsError:
        place = _PLACE.fullmatch(text.strip().replace("−", "-"))
        if place is None:
            raise
    if not network.geographic:
        raise EndsError(f"{network.name} is not on a map, so name its nodes by id, not as {text}.")
    return nearest_node(network, float(place[1]), float(place[2]))


def is_place(latitude: object, longitude: object) -> bool:
    """Whether both are finite numbers."""
    return all(
        isinstance(value, Real) and abs(float(value)) <= LARGEST_NUMBER
        for value in (latitude, longitude)
    )


def distances_from(network: Network, latitude: float, longitude: float) -> Floats:
    """Return each node's distance from a point: metres on a map, else the canvas's units."""
    point = np.array([longitude, latitude], np.float64)
    if network.geographic:
        return haversine(network.positions, point)
    return np.hypot(*(network.positions - point).T)


def _reach(network: Network, node: int) -> float:
    """A click halfway along a long street at this node still means that street."""
    touching = (network.tails == node) | (network.heads == node)
    spans = haversine(*(network.positions[end[touching]] for end in (network.tails, network.heads)))
    return max(SNAP_RADIUS_M, 0.6 * spans.max(initial=0))
