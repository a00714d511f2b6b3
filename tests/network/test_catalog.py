import gzip
import itertools
import tempfile
from pathlib import Path

import networkx as nx
import platformdirs
import pytest

from qubosa import environment, load_network
from qubosa.network.catalog import BUNDLED, default_area, find_area, list_areas
from qubosa.network.download.cache import areas_cache, store_area
from qubosa.network.snapping import nearest_node

BUNDLED_KEYS = ["helsinki", "helsinki-blocks", "gothenburg"]
SAVED = BUNDLED[1].path.read_bytes()


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("QUBOSA_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("QUBOSA_AREAS", str(tmp_path / "areas"))
    (tmp_path / "areas").mkdir()
    return tmp_path / "areas"


def keys():
    return [area.key for area in list_areas()]


@pytest.mark.parametrize(
    ("key", "nodes"), [("helsinki", 431), ("helsinki-blocks", 17), ("gothenburg", 6365)]
)
def test_a_bundled_area_is_complete_and_its_example_obeys_one_way_streets(key, nodes):
    network = load_network(key, directed=True)
    streets = network.streets
    assert network.node_count == nodes
    assert streets.has_one_way and len(streets.bends) and "OpenStreetMap" in streets.credit
    assert any(streets.street_names) and all(streets.highways) and any(streets.speed_limits)
    assert nx.has_path(
        network.to_networkx(), *(nearest_node(network, *end) for end in find_area(key).ends)
    )


def test_the_bundled_areas_are_small():
    assert sum(area.path.stat().st_size for area in BUNDLED) < 2_000_000


def test_the_blocks_have_no_dead_end_and_a_clear_winner_among_rival_routes():
    network = load_network("helsinki-blocks")
    graph = network.to_networkx()
    ends = [nearest_node(network, *end) for end in find_area("helsinki-blocks").ends]
    routes = itertools.islice(nx.shortest_simple_paths(graph, *ends, "weight"), 3)
    best, second, third = (nx.path_weight(graph, route, "weight") for route in routes)
    assert min(degree for _, degree in graph.degree) == 2
    assert 1.03 * best < second <= third < 1.1 * best


def test_the_folder_lists_networks_and_pairs_node_tables(folder):
    pairs = {
        "City.GraphML": None,
        "edges.csv": "nodes.csv",
        "map.osm.bz2": None,
        "matrix_40.csv": None,
        "rome.gr": "rome.co",
        "town.csv": "Town nodes.csv",
        "village_edges.csv.gz": "village_nodes.csv",
    }
    others = ["README.txt", "photo.png", ".hidden.csv", "~$town.csv", "alone.co"]
    for name in filter(None, [*pairs, *pairs.values(), *others]):
        (folder / name).touch()
    (folder / "search.json").write_text('[{"place_id": 1}]')
    (folder / "subfolder.csv").mkdir()
    listed = list_areas()[len(BUNDLED) :]
    assert {area.key: area.nodes and area.nodes.name for area in listed} == pairs


def test_an_edge_list_opens_by_key_with_its_node_table(folder):
    (folder / "town_edges.csv").write_text("u,v,length\n1,2,105\n2,3,111\n")
    (folder / "town_nodes.csv").write_text("id,lat,lon\n1,20,10\n2,20,10.001\n3,20.001,10.001\n")
    network = load_network("town_edges.csv")
    assert network.geographic and network.edge_count == 2


def test_a_key_never_reaches_an_unlisted_file(folder):
    outside = folder.parent / "private.qubosa.gz"
    outside.write_bytes(SAVED)
    for key in (str(outside), "../private.qubosa.gz", "../../private", "", "\0"):
        assert find_area(key) is None


def test_a_missing_folder_lists_nothing(folder):
    folder.rmdir()
    assert keys() == BUNDLED_KEYS


def test_the_app_opens_on_queretaro_once_it_is_on_disk():
    assert default_area().key == "helsinki"
    store_area("queretaro", "Querétaro Centro", SAVED)
    assert default_area().key == "queretaro"
    assert default_area().ends is not None
    assert keys() == [*BUNDLED_KEYS, "queretaro"]


@pytest.mark.parametrize(
    "content",
    [
        b"",
        SAVED[:-20],
        SAVED[:500] + b"x" + SAVED[501:],
        gzip.compress(b"[]"),
        gzip.compress(gzip.decompress(SAVED).replace(b'"tail"', b'"tale"')),
    ],
    ids=["empty", "truncated", "changed", "foreign", "missing field"],
)
def test_a_damaged_queretaro_is_set_aside_and_the_app_still_opens(content):
    store_area("queretaro", "Querétaro Centro", content)
    assert default_area().key == "helsinki"
    assert keys() == BUNDLED_KEYS
    assert [path.name for path in areas_cache().iterdir()] == ["queretaro.qubosa.gz.damaged"]


@pytest.mark.parametrize(
    ("value", "is_on"), [("1", True), ("Yes", True), ("0", False), ("", False)]
)
def test_offline_turns_off_tiles_and_search(monkeypatch, value, is_on):
    monkeypatch.setenv("QUBOSA_PLACE_SEARCH", "1")
    monkeypatch.setenv("QUBOSA_OFFLINE", value)
    assert environment.offline() is is_on
    assert (environment.tiles_url() is None) is is_on
    assert environment.place_search_enabled() is not is_on


@pytest.mark.parametrize("usual", ["~/.cache/qubosa", f"{__file__}/qubosa"])
def test_the_cache_moves_when_there_is_no_usable_home_folder(monkeypatch, usual):
    monkeypatch.delenv("QUBOSA_CACHE")
    monkeypatch.setattr(platformdirs, "user_cache_path", lambda *_, **__: Path(usual))
    assert environment.cache_folder().parent == Path(tempfile.gettempdir())
