from itertools import pairwise

import pytest

from qubosa import load_network
from qubosa.anneal import trace
from qubosa.anneal.run import Run
from qubosa.anneal.trace import Recorder, acceptance_rates, record
from tests.anneal.runs import VARIANTS, start_run, variant_id
from tests.support import street_grid

GRID = load_network(street_grid(8))
SETTINGS = {"t0": 2000, "alpha": 0.997, "max_steps": 2000, "penalty": 800}

every_method = pytest.mark.parametrize("variant", VARIANTS, ids=variant_id)


@every_method
def test_recording_does_not_change_the_run(variant):
    run = start_run(GRID, 0, 63, **variant, **SETTINGS)
    recording, headless = record(run), Run(run.plan).finish()
    frames, model = recording.frames, run.plan.model
    assert recording.result.state.tolist() == headless.state.tolist()
    assert (frames[0].step, frames[-1].step) == (0, headless.steps)
    assert frames[-1].best_energy == headless.energy
    assert all(frame.energy == model.energy(frame.state(model.size)) for frame in frames)
    assert all(later.best_energy <= earlier.best_energy for earlier, later in pairwise(frames))
    assert all(0 <= rate <= 1 for rate in acceptance_rates(frames)[1:])


@every_method
def test_frames_stay_few_and_keep_the_extremes_between_them(variant):
    run = start_run(GRID, 0, 63, **variant, **SETTINGS)
    recorder, energies = Recorder(run), [run.progress["energy"]]
    while not run.done:
        run.advance(1)
        energies.append(run.progress["energy"])
        if run.step % 2:
            recorder.capture()
        assert len(recorder.frames) <= trace.MOST_FRAMES
    frames = recorder.recording().frames
    assert len(frames) < run.step / 2
    for earlier, later in pairwise(frames):
        between = energies[earlier.step : later.step + 1]
        assert (later.lowest, later.highest) == pytest.approx((min(between), max(between)))


def test_a_large_network_gets_fewer_frames_so_that_memory_stays_bounded():
    network = load_network("gothenburg")
    run = start_run(network, network.node_ids[0], network.node_ids[-1], method="multiplier")
    recorder = Recorder(run)
    for _ in range(400):
        run.advance(1)
        recorder.capture()
        sizes = [len(frame.packed_state) + frame.multipliers.nbytes for frame in recorder.frames]
        assert sum(sizes) <= trace.MOST_BYTES
    assert run.step == 400


@every_method
def test_a_run_of_no_steps_has_one_frame(variant):
    recorder = Recorder(start_run(GRID, 5, 5, **variant))
    assert recorder.next_frame_step() == 0
    assert [frame.energy for frame in recorder.recording().frames] == [0]


@every_method
def test_recording_pauses_for_ctrl_c_between_frames_and_adds_none(variant, monkeypatch):
    plan = start_run(GRID, 0, 63, **variant, **SETTINGS).plan
    expected = [(frame.step, frame.packed_state) for frame in record(Run(plan)).frames]
    run, chunks = Run(plan), []
    advance = run.advance
    monkeypatch.setattr(trace, "LONGEST_CHUNK", 3)
    monkeypatch.setattr(run, "advance", lambda steps: (chunks.append(steps), advance(steps)))
    assert [(frame.step, frame.packed_state) for frame in record(run).frames] == expected
    assert max(chunks) == 3
