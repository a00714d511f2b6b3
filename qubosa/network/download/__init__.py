"""Streets of any place on Earth, from Overpass, and place names, from Nominatim."""

from qubosa.network.download.nominatim import SEARCH_POLICY, SEARCH_POLICY_URL, search_places
from qubosa.network.download.overpass import DEADLINE_SECONDS, download_area
from qubosa.network.download.places import PlaceMatch
from qubosa.network.download.presets import PRESETS, Preset, find_preset, request_for_key
from qubosa.network.download.request import (
    DEFAULT_RADIUS_M,
    MAX_AREA_KM2,
    MIN_RADIUS_M,
    AreaRequest,
    max_radius,
)
from qubosa.network.download.watch import CancelledError, UnreachableError

__all__ = [
    "DEADLINE_SECONDS",
    "DEFAULT_RADIUS_M",
    "MAX_AREA_KM2",
    "MIN_RADIUS_M",
    "PRESETS",
    "SEARCH_POLICY",
    "SEARCH_POLICY_URL",
    "AreaRequest",
    "CancelledError",
    "PlaceMatch",
    "Preset",
    "UnreachableError",
    "download_area",
    "find_preset",
    "max_radius",
    "request_for_key",
    "search_places",
]
