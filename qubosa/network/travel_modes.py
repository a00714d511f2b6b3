"""Which OpenStreetMap ways each mode of travel may use, by the rules of osmnx."""

import math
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

_FORWARD = ("yes", "true", "1", "f")
_BACKWARD = ("-1", "reverse", "t")
# Their values are keywords, where a name is free text.
_KEYWORD_TAGS = {"oneway", "junction", "maxspeed"}.union(*_REFUSED.values())


def checked_mode(mode: object) -> str:
    return one_of("The travel mode", mode, TRAVEL_MODES)


def tidy_tags(tags: Mapping[str, object]) -> dict[str, str]:
    """Spell tags as OpenStreetMap does, whatever their case and padding. Drop the blank ones."""
    tidy: dict[str, str] = {}
    for written, value in tags.items():
        key, text = written.strip().lower(), _as_text(value)
        # Imports leave keys such as NAME beside the proper one, which wins.
        if text and (key == written or key not in tidy):
            tidy[key] = ";".join(map(_keyword, text.split(";"))) if key in _KEYWORD_TAGS else text
    return tidy


def _as_text(value: object) -> str:
    """Read what a script may have put in place of text. Null, NaN and objects give ""."""
    match value:
        case str():
            return value.strip()
        case bool():
            return "yes" if value else "no"
        case int() | float() if abs(value) < math.inf:
            return str(value).removesuffix(".0")
        case list():
            return ";".join(filter(None, (_as_text(v) for v in value if not isinstance(v, list))))
    return ""


def _keyword(text: str) -> str:
    """Return lower case, but for the country in a speed limit such as DE:urban."""
    country, colon, word = " ".join(text.split()).partition(":")
    return f"{country.upper()}:{word.lower()}" if colon else country.lower()


def way_is_allowed(tags: Mapping[str, object], mode: str) -> bool:
    """Whether a way with these tags is a street for this mode of travel."""
    patterns, tidy = _PATTERNS[checked_mode(mode)], tidy_tags(tags)
    return "highway" in tidy and not any(
        tag in tidy and pattern.search(tidy[tag]) for tag, pattern in patterns.items()
    )


def way_direction(tags: Mapping[str, str], mode: str) -> int:
    """Return 1 if tidy tags say one-way along the nodes, -1 if against them, and 0 if two-way."""
    if mode == "walk":
        return 0
    if tags.get("oneway") in _BACKWARD:
        return -1
    return int(tags.get("oneway") in _FORWARD or tags.get("junction") == "roundabout")


def overpass_filter(mode: str) -> str:
    """Write the rules of `way_is_allowed` in the Overpass query language."""
    rules = _REFUSED[checked_mode(mode)]
    return '["highway"]' + "".join(f'["{tag}"!~"{pattern}"]' for tag, pattern in rules.items())
