"""Tags mean the same in any letter case, with any padding, and as any JSON type."""

import json

import pytest

from qubosa import load_network
from qubosa.network.osm import Way, streets_from_osm
from qubosa.network.storage import to_bytes

STREET = {"highway": "residential"}
POINTS = {node: (10 + node / 1000, 20 + node % 2 / 1000) for node in (1, 2, 3, 4)}


@pytest.fixture
def read(tmp_path):
    """Load a fork of three ways, the last of which has the given tags."""

    def streets(tags, mode="drive", kind="way"):
        elements = [{"type": "node", "id": n, "lon": x, "lat": y} for n, (x, y) in POINTS.items()]
        elements += [{"type": "way", "id": n, "nodes": [1, n], "tags": STREET} for n in (2, 3)]
        elements.append({"type": kind, "id": 4, "nodes": [1, 4], "tags": tags})
        (tmp_path / "town.json").write_text(json.dumps({"elements": elements}))
        return load_network(tmp_path / "town.json", mode=mode).streets

    return streets


@pytest.mark.parametrize("spell", [str.upper, str.title, " {}\t".format])
@pytest.mark.parametrize(
    ("key", "value", "mode"),
    [
        ("highway", "footway", "drive"),
        ("highway", "primary", "drive"),
        ("oneway", "yes", "drive"),
        ("oneway", "reverse", "bike"),
        ("oneway", "T", "drive"),
        ("junction", "roundabout", "drive"),
        ("access", "private", "drive"),
        ("sidewalk:left", "separate", "walk"),
        ("maxspeed", "30 mph", "drive"),
        ("maxspeed", "DE:urban", "drive"),
    ],
)
def test_case_and_padding_do_not_change_the_network(read, key, value, mode, spell):
    proper = to_bytes(read(STREET | {key: value}, mode))
    assert proper != to_bytes(read(STREET, mode))
    tags = {spell(key): spell(value) for key, value in (STREET | {key: value}).items()}
    assert to_bytes(read(tags, mode, spell("way"))) == proper


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ({"name": None}, {}),
        ({"name": "  "}, {}),
        ({"name": {"en": "Mill Lane"}}, {}),
        ({"motorcar": None, "maxspeed": None}, {}),
        ({"highway": None}, {"highway": "footway"}),
        ({"oneway": True}, {"oneway": "yes"}),
        ({"oneway": -1.0}, {"oneway": "-1"}),
        ({"motorcar": False}, {"motorcar": "no"}),
        ({"maxspeed": [30, None, "50 "]}, {"maxspeed": "30;50"}),
        ({"NAME": "MILL LN", "name": "Mill Lane", "Name": "Mill"}, {"name": "Mill Lane"}),
    ],
    ids=str,
)
def test_values_that_are_not_plain_text(read, written, meant):
    assert to_bytes(read(STREET | written)) == to_bytes(read(STREET | meant))


def test_names_and_countries_keep_their_capitals(read):
    streets = read(STREET | {" Name": " McAdam Road ", "maxspeed": "de:Urban"})
    assert "McAdam Road" in streets.street_names
    assert "DE:urban" in streets.speed_limits


def test_ways_from_other_formats_are_tidied_too():
    way = Way(1, [1, 2], {"Highway": "Primary ", "ONEWAY": "Yes"})
    streets = streets_from_osm(POINTS, [way], name="Town")
    assert (streets.highways, streets.one_way.tolist()) == (("primary",), [True])
