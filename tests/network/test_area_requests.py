import math

import numpy as np
import pytest

from qubosa.errors import SettingError
from qubosa.network.download import PRESETS, AreaRequest, max_radius, request_for_key
from qubosa.network.geometry import haversine
from qubosa.network.osm import TRAVEL_MODES


@pytest.mark.parametrize(
    ("latitude", "longitude"), [(20.59, -100.39), (-33.9, 18.4), (85, 0), (-16.8, 179.98)]
)
def test_a_circle_has_its_radius_at_any_latitude(latitude, longitude):
    request = AreaRequest.around(latitude, longitude, 800)
    corners = np.array(request.outline)[:, ::-1]
    assert haversine(corners, np.array([longitude, latitude])) == pytest.approx(800, rel=0.002)
    assert request.area_km2 == pytest.approx(math.pi * 0.8**2, rel=0.01)


def test_a_click_on_a_copy_of_the_world_asks_for_the_same_area():
    assert AreaRequest.around(20.59, -460.39) == AreaRequest.around(20.59, -100.39)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((-100.39, 20.59), "swapped"),
        ((20.59, -100.39, 20), "radius of 20 m is too small"),
        ((20.59, -100.39, -5), "radius must be a number greater than zero"),
        ((20.59, -100.39, 6000, "walk"), "limit for the walk network, which is 5,000 m"),
        ((-16.8, 179.999), "crosses longitude 180"),
        ((85.049, 10), "Web maps end"),
        ((90, 10), "Web maps end"),
        ((math.nan, 10), "latitude must be a number"),
        ((10, None), "longitude must be a number"),
        ((10, 10, 500, "fly"), "travel mode"),
    ],
)
def test_a_bad_circle_is_refused_with_its_cause(arguments, cause):
    with pytest.raises(SettingError, match=cause):
        AreaRequest.around(*arguments)


@pytest.mark.parametrize(
    ("box", "cause"),
    [
        ((20.58, -100.40, 20.60, -100.38), "swapped"),
        ((-100.40, 20.60, -100.38, 20.58), "south"),
        ((179.99, -16.81, -179.99, -16.80), "180"),
        ((10, 20, 10.0002, 20.01), "only 21 m across"),
        ((10, 20, 11, 21), "limit for the drive network is 320 km²"),
    ],
)
def test_a_bad_box_is_refused_with_its_cause(box, cause):
    with pytest.raises(SettingError, match=cause):
        AreaRequest.in_box(*box)


@pytest.mark.parametrize("mode", TRAVEL_MODES)
def test_a_key_gives_back_its_request(mode):
    requests = [
        AreaRequest.around(-0.000001, -78.4678123, max_radius(mode), mode),
        AreaRequest.in_box(-100.4071, 20.5808, -100.3801, 20.6011, mode),
        *(preset.request(mode) for preset in PRESETS),
    ]
    assert [request_for_key(request.key) for request in requests] == requests


@pytest.mark.parametrize(
    "key", ["", "helsinki", "around_1_2", "around_a_b_c_drive", "around_1_2_inf_drive", "../paris"]
)
def test_other_keys_give_no_request(key):
    assert request_for_key(key) is None
