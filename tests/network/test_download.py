import argparse
import itertools
import json
import re
import socket
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest
import shapely

from qubosa import environment, load_network
from qubosa.cli import fetch
from qubosa.errors import NetworkError, ServiceError, SettingError
from qubosa.network.catalog import default_area, find_area
from qubosa.network.download import (
    PRESETS,
    AreaRequest,
    CancelledError,
    UnreachableError,
    download_area,
    overpass,
    search_places,
    service,
)
from qubosa.network.download.cache import areas_cache, cached_areas
from qubosa.network.snapping import nearest_node
from tests.mock_replies import RecordedReplies, load_moved_city

SMALL = AreaRequest.around(20.592, -100.395, 300)
ONE_STREET = {
    "elements": [
        {"type": "node", "id": 1, "lat": 20.592, "lon": -100.395},
        {"type": "node", "id": 2, "lat": 20.593, "lon": -100.395},
        {"type": "way", "id": 1, "nodes": [1, 2], "tags": {"highway": "residential"}},
    ]
}
TINY_REPLY = json.dumps(ONE_STREET).encode()


@pytest.fixture
def recorded(mock, shared_data):
    mock.replies = RecordedReplies(shared_data)


@pytest.fixture
def short_pauses(monkeypatch):
    monkeypatch.setattr(service, "RATE_LIMIT_PAUSE_SECONDS", 0.2)
    monkeypatch.setattr(service, "OVERLOAD_PAUSE_SECONDS", 0.05)


def in_parallel(work, items):
    with ThreadPoolExecutor(len(items)) as pool:
        return list(pool.map(work, items))


def gaps(mock):
    return [after.time - before.time for before, after in itertools.pairwise(mock.requests)]


def run_fetch(*words):
    parser = argparse.ArgumentParser()
    fetch.add_parser(parser.add_subparsers())
    arguments = parser.parse_args(["fetch", *words])
    return arguments.run(arguments)


def test_the_real_replies_give_the_papers_district(recorded):
    area = download_area(PRESETS[0].request())
    network = load_network(area.key)
    ends = [nearest_node(network, *end) for end in area.ends]
    length, route = nx.single_source_dijkstra(network.to_networkx(), *ends)
    assert (round(length, 1), len(route) - 1) == (1652.5, 21)
    assert 400 <= network.node_count <= 450

    request = search_places("Centro, Querétaro")[0].request()
    assert (request.key, request.note) == ("place_relation4078615_drive", "")
    # osmnx's rules alone give 417, as test_osm.py holds; access tags close a few of those streets.
    assert load_network(download_area(request).key).node_count == 413


def test_the_real_replies_give_a_walk_around_the_centre_of_a_large_place(recorded):
    request = search_places("Querétaro")[0].request("walk")
    assert request.key.startswith("around_") and "past the limit" in request.note
    walk = download_area(AreaRequest.around(20.592, -100.395, 300, "walk"))
    assert not load_network(walk.key).streets.has_one_way


def test_a_preset_gives_the_servers_streets_and_stays_on_disk(mock, monkeypatch):
    request, reports = PRESETS[0].request(), []
    area = download_area(
        request, progress=lambda phrase: reports.append((phrase, threading.get_ident()))
    )
    network = load_network(area.key)
    ends = [nearest_node(network, *end) for end in area.ends]
    city, lines = load_moved_city()
    inside = np.flatnonzero(shapely.contains(request.boundary, lines[city.segments]))
    truth = nx.Graph()
    for edge in inside:
        pair = (city.node_ids[end[edge]] for end in (city.tails, city.heads))
        truth.add_edge(*pair, weight=city.costs[edge])
    assert nx.dijkstra_path_length(network.to_networkx(), *ends) == pytest.approx(
        nx.dijkstra_path_length(truth, *ends), rel=0.002
    )
    assert mock.polygons[0].contains(request.boundary)
    assert mock.polygons[0].area < 1.25 * request.boundary.convex_hull.area
    assert reports[0][0].startswith("Connecting") and reports[-1][0].startswith("Building")
    assert {thread for _, thread in reports} == {threading.get_ident()}

    monkeypatch.setenv("QUBOSA_OFFLINE", "1")
    assert download_area(request) == default_area() == find_area("queretaro") == area
    assert len(mock.requests) == 1


@pytest.mark.parametrize(
    ("request_", "kept"),
    [(SMALL, {1, 2, 5}), (PRESETS[0].request(), {1, 2, 3, 4})],
    ids=["any area", "the paper's"],
)
def test_downloads_obey_access_tags_except_the_papers_district(mock, request_, kept):
    spurs = {
        2: {},
        3: {"access": "no"},
        4: {"highway": "busway"},
        5: {"access": "private", "motor_vehicle": "yes"},
        6: {"access": "private"},
    }
    # Two of them alone would join into one street, so the hub has dead ends to spare.
    spurs |= {7: {}, 8: {}}
    nodes = [
        {"type": "node", "id": n, "lat": 20.592 + n * n / 1e5, "lon": -100.395 + n / 1e4}
        for n in (1, *spurs)
    ]

    def streets(polygon, by_car):
        refusals = re.findall(r'"([^"]+)"!~"([^"]+)"', mock.requests[-1].fields["data"])
        ways = [
            {"type": "way", "id": n, "nodes": [1, n], "tags": tags}
            for n, extra in spurs.items()
            if (tags := {"highway": "residential"} | extra)
            and not any(re.search(pattern, tags.get(tag, "")) for tag, pattern in refusals)
        ]
        return json.dumps({"elements": nodes + ways}).encode()

    mock.replies = SimpleNamespace(streets=streets)
    assert set(load_network(download_area(request_)).node_ids) == kept | {7, 8}


def test_each_mode_is_its_own_area(mock):
    walk = download_area(AreaRequest.around(20.592, -100.395, 300, "walk"))
    assert not load_network(walk.key).streets.has_one_way
    assert load_network(download_area(SMALL).key).streets.has_one_way


@pytest.mark.parametrize(
    ("fault", "cause", "requests"),
    [
        ("429", "too many requests", 2),
        ("504", "overloaded", 2),
        ("406", r"refused the request \(HTTP 406\)", 1),
        ("html", "web page instead of data", 1),
        ("overpass-error", "fault of its own", 1),
        ("sign-in-redirect", r"passed the request on to 127.0.0.1.*\(HTTP 405\).*sign in", 1),
        ("drop", "dropped the connection", 1),
        ("cut", "dropped the connection", 1),
        ("remark", "incomplete.*timed out", 1),
    ],
)
def test_a_failing_server_gives_a_sentence_and_no_area(mock, short_pauses, fault, cause, requests):
    mock.always(fault)
    with pytest.raises(ServiceError, match=cause):
        download_area(SMALL)
    assert len(mock.requests) == requests
    assert list(areas_cache().iterdir()) == []


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        (TINY_REPLY[:-10], "cut short"),
        (b"", "cut short"),
        (b"[]", "not an Overpass reply"),
        (json.dumps({"elements": ONE_STREET["elements"][1:]}).encode(), "lacks nodes"),
    ],
)
def test_a_partial_reply_is_refused(mock, reply, cause):
    mock.play(reply)
    with pytest.raises(ServiceError, match=cause):
        download_area(SMALL)


def test_an_oversize_reply_is_refused(mock, monkeypatch):
    monkeypatch.setattr(overpass, "RULES", overpass.RULES._replace(max_bytes=10_000))
    with pytest.raises(ServiceError, match=r"more than 0\.01 MB"):
        download_area(SMALL)


def test_a_point_at_sea(mock):
    with pytest.raises(NetworkError, match=r"at sea.*swapped"):
        download_area(AreaRequest.around(24.94, 60.17))


def test_a_busy_server_is_asked_again_after_its_pause(mock, short_pauses):
    mock.play("429", TINY_REPLY)
    assert download_area(SMALL).path.is_file()
    assert gaps(mock)[0] >= 0.2


@pytest.mark.parametrize(("retry_after", "seconds"), [(None, 30), (2, 30), (90, 90)])
def test_a_429_keeps_every_other_download_away_too(mock, retry_after, seconds):
    mock.play("429")
    mock.retry_after = retry_after
    with pytest.raises(ServiceError, match=f"Try again in {seconds} s"):
        download_area(SMALL, deadline=10)
    with pytest.raises(ServiceError, match="asked for a pause"):
        download_area(PRESETS[0].request(), deadline=10)
    assert len(mock.requests) == 1


@pytest.mark.parametrize("fault", ["stall", "stall-midway"])
def test_a_stall_ends_at_the_deadline(mock, fault):
    mock.always(fault)
    with pytest.raises(ServiceError, match=r"given up after 0\.4 s"):
        download_area(SMALL, deadline=0.4)
    assert mock.hung_up.wait(10)


@pytest.mark.parametrize("fault", ["stall", "stall-midway", "429"])
def test_cancelling_ends_any_wait(mock, fault):
    mock.play(fault)
    cancel_at = time.monotonic() + 0.3
    with pytest.raises(CancelledError):
        download_area(SMALL, cancelled=lambda: time.monotonic() > cancel_at)
    assert cached_areas() == []


def test_an_exception_from_progress_hangs_up_and_frees_the_server(mock):
    def leave(_phrase):
        if mock.stalled.is_set():
            raise KeyboardInterrupt

    mock.play("stall", TINY_REPLY)
    with pytest.raises(KeyboardInterrupt):
        download_area(SMALL, progress=leave)
    assert mock.hung_up.wait(10)
    assert download_area(SMALL, deadline=5).key == SMALL.key


def test_tabs_take_turns_and_share_what_one_has_fetched(mock):
    mock.delay = 0.1
    mock.play(TINY_REPLY, TINY_REPLY)
    other = AreaRequest.around(20.592, -100.395, 400)
    areas = in_parallel(download_area, [SMALL, other, SMALL, other])
    assert areas[:2] == areas[2:]
    assert (len(mock.requests), mock.most_at_once) == (2, 1)


def test_a_refused_connection_offers_the_bundled_areas():
    with pytest.raises(UnreachableError, match=r"offline.*bundled areas"):
        download_area(SMALL)


def test_a_hanging_name_lookup_is_reported_to_every_tab_and_sends_nothing_later(mock, monkeypatch):
    assert service.CONNECT_SECONDS < 10
    monkeypatch.setattr(service, "CONNECT_SECONDS", 0.4)
    resolve, answered = socket.getaddrinfo, threading.Event()
    monkeypatch.setattr(socket, "getaddrinfo", lambda *query: answered.wait(5) and resolve(*query))

    def attempt(request):
        with pytest.raises(UnreachableError):
            download_area(request)

    in_parallel(attempt, [SMALL] * 4)
    answered.set()
    time.sleep(0.2)
    assert mock.requests == []


def test_offline_mode_sends_nothing(mock, monkeypatch):
    monkeypatch.setenv("QUBOSA_OFFLINE", "1")
    for attempt in (lambda: download_area(SMALL), lambda: search_places("Centro")):
        with pytest.raises(UnreachableError, match="QUBOSA_OFFLINE"):
            attempt()
    assert mock.requests == []


def test_a_setting_that_is_not_a_url(monkeypatch):
    monkeypatch.setenv("QUBOSA_OVERPASS_URL", "127.0.0.1/api")
    with pytest.raises(SettingError, match="QUBOSA_OVERPASS_URL must be a URL"):
        download_area(SMALL)


def test_a_damaged_entry_is_set_aside_and_fetched_again(mock):
    mock.play(TINY_REPLY, TINY_REPLY)
    path = download_area(SMALL).path
    content = path.read_bytes()
    path.write_bytes(content[:50])
    assert find_area(SMALL.key) is None
    assert download_area(SMALL).path.read_bytes() == content
    assert path.with_name(f"{path.name}.damaged").read_bytes() == content[:50]


def test_an_unwritable_cache_is_reported_before_the_request(mock):
    environment.cache_folder().write_text("a file in the folder's place")
    with pytest.raises(SettingError, match="QUBOSA_CACHE"):
        download_area(SMALL)
    assert mock.requests == []
    assert default_area().key == "helsinki"


def test_a_place_with_an_outline_is_cut_to_it(mock):
    request = search_places("Centro, Querétaro")[0].request()
    assert (request.key, request.note) == ("place_relation4078615_drive", "")
    positions = load_network(download_area(request).key).positions
    assert len(positions) > 100
    assert shapely.intersects_xy(request.boundary, *positions.T).all()


def test_a_place_that_is_a_point_becomes_an_area_around_it(mock):
    request = search_places("fountain")[0].request(radius=500)
    assert request.boundary == AreaRequest.around(20.5927, -100.392, 500).boundary
    assert request.title == "500 m around Fountain"
    assert "no outline" in request.note


def test_a_place_past_the_limit_becomes_an_area_around_its_centre(mock):
    request = search_places("Querétaro")[0].request("walk")
    assert request.key.startswith("around_") and "past the limit" in request.note


def test_searches_are_a_second_apart_over_all_tabs_and_remembered(mock):
    found = in_parallel(search_places, ["Centro", "Atlantis", "  CENTRO ", "atlantis"])
    assert found[0] == found[2] != [] and found[1] == found[3] == []
    assert len(mock.requests) == 2 and gaps(mock)[0] >= 1


@pytest.mark.parametrize("fault", ["429", "html", b'{"error": "no"}', b'[{"lat": "1"}]'])
def test_a_failed_search_gives_a_sentence(mock, fault):
    mock.play(fault)
    with pytest.raises(ServiceError, match="The place search"):
        search_places("Centro")


@pytest.mark.parametrize("text", [" \n", "x" * 201])
def test_a_search_needs_a_name(text):
    with pytest.raises(SettingError, match="name of a place"):
        search_places(text)


@pytest.mark.parametrize(
    ("words", "key"),
    [
        (["Querétaro"], "queretaro"),
        (["queretaro", "--mode", "bike"], "queretaro-bike"),
        (["--centre", "20.592,-100.395", "--radius", "300"], SMALL.key),
        (
            ["--bbox", "-100.4,20.59,-100.39,20.6"],
            "box_-100.40000_20.59000_-100.39000_20.60000_drive",
        ),
        (["--place", "Centro"], "place_relation4078615_drive"),
    ],
)
def test_fetch_prepares_an_area(mock, capsys, words, key):
    assert run_fetch(*words) == 0
    assert f"Area name: {key}\n" in capsys.readouterr().out
    assert run_fetch("--list") == 0
    assert f"  {key} " in capsys.readouterr().out.partition("Available offline")[2]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["atlantis"], "no preset named atlantis"),
        (["paris", "--radius", "500"], "--radius goes with"),
        (["--centre", "20.5"], "takes LAT,LON"),
        (["--centre", "-100.39,20.59"], "swapped"),
        (["--place", "Atlantis"], "No place matches"),
        (["--place", "Centro", "--match", "9"], "--match must be"),
    ],
)
def test_fetch_names_a_mistake(mock, words, cause):
    with pytest.raises(SettingError, match=cause):
        run_fetch(*words)
