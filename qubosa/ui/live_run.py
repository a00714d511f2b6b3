"""A run in the background, whose frames can be read while it computes."""

from qubosa.anneal.methods import REGISTRY
from qubosa.anneal.plan import Plan
from qubosa.anneal.run import Run
from qubosa.anneal.trace import Frame, Recorder, Recording
from qubosa.qubo.formulations import FORMULATIONS
from qubosa.ui.jobs import start_job
from qubosa.ui.run_process import record_apart
from qubosa.ui.workers import LIVE, Job, Work
from qubosa.views.film import Film

# Few enough that Stop never waits: the slowest method takes 40 ms for them.
CHUNK_STEPS = 100_000
# A long run takes a frame at least this often, in compute time.
STALE_FRAME_SECONDS = 0.1
QUICK_SECONDS, MOST_NODES_APART = 0.5, 10_000


class LiveRun:
    """A worker writes it and the page reads it."""

    def __init__(self, film: Film) -> None:
        self.film = film
        self.recording: Recording | None = None
        self._recorder: Recorder | None = None
        self.job = Job(self._work)
        start_job(LIVE, self.job)

    @property
    def frames(self) -> tuple[Frame, ...]:
        return self._recorder.frames if self._recorder else ()

    def stop(self) -> None:
        self.job.stop()
        self.job.wait(0.3)

    def _work(self, job: Job) -> Work:
        plan = self.film.plan
        if _can_go_apart(plan) and (made := record_apart(self.film)):
            self.recording = made
            return
        recorder = self._recorder = Recorder(Run(plan))
        run, captured = recorder.run, 0.0
        try:
            for _ in recorder.follow(plan.last_step, CHUNK_STEPS):
                if run.seconds - captured > STALE_FRAME_SECONDS:
                    recorder.capture()
                    captured = run.seconds
                yield run.step / max(1, plan.last_step)
        finally:
            self.recording = recorder.recording()


def _can_go_apart(plan: Plan) -> bool:
    """There a run cannot be stopped or watched, and a user's own code is unknown."""
    method, model = plan.method, plan.model
    ours = method.name in REGISTRY[model.kind].built_in
    quick = plan.last_step * method.step_seconds < QUICK_SECONDS
    small = model.network.node_count <= MOST_NODES_APART
    return ours and model.formulation in (*FORMULATIONS.built_in, model.kind) and quick and small
