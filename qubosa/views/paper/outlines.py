"""Outlines of countries and states, and which of them a point lies in."""

import gzip
import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from qubosa.arrays import Floats

OUTLINES_FILE = Path(__file__).parent / "outline_data" / "outlines-v1.json.gz"
OUTLINES_CREDIT = "Outlines: Natural Earth"
# Points are stored as whole steps from the point before, which compresses well.
STEPS_PER_DEGREE = 500
# A coastal city can lie outside a simplified outline, by up to about this many degrees.
COAST_REACH = 0.5


@dataclass(frozen=True, eq=False)
class Region:
    """A country or a state. Each ring holds (longitude, latitude) rows; the largest is first."""

    name: str
    rings: tuple[Floats, ...]
    states: tuple["Region", ...] = ()

    @cached_property
    def boxes(self) -> Floats:
        """West, south, east and north of each ring."""
        return np.array([[*ring.min(axis=0), *ring.max(axis=0)] for ring in self.rings])

    def turns_towards(self, longitude: float) -> Floats:
        """Return the whole turns, in degrees, that bring each ring nearest to a longitude."""
        middles = (self.boxes[:, 0] + self.boxes[:, 2]) / 2
        return 360 * np.round((longitude - middles) / 360)

    def boxes_around(self, longitude: float) -> Floats:
        return self.boxes + np.outer(self.turns_towards(longitude), [1, 0, 1, 0])

    def rings_in(self, box: Floats) -> list[Floats]:
        """Return the rings that may show in a box, which may reach across the 180th meridian."""
        longitude = (box[0] + box[2]) / 2
        turns = self.turns_towards(longitude)
        near = np.flatnonzero(overlaps(self.boxes_around(longitude), box))
        return [self.rings[ring] + (turns[ring], 0) for ring in near]


def overlaps(boxes: Floats, box: Floats) -> np.ndarray:
    within = (boxes[:, :2] <= box[2:]) & (boxes[:, 2:] >= box[:2])
    return within[:, 0] & within[:, 1]


def region_at(regions: Sequence[Region], point: Floats) -> Region | None:
    """Return the region that holds a point, or else the nearest one within reach."""
    box = np.concatenate([point - COAST_REACH, point + COAST_REACH])
    place = shapely.Point(point)
    candidates = [
        # Rings have no holes, so of two that hold the point, the smaller is an enclave.
        (polygon.distance(place), polygon.area, number)
        for number, region in enumerate(regions)
        for polygon in map(shapely.Polygon, region.rings_in(box))
    ]
    distance, _, number = min(candidates, default=(np.inf, 0, 0))
    return regions[number] if distance <= COAST_REACH else None


@cache
def countries() -> tuple[Region, ...]:
    return tuple(map(_unpack, json.loads(gzip.decompress(OUTLINES_FILE.read_bytes()))))


def to_bytes(regions: Sequence[Region]) -> bytes:
    """Return the content of the outlines file; the same regions always give the same bytes."""
    text = json.dumps([_pack(region) for region in regions], separators=(",", ":"))
    return gzip.compress(text.encode(), mtime=0)


def _pack(region: Region) -> list[Any]:
    steps = [np.round(ring * STEPS_PER_DEGREE).astype(int) for ring in region.rings]
    rings = [np.diff(ring, axis=0, prepend=0).ravel().tolist() for ring in steps]
    return [region.name, rings, [_pack(state) for state in region.states]]


def _unpack(packed: list[Any]) -> Region:
    name, rings, states = packed
    points = (np.reshape(ring, (-1, 2)).cumsum(axis=0) / STEPS_PER_DEGREE for ring in rings)
    return Region(name, tuple(points), tuple(map(_unpack, states)))
