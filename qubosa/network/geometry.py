"""Distances on the Earth. Points are (longitude, latitude) rows, in degrees."""

import math

import numpy as np

from qubosa.arrays import Floats

# The radius that osmnx uses, so that our lengths and its lengths agree.
EARTH_RADIUS_M = 6_371_009.0
# A tenth of a millimetre. Later digits are only noise from moving a longitude by 360°.
DEGREE_DECIMALS = 9


def haversine(start: Floats, end: Floats) -> Floats:
    """Return the great-circle distance in metres between matching rows."""
    start, end = np.radians(start), np.radians(end)
    half_lon, half_lat = np.moveaxis(np.sin((end - start) / 2), -1, 0)
    chord = half_lat**2 + np.cos(start[..., 1]) * np.cos(end[..., 1]) * half_lon**2
    return 2 * EARTH_RADIUS_M * np.arcsin(np.sqrt(np.minimum(chord, 1.0)))


def longitude_scale(latitude: float) -> float:
    """Return how wide a degree of longitude is there, in degrees of latitude. It is never 0."""
    return max(math.cos(math.radians(latitude)), 0.01)


def to_space(points: Floats, *, geographic: bool) -> Floats:
    """Return 3-D points whose straight-line distances are metres, or the plane's own units."""
    if not geographic:
        return np.column_stack([points, np.zeros(len(points))])
    lon, lat = np.radians(points).T
    return EARTH_RADIUS_M * np.column_stack(
        [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
    )


def unwrap_longitudes(points: Floats, reference: float) -> Floats:
    """Shift longitudes by whole turns to lie within 180° of `reference`."""
    turns = np.round((points[:, 0] - reference) / 360)
    return np.column_stack([points[:, 0] - 360 * turns, points[:, 1]])


def wrapped(points: Floats) -> list[list[float]]:
    """A network's longitudes run on past ±180°, so that it can be drawn in one piece."""
    return unwrap_longitudes(points, 0).round(DEGREE_DECIMALS).tolist()
