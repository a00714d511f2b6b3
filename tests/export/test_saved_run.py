import base64
import gzip
import json
from dataclasses import asdict
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import qubosa
from qubosa import open_run, save_run
from qubosa.anneal.run import Run
from qubosa.anneal.trace import Recorder, acceptance_rates, pack_bits
from qubosa.export import saved_run
from qubosa.export.saved_run import SavedRunError
from qubosa.network import storage, travel_time
from qubosa.study.pairs import far_pairs
from qubosa.study.route.problem import RouteProblem
from tests.export.runs import recorded, village

VERSION_1 = Path(__file__).with_name("version_1.json")


def assert_comes_back(recording):
    content = save_run(recording)
    json.loads(content, parse_constant=pytest.fail)
    opened = open_run(content)
    before, after = recording.result, opened.result
    assert after.plan.settings == before.plan.settings
    for field in ("nodes", "energy", "steps", "best_step", "seconds", "finished", "proven"):
        assert getattr(after, field) == getattr(before, field)
    np.testing.assert_equal(list(map(asdict, opened.frames)), list(map(asdict, recording.frames)))
    assert save_run(opened) == content
    return opened


def edited(change, **settings):
    document = json.loads(save_run(recorded(village(), **settings)[1]))
    change(document)
    return json.dumps(document).encode()


def as_text(state):
    return base64.b64encode(pack_bits(state)).decode()


@pytest.mark.parametrize(
    "settings",
    [
        {"method": "route", "seed": 2**63 - 1},
        {"method": "multiplier"},
        {"method": "multiplier", "max_steps": 1},
        {"method": "multiplier", "penalty": 1},
        {"method": "flip", "penalty": 1},
        {"method": "flip", "penalty": 1e100, "t_min": 0},
        {"method": "flip", "formulation": "flow", "start": "route"},
        {"method": "paper", "max_steps": 1000},
        {"method": "route", "target": "a"},
        {"method": "multiplier", "target": "a"},
    ],
    ids=str,
)
def test_a_run_comes_back_whole(settings):
    network = village()
    opened = assert_comes_back(recorded(network, **settings)[1])
    assert opened.result.model.network.streets.street_names == network.streets.street_names


def test_proofs_on_one_way_streets_come_back():
    network = qubosa.load_network("helsinki", directed=True)
    for _, ends in zip(range(3), far_pairs(network), strict=False):
        result = assert_comes_back(recorded(network, *ends)[1]).result
        assert result.proven
        assert result.model.network.directed


def test_a_stopped_run_on_a_plain_graph_comes_back():
    network = qubosa.load_network(nx.grid_2d_graph(3, 3))
    recorder = Recorder(Run(RouteProblem(network, (0, 0), (2, 2)).plan(qubosa.Settings("flip"))))
    recorder.run.advance(50)
    result = assert_comes_back(recorder.recording()).result
    assert (result.finished, result.model.target) == (False, (2, 2))


def test_estimated_travel_times_are_kept(monkeypatch):
    _, recording = recorded(village().variant(weight="travel_time"))
    content = save_run(recording)
    monkeypatch.setattr(travel_time, "FALLBACK_SPEED_KPH", 99.0)
    result = open_run(content).result
    assert (result.cost, result.model.network.unit) == (recording.result.cost, "s")


def test_version_1_still_opens_whole():
    stored = json.loads(VERSION_1.read_bytes())
    recording = open_run(VERSION_1.read_bytes())
    result, network = recording.result, recording.result.model.network
    assert stored["version"] == 1
    assert (result.nodes, result.cost, result.lower_bound) == (["mill", "bridge", "inn"], 270, 270)
    assert (result.proven, result.finished, network.directed) == (True, True, True)
    assert asdict(result.plan.settings).items() >= stored["settings"].items()
    assert network.streets.street_names == ("Mill Lane", "Weir Walk", "High Road", "Inn Yard")
    assert network.streets.bends.tolist() == [[10.0005, 50.0003]]
    assert network.streets.credit == "An imaginary hamlet"
    assert len(recording.frames) == len(stored["frames"]) > 2
    for frame, entry in zip(recording.frames, stored["frames"], strict=True):
        for field in entry.keys() - {"state", "multipliers"}:
            assert getattr(frame, field) == entry[field]
        assert frame.packed_state == base64.b64decode(entry["state"])
        assert frame.multipliers.astype("<f4").tobytes() == base64.b64decode(entry["multipliers"])


def test_the_stored_bits_are_decoded_and_never_repaired():
    model = qubosa.build_qubo(village(), "a", "e")
    state = model.encode("abc")

    def change(document):
        document["result"]["state"] = document["frames"][0]["state"] = as_text(state)

    recording = open_run(edited(change))
    assert not recording.result.valid
    assert recording.result.energy == recording.frames[0].energy == model.energy(state)
    assert recording.frames[-1].best_energy == model.energy(state)


@pytest.mark.parametrize(
    ("method", "claim", "message"),
    [
        ("route", {"proven": True}, "claims a proof"),
        ("route", {"lower_bound": 1.0}, "never gives a lower bound"),
        ("multiplier", {"lower_bound": None}, "always gives a lower bound"),
        ("multiplier", {"lower_bound": 1.0}, "claims a proof"),
        ("multiplier", {"lower_bound": 1e6}, "above the cost of the shortest"),
        ("multiplier", {"state": "AAA="}, "claims a proof"),
    ],
)
def test_an_inconsistent_proof_is_refused(method, claim, message):
    with pytest.raises(SavedRunError, match=message):
        open_run(edited(lambda document: document["result"].update(claim), method=method))


def test_a_longer_route_cannot_be_proven_by_raising_the_bound():
    model = qubosa.build_qubo(village(), "a", "e", formulation="flow")
    state = model.encode("ade")
    claim = {"state": as_text(state), "lower_bound": model.energy(state)}
    with pytest.raises(SavedRunError, match="above the cost of the shortest"):
        open_run(edited(lambda document: document["result"].update(claim), method="multiplier"))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda document: document.update(version=3), "version 3.*Update qubosa"),
        (lambda document: document.update(version="1"), "no format version"),
        (lambda document: document.update(source=5), "The source must be"),
        (lambda document: document["frames"].reverse(), "do not run in order"),
        (lambda document: document["frames"].extend([{}] * 1000), "1,000 frames"),
        (lambda document: document["result"].update(state="AAAA"), "does not fit"),
        (lambda document: document["settings"].update(alpha=2), "between 0 and 1"),
        (lambda document: document["settings"].pop("penalty"), "missing or wrong"),
    ],
)
def test_a_fault_is_named(change, message):
    with pytest.raises(SavedRunError, match=message):
        open_run(edited(change))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "not a run saved by qubosa"),
        (b"\x89PNG\r\n\x1a\n\xff", "not a run saved by qubosa"),
        (b'{"type": "FeatureCollection"}', "not a run saved by qubosa"),
        (b'{"format": "qubosa-run", "vers', "cut short"),
        (b'{"a":' * 10_000, "nested too deeply"),
        (b"\x1f\x8bnot gzip", "cannot be unpacked"),
        ('{"format": "qubosa-run"}', "as bytes"),
    ],
    ids=range(7),
)
def test_a_foreign_file_is_refused(content, message):
    with pytest.raises(SavedRunError, match=message):
        open_run(content)


def test_a_network_file_is_told_from_a_run():
    with pytest.raises(SavedRunError, match="only a network"):
        open_run(storage.to_bytes(village().streets))


def test_an_oversized_file_is_refused(monkeypatch):
    monkeypatch.setattr(saved_run, "MAX_FILE_BYTES", 2**20)
    with pytest.raises(SavedRunError, match="larger than 1 MB"):
        open_run(b" " * (2**20 + 1))


def test_a_compressed_file_opens():
    assert open_run(gzip.compress(VERSION_1.read_bytes())).result.proven


def test_any_wrong_field_is_refused_or_harmless():
    document = json.loads(VERSION_1.read_bytes())
    parts = [document, document["settings"], document["result"], document["frames"][1]]
    fields = [(part, field) for part in parts for field in part]
    refused = 0
    for part, field in fields:
        original = part[field]
        for wrong in (None, True, -1, 0, 10**400, float("nan"), "é", [], [[1]], {"a": 1}):
            part[field] = wrong
            try:
                recording = open_run(json.dumps(document).encode())
            except SavedRunError:
                refused += 1
            else:
                assert recording.result.cost == 270
                assert min(acceptance_rates(recording.frames)[1:]) >= 0
        part[field] = original
    assert refused > 300


def test_the_last_state_is_kept_beside_the_best():
    network = qubosa.load_network("helsinki-blocks")
    ends = network.node_ids[0], network.node_ids[-1]
    _, recording = recorded(network, *ends, method="block", t_min=200, max_steps=5000)
    result, again = recording.result, qubosa.open_run(qubosa.save_run(recording)).result
    assert again.final_energy == result.final_energy > result.energy == again.energy
    assert np.array_equal(again.final_state, result.final_state)
