"""A tour's stops in driving order, with their names, for tables and maps."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from qubosa.arrays import Floats
from qubosa.formatting import format_cost
from qubosa.network.geometry import wrapped
from qubosa.network.model import Network
from qubosa.network.stops import Stop
from qubosa.qubo.tour import TourState
from qubosa.study.drawing import Mark

OUR_COLUMNS = ("place", "stop", "name", "node", "lon", "lat", "leg_to_next", "role")
MOST_ARROWS = 24


class Call(NamedTuple):
    """One stop in a tour. A stop that was skipped has no place and no leg."""

    place: int | None
    stop: Stop
    leg: float | None

    def properties(self) -> dict[str, Any]:
        stop = self.stop
        ours = {"place": self.place, "stop": stop.number, "name": stop.name, "node": stop.node}
        theirs = {
            f"{name} (file)" if name in OUR_COLUMNS else name: value for name, value in stop.columns
        }
        return ours | {"leg_to_next": self.leg} | theirs


def calls_of(state: TourState) -> list[Call]:
    model, calls = state.model, list[Call]()
    legs = {start: float(model.table[start, end]) for start, end in state.legs.tolist()}
    for row in state.numbers:
        *others, last = model.stops_at[row]
        leg = legs[row] if legs.get(row, math.inf) < model.no_leg else None
        for stop, cost in [*((other, 0.0) for other in others), (last, leg)]:
            calls.append(Call(len(calls) + 1, stop, cost))
    skipped = np.flatnonzero(state.visits == 0)
    return calls + [Call(None, stop, None) for row in skipped for stop in model.stops_at[row]]


def order_rows(state: TourState) -> list[dict[str, Any]]:
    network, rows = state.network, []
    for call in calls_of(state):
        row = dict.fromkeys(OUR_COLUMNS[: 6 if network.geographic else 4]) | call.properties()
        if network.geographic:
            row["lon"], row["lat"] = wrapped(network.positions[[network.index_of(call.stop.node)]])[
                0
            ]
        rows.append(row)
    return rows


def order_table(state: TourState) -> list[list[str]]:
    calls = calls_of(state)
    named = any(call.stop.name for call in calls)
    others = list(dict.fromkeys(name for call in calls for name, _ in call.stop.columns))
    rows = [["Place", "Stop", *["Name"] * named, "Leg to the next", *others]]
    for place, stop, leg in calls:
        cost, columns = (
            "–" if leg is None else format_cost(leg, state.model.unit),
            dict(stop.columns),
        )
        cells = (str(columns.get(name, "")) for name in others)
        rows.append([str(place or "skipped"), str(stop.number), *[stop.name] * named, cost, *cells])
    return rows


def stop_marks(network: Network, stops: Sequence[Stop]) -> list[Mark]:
    tips: dict[int, list[str]] = {}
    for stop in stops:
        lines = [
            stop.title if stop.name else stop.title.title(),
            *(f"{name}: {value}"[:120] for name, value in stop.columns[:8]),
        ]
        tips.setdefault(network.index_of(stop.node), []).extend(lines)
    nodes, texts = list(tips), ["\n".join(lines) for lines in tips.values()]
    return [
        Mark("stops", "Stop", nodes=nodes, tips=texts),
        Mark("source", "First stop", nodes=nodes[:1]),
    ]


def way_mark(role: str, label: str, state: TourState) -> Mark:
    if state.model.is_table:
        return Mark(role, label, legs=list(pairwise(state.route_indexes.tolist())))
    return Mark(role, label, edges=np.unique(state.route_edges))


def arrows_of(state: TourState) -> list[Floats]:
    """Return pairs of points along the way, on the longest step in each part of it."""
    network, nodes, edges = state.network, state.route_indexes, state.route_edges
    if state.model.is_table:
        shapes = [network.positions[[*leg]] for leg in pairwise(nodes)]
    else:
        # A street that is driven there and back has no one direction.
        once = np.bincount(edges)[edges] == 1
        shapes = [
            network.edge_shape(edge, start=start)
            for edge, start in zip(edges[once], nodes[:-1][once], strict=True)
        ]
    steps = [shape[len(shape) // 2 - 1 :][:2] for shape in shapes]
    size = max(1, math.ceil(len(steps) / MOST_ARROWS))
    return [
        max(steps[at : at + size], key=lambda step: math.dist(*step))
        for at in range(0, len(steps), size)
    ]
