"""A run that is slowed down so that it can be watched, and the place where the viewer is in it."""

import time

from qubosa.anneal.plan import Plan
from qubosa.anneal.run import Run
from qubosa.anneal.trace import FRAMES_PER_RUN, Frame, Recorder, Recording
from qubosa.ui.jobs import start_job
from qubosa.ui.polling import frame_seconds
from qubosa.ui.workers import LIVE, Job, Rest, Work

# How long a run takes to show, in seconds. Compute time is measured apart from this.
SPEEDS = {"Slow": 20.0, "Normal": 6.0, "Fast": 2.0, "Instant": 0.0}
# Few enough that Stop never waits: the slowest method takes 40 ms for them.
CHUNK_STEPS = 100_000
STALE_FRAME_SECONDS = 0.08


class LiveRun:
    """Really runs a plan, a frame at a time. A worker writes it and the page reads it."""

    def __init__(self, plan: Plan, duration: float) -> None:
        self.plan, self.duration = plan, duration
        self.paused = False
        self.recording: Recording | None = None
        self._recorder: Recorder | None = None
        self._frames_wanted = 0
        self.job = Job(self._work)
        start_job(LIVE, self.job)

    @property
    def frames(self) -> tuple[Frame, ...]:
        return self._recorder.frames if self._recorder else ()

    def stop(self) -> None:
        self.job.stop()
        LIVE.wake(self.job)
        self.job.wait(0.3)

    def step_forward(self) -> None:
        """Take a paused run on by one frame, and wait a moment for it."""
        self._frames_wanted = 1
        LIVE.wake(self.job)
        deadline = time.monotonic() + 0.5
        while self._frames_wanted and time.monotonic() < deadline and not self.job.wait(0.01):
            pass

    def _work(self, job: Job) -> Work:
        recorder = self._recorder = Recorder(Run(self.plan))
        due = time.monotonic()
        try:
            while not recorder.run.done:
                if self.paused and not self._frames_wanted:
                    yield Rest(0.1, paused=True)
                    due = time.monotonic()
                elif not self.paused and due > time.monotonic() and self.duration:
                    yield Rest(frame_seconds() / 2)
                else:
                    yield from self._next_frame(recorder)
                    self._frames_wanted = 0
                    due += self.duration / FRAMES_PER_RUN
        finally:
            self.recording = recorder.recording()

    def _next_frame(self, recorder: Recorder) -> Work:
        run, goal, captured = recorder.run, recorder.next_frame_step(), time.monotonic()
        while run.step < goal and not run.done:
            run.advance(min(goal - run.step, CHUNK_STEPS))
            slow = time.monotonic() - captured > STALE_FRAME_SECONDS
            if slow or run.step == goal or run.done:
                recorder.capture()
                captured = time.monotonic()
            yield _share_done(self.plan, recorder.frames)
            if self.paused and slow:
                return


class Replay:
    """A cursor over recorded frames. While it plays, it moves with the clock."""

    def __init__(self, frame: int, *, playing: bool = False) -> None:
        self.playing = playing
        self._frame = float(frame)
        self._moved = time.monotonic()

    def position(self, frame_count: int, duration: float) -> int:
        now = time.monotonic()
        if self.playing:
            self._frame += (now - self._moved) * FRAMES_PER_RUN / (duration or SPEEDS["Fast"])
        self._moved = now
        return max(0, min(int(self._frame), frame_count - 1))


def _share_done(plan: Plan, frames: tuple[Frame, ...]) -> float:
    """A run that ends at a proof is as far along as its bound has closed on its best energy."""
    first, last = frames[0], frames[-1]
    if first.lower_bound is None or last.lower_bound is None:
        return last.step / plan.last_step
    span = last.best_energy - first.lower_bound
    return min(1.0, max(0.0, (last.lower_bound - first.lower_bound) / span)) if span > 0 else 1.0
