"""Districts worth comparing. A preset holds coordinates only; its streets are downloaded."""

from dataclasses import dataclass

import shapely

from qubosa.errors import SettingError
from qubosa.network.area import Place
from qubosa.network.download.request import AreaRequest, titled
from qubosa.network.travel_modes import TRAVEL_MODES


@dataclass(frozen=True)
class Preset:
    key: str
    title: str
    # A few words on its pattern of streets.
    pattern: str
    boundary: shapely.Polygon
    ends: tuple[Place, Place] | None = None

    def key_for(self, mode: str) -> str:
        return self.key if mode == "drive" else f"{self.key}-{mode}"

    def request(self, mode: str = "drive") -> AreaRequest:
        return AreaRequest(self.key_for(mode), titled(self.title, mode), self.boundary, mode)


def _circle(latitude: float, longitude: float, radius: float) -> shapely.Polygon:
    return AreaRequest.around(latitude, longitude, radius).boundary


# A coarse sketch of the district, clockwise from the north-west, just outside its border streets.
# Its bounding box holds more than twice as many intersections as the paper's network.
_CENTRO = shapely.Polygon(
    [
        (-100.4073, 20.5957),
        (-100.4010, 20.5961),
        (-100.3970, 20.5980),
        (-100.3922, 20.5985),
        (-100.3916, 20.5969),
        (-100.3868, 20.5980),
        (-100.3868, 20.5995),
        (-100.3841, 20.5996),
        (-100.3840, 20.6011),
        (-100.3806, 20.6007),
        (-100.3812, 20.5969),
        (-100.3843, 20.5966),
        (-100.3866, 20.5962),
        (-100.3877, 20.5954),
        (-100.3868, 20.5937),
        (-100.3861, 20.5904),
        (-100.3866, 20.5897),
        (-100.3857, 20.5869),
        (-100.3888, 20.5859),
        (-100.3956, 20.5833),
        (-100.3965, 20.5863),
        (-100.3995, 20.5828),
        (-100.3992, 20.5808),
        (-100.4024, 20.5846),
    ]
)

QUERETARO = Preset(
    "queretaro",
    "Querétaro Centro",
    "The paper's district",
    _CENTRO,
    ((20.5993428, -100.3866588), (20.5870353, -100.3859096)),
)

PRESETS = (
    QUERETARO,
    Preset(
        "manhattan",
        "Manhattan, Midtown",
        "A strict grid, full of near ties",
        _circle(40.7549, -73.9840, 1300),
    ),
    Preset(
        "barcelona",
        "Barcelona, Eixample",
        "Square blocks and a diagonal",
        _circle(41.3954, 2.1620, 1000),
    ),
    Preset(
        "paris",
        "Paris, Étoile",
        "Avenues that radiate from a circle",
        _circle(48.8738, 2.2950, 900),
    ),
    Preset(
        "amsterdam",
        "Amsterdam, canal ring",
        "Canals and their bridges",
        _circle(52.3700, 4.8900, 900),
    ),
    Preset(
        "rome",
        "Rome, historic centre",
        "A tangle of short lanes",
        _circle(41.8986, 12.4730, 700),
    ),
    Preset(
        "irvine",
        "Irvine, Woodbridge",
        "Suburban loops and dead ends",
        _circle(33.6780, -117.7970, 1100),
    ),
)

_BY_KEY = {preset.key_for(mode): (preset, mode) for preset in PRESETS for mode in TRAVEL_MODES}


def find_preset(key: str) -> Preset | None:
    """Return the preset that an area's key belongs to, in any mode of travel."""
    return _BY_KEY[key][0] if key in _BY_KEY else None


def request_for_key(key: str) -> AreaRequest | None:
    """Return the request behind a key, so that a link can offer an area that is not on disk.

    A place's own outline cannot be told from its key; that gives None, as any other text does.
    """
    if key in _BY_KEY:
        preset, mode = _BY_KEY[key]
        return preset.request(mode)
    try:
        match key.split("_"):
            case ["around", latitude, longitude, radius, mode]:
                request = AreaRequest.around(float(latitude), float(longitude), float(radius), mode)
            case ["box", west, south, east, north, mode]:
                request = AreaRequest.in_box(
                    float(west), float(south), float(east), float(north), mode
                )
            case _:
                return None
    except (ValueError, SettingError):
        return None
    return request if request.key == key else None


def named_request(name: str, mode: str | None = None) -> AreaRequest:
    """Return the request for a key that someone typed, or say which keys there are."""
    key = name.lower().replace("é", "e")
    if mode and (preset := find_preset(key)):
        return preset.request(mode)
    request = request_for_key(key)
    if request is None:
        raise SettingError(
            f"There is no preset named {name}. Choose from "
            f"{', '.join(preset.key for preset in PRESETS)}; or search for it, "
            "with --place or search_places()."
        )
    if mode and mode != request.mode:
        raise SettingError(f"The key {name} names a {request.mode} network, so leave out --mode.")
    return request
