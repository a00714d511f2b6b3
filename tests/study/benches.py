"""Real problems for the tests of sweeps and tuning, and a clock that counts work."""

from functools import cache
from types import SimpleNamespace

import qubosa
from qubosa.anneal import run
from qubosa.study import pace, trials, tuner
from qubosa.study.pairs import far_pairs
from qubosa.study.route.problem import RouteProblem

SETUP_SECONDS = 1e-3
STEP_SECONDS = 1e-7


@cache
def problem_for(method):
    """Far ends, on an area small enough for this method to succeed."""
    network = qubosa.load_network("helsinki-blocks" if method in ("flip", "paper") else "helsinki")
    return RouteProblem(network, *next(far_pairs(network)))


def outcomes(experiment):
    return [[trial._replace(seconds=0) for trial in case] for case in experiment.trials]


def install_work_clock(monkeypatch):
    """Let time pass only as runs begin and take steps, the same on every computer."""
    clock = SimpleNamespace(now=0.0)
    begin, advance = run.Run.__init__, run.Run.advance

    def counted_begin(self, plan):
        begin(self, plan)
        clock.now += SETUP_SECONDS

    def counted_advance(self, steps):
        before = self.step
        advance(self, steps)
        clock.now += STEP_SECONDS * (self.step - before)

    monkeypatch.setattr(run.Run, "__init__", counted_begin)
    monkeypatch.setattr(run.Run, "advance", counted_advance)
    for module in (trials, pace):
        monkeypatch.setattr(module, "compute_clock", lambda: clock.now)
    monkeypatch.setattr(tuner, "time", SimpleNamespace(monotonic=lambda: clock.now))
    return clock
