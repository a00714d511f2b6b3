"""What a problem shows on a map, as plain data. `views` and `export` give it its looks."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

Numbers = Sequence[int] | np.ndarray


class Mark(NamedTuple):
    """Edges, nodes or straight legs, by their numbers in the network, that are drawn alike."""

    # A key of `views.overlays.STYLES`.
    role: str
    # The legend's entry, if it has one, and what a map with more room adds to it.
    label: str = ""
    detail: str = ""
    edges: Numbers = ()
    nodes: Numbers = ()
    legs: Sequence[Sequence[int]] = ()
    # Plain text for each node, shown under the pointer.
    tips: Sequence[str] = ()
    # Pairs of points, between which an arrow shows the direction.
    arrows: Sequence[np.ndarray] = ()


class Sketch(NamedTuple):
    """A state as the player draws it, many times a second."""

    broken_nodes: Numbers
    edges: Numbers = ()
    # Nodes to join by straight lines, in a ring that -1 interrupts.
    order: Numbers = ()
    nodes: Numbers = ()
    broken_edges: Numbers = ()


class Track(NamedTuple):
    """A way along the streets for GIS and GPS programs."""

    role: str
    title: str
    # A decoded state, which may be no valid way.
    way: Any
    properties: dict[str, Any]


class Waypoint(NamedTuple):
    role: str
    title: str
    node: int
    properties: Mapping[str, Any]


def way_figures(way: Any) -> dict[str, Any]:
    edges, cost = (len(way.route_edges), way.cost) if way.valid else (None, None)
    return {"valid": way.valid, "nodes": way.nodes, "edges": edges, "cost": cost}
