"""A run on a cluster is charged for the same work as a run on this computer."""

import gc
import sys

import qubosa
from qubosa import Settings
from qubosa.study import trials
from qubosa.study.experiment import Experiment
from qubosa.study.route.problem import RouteProblem
from tests.study.benches import outcomes
from tests.study.loopback_cluster import worker_processes


class CallClock:
    """Read twice, it gives the number of functions called in between, on any computer."""

    def __init__(self):
        self.calls = None

    def __call__(self):
        if self.calls is None:
            self.calls = 0
            gc.disable()
            sys.setprofile(self._count)
            return 0
        sys.setprofile(None)
        gc.enable()
        calls, self.calls = self.calls, None
        return calls

    def _count(self, frame, event, argument):
        self.calls += event == "call"


def install_call_clock():
    trials.compute_clock = CallClock()


def test_worker_processes_time_the_run_and_not_their_fresh_copy_of_the_problem(monkeypatch):
    monkeypatch.setattr(trials, "compute_clock", CallClock())
    problem = RouteProblem(qubosa.load_network("helsinki"), 346686627, 1371624312)
    cases = [Settings(method, max_steps=2000) for method in ("multiplier", "route", "flip")]
    cold, warm, remote = (Experiment(problem, cases) for _ in range(3))
    for experiment in (cold, warm):
        list(experiment.fill(2))

    with worker_processes(2) as client:
        client.run(install_call_clock)
        remote.fill_in_parallel(2, client.get_executor(pure=False))

    def calls(experiment):
        return [[trial.seconds for trial in case] for case in experiment.trials]

    assert outcomes(remote) == outcomes(warm)
    assert calls(remote) == calls(warm) != calls(cold)
