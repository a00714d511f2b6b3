"""Files that a release wrote open whole."""

import shutil

import pytest

import qubosa
from qubosa.network.download import AreaRequest, download_area, search_places
from tests.released import observe
from tests.released.expected import assert_keeps, each_of, each_release, released


@pytest.fixture
def old_cache(release, tmp_path, monkeypatch):
    # Without its date, since a search is remembered for 30 days only.
    shutil.copytree(release.data / "cache", tmp_path / "cache", copy_function=shutil.copyfile)
    monkeypatch.setenv("QUBOSA_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("QUBOSA_NOMINATIM_URL", observe.SEARCH_URL)
    monkeypatch.setenv("QUBOSA_OFFLINE", "1")
    return tmp_path / "cache"


@each_of(lambda release: release.saved_runs)
def test_a_saved_run_opens_and_can_be_saved_again(release, name):
    recording = qubosa.open_run((release.data / f"{name}.json").read_bytes())
    assert_keeps(observe.describe_saved_run(recording), released(release, "stored")["runs"][name])
    again = qubosa.open_run(qubosa.save_run(recording))
    assert_keeps(observe.describe_saved_run(again), released(release, "stored")["runs"][name])


@each_of(lambda release: release.saved_tours)
def test_a_saved_tour_opens_and_can_be_saved_again(release, name):
    content = (release.data / f"{name}.json").read_bytes()
    for each in (content, qubosa.save_run(qubosa.open_run(content))):
        assert_keeps(observe.describe_saved_tour(each), released(release, "stored")[name])


@each_release
def test_a_cached_area_opens_by_its_request_its_key_and_its_path(release, old_cache):
    (path,) = (old_cache / "areas-v1").iterdir()
    assert download_area(AreaRequest.around(60.17, 24.94, radius=300)).key == observe.CACHED_KEY
    for name in (observe.CACHED_KEY, path):
        assert_keeps(
            observe.describe_network(qubosa.load_network(name)), released(release, "stored")["area"]
        )


@each_release
def test_a_cached_search_is_answered_offline(release, old_cache):
    assert_keeps(
        observe.describe_places(search_places(observe.SEARCH_TEXT)),
        released(release, "stored")["places"],
    )
