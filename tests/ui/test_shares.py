"""One visitor cannot take the server from the others."""

import threading
from types import SimpleNamespace

import pytest

from qubosa import QubosaError, synthetic_network
from qubosa.processes import memory_limit
from qubosa.ui import areas, visitor
from qubosa.ui.area import loading
from qubosa.ui.workers import Job, Lane


def test_ten_jobs_of_one_browser_hold_one_thread():
    lane, release = Lane("test", 2), threading.Event()

    def blocking(job):
        yield float(release.wait())

    hogs = [Job(blocking) for _ in range(10)]
    for hog in hogs:
        hog.visitor = "one browser"
        lane.submit(hog)
    assert lane.submit(Job(lambda job: (share for share in [1.0]))).wait(60)
    assert not any(hog.done for hog in hogs)
    release.set()
    assert all(hog.wait(60) for hog in hogs)


def test_a_large_graph_is_given_up_when_its_job_is():
    def work(job):
        yield 0.0
        job.stop()
        return synthetic_network(50_000, 4)

    (job := Lane("test", 1).submit(Job(work))).wait(60)
    assert (job.done, job.result, job.error) == (True, None, None)


def test_a_share_is_for_a_browser_and_a_larger_one_for_its_address(monkeypatch):
    clock = SimpleNamespace(now=0, monotonic=lambda: clock.now)
    monkeypatch.setattr(visitor, "time", clock)
    share = visitor.HourlyShare("downloads", a_browser=1, an_address=2)
    share.take("ann", "school")
    with pytest.raises(QubosaError, match=r"browser .* 60 min"):
        share.take("ann", "school")
    share.take("bo", "school")
    with pytest.raises(QubosaError, match="network"):
        share.take("cy", "school")
    share.take("cy", "home")
    clock.now = 3601
    share.take("ann", "school")


def test_the_caches_of_areas_are_bounded(monkeypatch, tmp_path):
    monkeypatch.setattr(areas, "_kept", {})
    monkeypatch.setattr(areas, "MOST_EDGES_KEPT", 70)
    opened = [areas.open_synthetic(20, 3.0, 1, 10, seed) for seed in (0, 1, 0, 2)]
    assert list(areas._kept.values()) == [opened[0], opened[3]]
    monkeypatch.setattr(loading, "cached_areas", lambda: [SimpleNamespace(path=tmp_path)] * 200)
    with pytest.raises(QubosaError, match="at most 200 downloads"):
        loading._require_room()


@pytest.mark.parametrize(
    "file", ["memory.max", "jobs/memory.max", "jobs/app/memory.max", "memory/memory.limit_in_bytes"]
)
def test_a_containers_memory_limit_is_read(tmp_path, file):
    machine = memory_limit(tmp_path)
    files = {"proc/self/cgroup": "0::/jobs/app\n", "sys/fs/cgroup/memory.max": "max\n"}
    for name, text in (files | {f"sys/fs/cgroup/{file}": "5000000\n"}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert memory_limit(tmp_path) == 5_000_000 < machine
