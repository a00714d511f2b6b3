"""What the browser is sent of a run."""

from base64 import b64decode
from queue import SimpleQueue

import numpy as np
import pytest

from qubosa import Settings, load_network, random_stops
from qubosa.anneal.run import Run
from qubosa.anneal.trace import record
from qubosa.study.route.problem import RouteProblem
from qubosa.study.tour.problem import TourProblem
from qubosa.ui import run_process
from qubosa.ui.run_process import record_apart
from qubosa.views.film import Film


def recorded(**settings):
    problem = RouteProblem(load_network("helsinki-blocks"), 1380411608, 25345665)
    return record(Run(problem.plan(Settings(max_steps=2000, **settings))))


def unpacked(text):
    return np.flatnonzero(np.unpackbits(np.frombuffer(b64decode(text), np.uint8))).tolist()


@pytest.mark.parametrize("settings", [{"method": "block"}, {"formulation": "cycle"}])
def test_each_picture_is_its_frames_state(settings):
    run = recorded(**settings)
    model = run.result.model
    batch = Film(run.result.plan).batch(run.frames, all_again=True, multipliers=False)
    for frame, picture in zip(run.frames, batch["frames"], strict=True):
        state = model.decode(frame.state(model.size))
        assert unpacked(picture["segments"]) == sorted(model.network.segments[state.edges])
        assert unpacked(picture["broken"]) == np.flatnonzero(state.violations).tolist()
        assert set(unpacked(picture.get("blocks", ""))) <= set(batch["scenery"]["rings"])


@pytest.fixture
def process(monkeypatch):
    monkeypatch.setattr(run_process, "_idle", SimpleQueue())
    run_process._start_one()
    yield
    last = run_process._idle.get_nowait()
    last.kill()
    last.wait()


def test_a_run_made_in_another_process_is_the_same_run_and_one_that_dies_is_replaced(process):
    for settings in ({"method": "block"}, {"formulation": "cycle"}, None):
        assert_the_same_apart(settings)
    run_process._idle.put(first := run_process._idle.get_nowait())
    first.kill()
    assert record_apart(Film(recorded(method="block").result.plan)) is None
    run_process._idle.put(run_process._idle.get(timeout=600))
    assert_the_same_apart({"method": "block"})


def assert_the_same_apart(settings):
    network = load_network("helsinki-blocks")
    tour = TourProblem(network, random_stops(network, 8)).plan(Settings(max_steps=2000))
    here = recorded(**settings) if settings else record(Run(tour))
    plan = here.result.plan
    film = Film(plan)
    apart = record_apart(film)
    assert apart.result.plan is plan and apart.result.decoded.network is plan.model.network
    assert apart.result.nodes == here.result.nodes
    shown, expected = (
        each.batch(run.frames, all_again=True, multipliers=False)
        for each, run in ((film, apart), (Film(plan), here))
    )
    assert shown | {"id": ""} == expected | {"id": ""}


def test_a_batch_holds_only_the_frames_that_are_new():
    run = recorded(method="block")
    film = Film(run.result.plan)
    film.batch(run.frames[:50], all_again=True, multipliers=False)
    news = film.batch(run.frames[10:60], all_again=False, multipliers=False)
    assert news["steps"] == [frame.step for frame in run.frames[10:60]]
    assert [picture["step"] for picture in news["frames"]] == news["steps"][40:]
