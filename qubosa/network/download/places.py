"""A place that a search found, and the area to download for it."""

import math
from dataclasses import dataclass, replace

import shapely

from qubosa.formatting import format_number
from qubosa.network.download.request import (
    DEFAULT_RADIUS_M,
    MAX_AREA_KM2,
    MIN_RADIUS_M,
    AreaRequest,
    covered_km2,
    titled,
)
from qubosa.network.travel_modes import checked_mode

# An outline smaller than the smallest circle is a building or a square, not a district.
_SMALLEST_KM2 = math.pi * (MIN_RADIUS_M / 1000) ** 2


@dataclass(frozen=True)
class PlaceMatch:
    """`name` is short; `address` and `kind` tell matches of the same name apart."""

    osm_id: str
    name: str
    address: str
    kind: str
    latitude: float
    longitude: float
    boundary: shapely.Polygon | None

    def request(self, mode: str = "drive", radius: float = DEFAULT_RADIUS_M) -> AreaRequest:
        """Ask for the place's own outline, or else for `radius` metres around its centre."""
        limit = MAX_AREA_KM2[checked_mode(mode)]
        if self.boundary is None:
            why = "has no outline on the map"
        elif (size := covered_km2(self.boundary)) < _SMALLEST_KM2:
            why = "is too small to hold a network of streets"
        elif size > limit:
            why = f"covers {format_number(size)} km², past the limit of {limit} km²"
        else:
            key = f"place_{self.osm_id}_{mode}"
            return AreaRequest(key, titled(self.name, mode), self.boundary, mode)
        circle = AreaRequest.around(self.latitude, self.longitude, radius, mode)
        return replace(
            circle,
            title=titled(f"{radius:,.0f} m around {self.name}", mode),
            note=f"{self.name} {why}, so this is the area within {radius:,.0f} m of its centre.",
        )
