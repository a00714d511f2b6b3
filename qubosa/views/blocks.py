"""Shading for the blocks that are on in the cycle formulation.

What is shaded is bordered by the state's edges on one side, and by the reference route, which
stands for all bits off, on the other.
"""

from typing import Any
from weakref import WeakKeyDictionary

import folium
import numpy as np

from qubosa.arrays import Bits, Floats
from qubosa.network.cycle_basis import CycleBasis, cycle_basis
from qubosa.network.model import Network
from qubosa.qubo.cycle import Cycle
from qubosa.qubo.model import Qubo
from qubosa.views import colours
from qubosa.views.maps import map_points

Ring = list[list[float]]

# Leaflet's options. Where two cycles overlap, as at a bridge, they cancel, just as their edges do.
BLOCK_STYLE = {
    "stroke": False,
    "fill": True,
    "fillColor": colours.ROUTE,
    "fillOpacity": 0.16,
    "fillRule": "evenodd",
}
REFERENCE_STYLE = {"color": colours.CURRENT, "weight": 2.5, "dashArray": "1 6"}

_rings: WeakKeyDictionary[Network, dict[int, Ring]] = WeakKeyDictionary()


def block_layers(model: Qubo, bits: Bits) -> list[Any]:
    """Return the shading and the dotted reference route; nothing for another formulation."""
    if not isinstance(cycle := getattr(model, "variables", None), Cycle):
        return []
    network, rings = model.network, block_polygons(model, bits)
    reference = np.flatnonzero(cycle.reference).tolist()
    lines = [map_points(network, network.edge_shape(edge)) for edge in reference]
    layers = []
    for kind, points, role, style in (
        (folium.Polygon, rings, "blocks", BLOCK_STYLE),
        (folium.PolyLine, lines, "reference", REFERENCE_STYLE),
    ):
        if points:
            layers.append(kind(points))
            layers[-1].options.update(style, className=role, interactive=False)
    return layers


def block_polygons(model: Qubo, bits: Bits) -> list[Ring]:
    """Return a ring of map points for each block that is on. Fill them as one shape."""
    if not isinstance(cycle := getattr(model, "variables", None), Cycle):
        return []
    network, on = model.network, np.flatnonzero(bits[: cycle.basis.size]).tolist()
    rings = _rings.setdefault(network, {})
    for block in on:
        if block not in rings:
            rings[block] = map_points(network, block_outline(network, block))
    return [rings[block] for block in on]


def block_outline(network: Network, block: int) -> Floats:
    """Return the points around a block, along its streets."""
    edges = cycle_basis(network).edges_of(block)
    corners = CycleBasis(np.array([0, len(edges)]), edges).corners(network)
    walk = zip(edges.tolist(), corners.tolist(), strict=True)
    return np.vstack([network.edge_shape(edge, start=node)[:-1] for edge, node in walk])
