"""The one place where every source of streets is checked and tidied."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from qubosa.arrays import Floats
from qubosa.checks import LARGEST_NUMBER
from qubosa.errors import NetworkError
from qubosa.network.geometry import haversine, unwrap_longitudes
from qubosa.network.streets import Dropped, NodeId, Streets

MAX_NODES = 1_000_000
MAX_SEGMENTS = 4_000_000
# Web maps end here.
MAX_LATITUDE = 85.05

Point = tuple[float, float]


class Segment(NamedTuple):
    """A street between two nodes. With no `length`, it is measured along its shape."""

    tail: NodeId
    head: NodeId
    length: float | None = None
    one_way: bool = False
    name: str = ""
    bends: tuple[Point, ...] = ()
    highway: str = ""
    speed_limit: str = ""
    travel_time: float | None = None


class StreetsBuilder:
    """Collects nodes and segments, then builds `Streets`."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.dropped: list[Dropped] = []
        self.notes: list[str] = []
        self._index: dict[NodeId, int] = {}
        self._points: dict[NodeId, Point] = {}
        self._node_costs: dict[NodeId, float] = {}
        self._segments: list[Segment] = []
        self._unpaired: dict[tuple[NodeId, NodeId], int] = {}
        self._loops = 0

    def add_node(self, node: NodeId, point: Point | None = None, cost: float = 0.0) -> None:
        """Add a node at (x, y), or at (longitude, latitude)."""
        self._index.setdefault(node, len(self._index))
        if len(self._index) > MAX_NODES:
            raise NetworkError(
                f"The network has more than {MAX_NODES:,} nodes, which is the limit."
            )
        if point is not None and math.isfinite(point[0]) and math.isfinite(point[1]):
            self._points[node] = point
        if cost:
            self._node_costs[node] = _checked_cost(cost, f"Node {node}")

    def add_segment(self, segment: Segment, *, join_twins: bool = True) -> None:
        """Add a segment and its nodes. Two one-way twins become one two-way segment."""
        tail, head = segment.tail, segment.head
        for cost in (segment.length, segment.travel_time):
            if cost is not None and not 0 <= cost <= LARGEST_NUMBER:
                _checked_cost(cost, f"The edge from {tail} to {head}")
        for node in (tail, head):
            if node not in self._index:
                self.add_node(node)
        if tail == head:
            self._loops += 1
        elif not (join_twins and segment.one_way and self._join_twin(segment)):
            self._segments.append(segment)
            if len(self._segments) > MAX_SEGMENTS:
                raise NetworkError(
                    f"The network has more than {MAX_SEGMENTS:,} edges, which is the limit."
                )

    def build(
        self, *, geographic: bool | None, unit: str | None = None, credit: str = ""
    ) -> Streets:
        """Finish. `geographic=None` decides from the numbers; `unit=None` is metres on a map."""
        if not self._segments:
            raise NetworkError(f"The network is empty: {self.name} has no edge between two nodes.")
        segments = self._segments
        tails = np.array([self._index[segment.tail] for segment in segments], np.int32)
        heads = np.array([self._index[segment.head] for segment in segments], np.int32)
        given = np.array([np.nan if s.length is None else s.length for s in segments], np.float64)

        coordinates = self._coordinates()
        shapes = [segment.bends if coordinates is not None else () for segment in segments]
        bends = np.array([point for shape in shapes for point in shape], np.float64).reshape(-1, 2)
        if coordinates is None:
            geographic = False
        elif geographic is None:
            geographic = _looks_geographic(
                coordinates, coordinates[tails], coordinates[heads], given
            )
        if geographic and coordinates is not None:
            _check_on_the_map(np.concatenate([coordinates, bends]))
            bends = unwrap_longitudes(bends, coordinates[0, 0])
            coordinates = unwrap_longitudes(coordinates, coordinates[0, 0])

        times = [segment.travel_time for segment in segments]
        loops = Dropped("loops", self._loops, "an edge from a node to itself is on no route")
        lengths = self._lengths(given, geographic=geographic, placed=coordinates is not None)
        return Streets(
            name=self.name,
            node_ids=tuple(self._index),
            coordinates=coordinates,
            geographic=geographic,
            node_costs=np.array([self._node_costs.get(node, 0.0) for node in self._index]),
            tails=tails,
            heads=heads,
            lengths=lengths,
            one_way=np.array([segment.one_way for segment in segments], np.bool_),
            street_names=tuple(segment.name for segment in segments),
            highways=tuple(segment.highway for segment in segments),
            speed_limits=tuple(segment.speed_limit for segment in segments),
            travel_times=None if None in times else np.array(times, np.float64),
            bend_starts=np.cumsum([0, *map(len, shapes)]).astype(np.int32),
            bends=bends,
            unit=("m" if geographic else "") if unit is None else unit,
            credit=credit,
            dropped=tuple(entry for entry in (*self.dropped, loops) if entry.number),
            notes=tuple(self.notes),
        )

    def _join_twin(self, segment: Segment) -> bool:
        position = self._unpaired.get((segment.head, segment.tail))
        if position is not None and _are_twins(self._segments[position], segment):
            del self._unpaired[segment.head, segment.tail]
            self._segments[position] = self._segments[position]._replace(one_way=False)
            return True
        self._unpaired.setdefault((segment.tail, segment.head), len(self._segments))
        return False

    def _coordinates(self) -> Floats | None:
        missing = len(self._index) - len(self._points)
        if not missing:
            return np.array([self._points[node] for node in self._index], np.float64)
        if self._points:
            self.notes.append(
                f"{missing:,} of {len(self._index):,} nodes have no position, "
                "so the network is drawn as a plain graph."
            )
        return None

    def _lengths(self, given: Floats, *, geographic: bool, placed: bool) -> Floats:
        missing = np.flatnonzero(np.isnan(given))
        if not len(missing):
            return given
        if placed:
            lines = (self._line(self._segments[position]) for position in missing)
            given[missing] = _measure(lines, geographic=geographic)
            return given
        if len(missing) < len(given):
            segment = self._segments[missing[0]]
            raise NetworkError(
                f"The edge from {segment.tail} to {segment.head} has no length, "
                "and there are no coordinates to measure it from."
            )
        self.notes.append("No lengths or coordinates were found, so every edge costs 1.")
        return np.ones(len(given))

    def _line(self, segment: Segment) -> Sequence[Point]:
        return (self._points[segment.tail], *segment.bends, self._points[segment.head])


def _checked_cost(cost: float, owner: str) -> float:
    if math.isnan(cost):
        raise NetworkError(f"{owner} has a cost that is not a number (NaN).")
    if cost < 0:
        raise NetworkError(f"{owner} has a negative cost ({cost:g}); costs must be zero or more.")
    if cost > LARGEST_NUMBER:
        raise NetworkError(f"{owner} has a cost of {cost:g}; the limit is {LARGEST_NUMBER:g}.")
    return cost


def _are_twins(first: Segment, second: Segment) -> bool:
    def alike(one: float | None, other: float | None) -> bool:
        # Summing a shape from its other end changes the last digits.
        if one is None or other is None:
            return one is other
        return math.isclose(one, other, rel_tol=1e-13)

    return (
        alike(first.length, second.length)
        and alike(first.travel_time, second.travel_time)
        and first.bends == second.bends[::-1]
        and first.speed_limit == second.speed_limit
    )


def _measure(lines: Iterable[Sequence[Point]], *, geographic: bool) -> Floats:
    points: list[Point] = []
    starts = []
    for line in lines:
        starts.append(len(points))
        points.extend(line)
    table = np.array(points, np.float64)
    steps = haversine(table[:-1], table[1:]) if geographic else np.hypot(*np.diff(table, axis=0).T)
    steps[np.array(starts[1:], np.intp) - 1] = 0  # the jump from one line to the next
    return np.add.reduceat(steps, starts)


def _looks_geographic(points: Floats, tails: Floats, heads: Floats, lengths: Floats) -> bool:
    """Tell degrees from plain x and y when the input names no coordinate system."""
    if np.any(np.abs(points) > (180, 90)):
        return False
    metres = haversine(tails, heads)
    known = (lengths > 0) & (metres > 0)
    if np.any(known):
        return bool(0.5 < np.median(lengths[known] / metres[known]) < 5)
    return bool(np.ptp(points, axis=0).max() < 1 and np.abs(points).max() > 1)


def _check_on_the_map(points: Floats) -> None:
    longitude, latitude = np.abs(points).max(axis=0)
    if latitude > 90:
        raise NetworkError(
            f"A latitude of ±{latitude:g}° does not exist. Are latitude and longitude swapped?"
        )
    if not longitude <= 360:
        raise NetworkError(f"A longitude of ±{longitude:g}° does not exist.")
    if latitude > MAX_LATITUDE:
        raise NetworkError(
            f"Web maps end at latitude ±{MAX_LATITUDE}°, and this network goes past it."
        )
