"""Which OpenStreetMap ways each mode of travel may use, by the rules of osmnx."""

import re
from collections.abc import Mapping

from qubosa.checks import one_of

TRAVEL_MODES = ("drive", "walk", "bike", "all")

_NOT_A_STREET = (
    "abandoned|construction|no|planned|platform|proposed|raceway|razed|rest_area|services"
)
_PUBLIC = {"area": "yes", "access": "private", "service": "private"}
_SIDEWALKS = ("sidewalk", "sidewalk:both", "sidewalk:left", "sidewalk:right")

# A way is refused if a pattern occurs anywhere in its tag's value, as in an Overpass query.
_REFUSED = {
    "drive": {
        **_PUBLIC,
        "highway": f"{_NOT_A_STREET}|bridleway|bus_guideway|corridor|cycleway|elevator|escalator"
        "|footway|path|pedestrian|service|steps|track",
        "motor_vehicle": "no",
        "motorcar": "no",
        "service": "alley|driveway|emergency_access|parking|private",
    },
    "walk": {
        **_PUBLIC,
        "highway": f"{_NOT_A_STREET}|bus_guideway|cycleway|motor",
        "foot": "no",
        **dict.fromkeys(_SIDEWALKS, "separate"),
    },
    "bike": {
        **_PUBLIC,
        "highway": f"{_NOT_A_STREET}|bus_guideway|corridor|elevator|escalator|footway|motor|steps",
        "bicycle": "no",
    },
    "all": {"area": "yes", "highway": _NOT_A_STREET},
}
_PATTERNS = {
    mode: {tag: re.compile(pattern) for tag, pattern in rules.items()}
    for mode, rules in _REFUSED.items()
}

_FORWARD = ("yes", "true", "1", "F")
_BACKWARD = ("-1", "reverse", "T")


def checked_mode(mode: object) -> str:
    return one_of("The travel mode", mode, TRAVEL_MODES)


def way_is_allowed(tags: Mapping[str, str], mode: str) -> bool:
    """Whether a way with these tags is a street for this mode of travel."""
    patterns = _PATTERNS[checked_mode(mode)]
    return "highway" in tags and not any(
        tag in tags and pattern.search(str(tags[tag])) for tag, pattern in patterns.items()
    )


def way_direction(tags: Mapping[str, str], mode: str) -> int:
    """Return 1 if a way is one-way along its nodes, -1 if against them, and 0 if two-way."""
    if mode == "walk":
        return 0
    if tags.get("oneway") in _BACKWARD:
        return -1
    return int(tags.get("oneway") in _FORWARD or tags.get("junction") == "roundabout")


def overpass_filter(mode: str) -> str:
    """Write the rules of `way_is_allowed` in the Overpass query language."""
    rules = _REFUSED[checked_mode(mode)]
    return '["highway"]' + "".join(f'["{tag}"!~"{pattern}"]' for tag, pattern in rules.items())
