"""Work is bounded, shared fairly, and ends with its owner."""

import threading
import time

import pytest

from qubosa import QubosaError
from qubosa.ui import workers
from qubosa.ui.workers import Job, Lane, Rest

PATIENCE = 30


def endless(job):
    while True:
        time.sleep(0.001)
        yield 0.5


def brief(job):
    yield 0.5
    return "done"


def test_endless_work_does_not_starve_what_comes_after_it():
    lane = Lane("test", 1)
    hogs = [lane.submit(Job(endless)) for _ in range(3)]
    late = lane.submit(Job(brief))

    assert late.wait(PATIENCE)
    assert (late.result, late.progress) == ("done", 1.0)
    assert all(hog.running for hog in hogs)
    for hog in hogs:
        hog.stop()
        assert hog.wait(PATIENCE)
    assert len(lane) <= 1


def test_many_jobs_share_the_lanes_few_threads():
    used = set()

    def note_thread(job):
        for _ in range(3):
            used.add(threading.get_ident())
            yield Rest(0.001)

    lane = Lane("test", 2)
    jobs = [lane.submit(Job(note_thread)) for _ in range(30)]
    assert all(job.wait(PATIENCE) for job in jobs)
    assert 1 <= len(used) <= 2


def test_work_ends_and_cleans_up_once_its_owner_has_gone(monkeypatch):
    monkeypatch.setattr(workers, "GRACE_SECONDS", 0.05)
    cleaned = threading.Event()

    def work(job):
        try:
            yield from endless(job)
        finally:
            cleaned.set()

    job = Lane("test", 1).submit(Job(work))
    assert not job.wait(0.2)
    job.owner_present = lambda: False
    assert job.wait(PATIENCE)
    assert cleaned.is_set()


@pytest.mark.parametrize(
    ("error", "message"),
    [(QubosaError("No streets."), "No streets."), (MemoryError(), "memory"), (KeyError(), "fault")],
)
def test_a_failure_becomes_a_sentence_and_the_lane_goes_on(error, message):
    def fail(job):
        yield 0.0
        raise error

    lane = Lane("test", 1)
    failed, next_job = lane.submit(Job(fail)), lane.submit(Job(brief))
    assert failed.wait(PATIENCE)
    assert next_job.wait(PATIENCE)
    assert message in str(failed.error)
    assert next_job.result == "done"
