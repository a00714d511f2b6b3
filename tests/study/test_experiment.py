import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import fields

import pytest

import qubosa
from qubosa import Settings
from qubosa.anneal.randomness import MAX_SEED
from qubosa.errors import SettingError
from qubosa.study import trials
from qubosa.study.experiment import Experiment, estimate_seconds
from qubosa.study.trials import run_trial, run_trials
from tests.study.benches import SETUP_SECONDS, install_work_clock, outcomes, problem_for
from tests.support import ROOT

CASES = [Settings("flip", max_steps=steps, seed=5) for steps in (1000, 20_000)]

# In a fresh process, since other tests have long loaded every kernel into this one.
COMPILER_WATCH = """
import pickle, sys
from numba.core import event
from qubosa import Settings, load_network
from qubosa.anneal.methods import METHODS
from qubosa.study import trials
from qubosa.study.route.problem import RouteProblem

network, method = load_network("helsinki-blocks"), METHODS[sys.argv[1]]
problem = RouteProblem(network, network.node_ids[0], network.node_ids[-1])
problem = pickle.loads(pickle.dumps(problem))
with event.install_recorder("numba:compiler_lock") as compiler:
    trials.compute_clock = lambda: len(compiler.buffer)
    timed = sum(
        trials.run_trial(problem, Settings(method.name, start=start, formulation=form)).seconds
        for start in method.starts or [None]
        for form in method.formulations
    )
print(timed, len(compiler.buffer))
"""


@pytest.fixture
def problem():
    return problem_for("flip")


@pytest.fixture
def clock(monkeypatch):
    return install_work_clock(monkeypatch)


@pytest.mark.parametrize("method", ["route", "multiplier", "flip"])
def test_no_kernel_is_compiled_or_loaded_inside_a_trial(method):
    command = [sys.executable, "-c", COMPILER_WATCH, method]
    output = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout
    while_timed, in_all = map(int, output.split())
    assert while_timed == 0 < in_all


def test_warming_up_is_off_the_clock(problem, clock, monkeypatch):
    monkeypatch.setattr(trials, "warm_up_for", lambda _: setattr(clock, "now", clock.now + 60))
    assert run_trial(problem, CASES[0]).seconds == pytest.approx(SETUP_SECONDS, rel=0.2)
    assert clock.now > 60


def test_a_row_gives_the_same_run_again(problem):
    experiment = Experiment(problem, CASES)
    assert list(experiment.fill(2)) == [0.25, 0.5, 0.75, 1]
    rows = experiment.trial_rows()
    assert [row["seed"] for row in rows] == [5, 6, 5, 6]
    for row in rows:
        settings = {field.name: row[field.name] for field in fields(Settings)}
        result = qubosa.solve(problem.network, problem.source, problem.target, **settings)
        assert (result.decoded.kind, result.energy) == (row["kind"], row["energy"])


def test_seeds_wrap_at_the_largest(problem):
    made = run_trials(problem, Settings(seed=MAX_SEED), range(2))
    assert [trial.seed for trial in made] == [MAX_SEED, 0]


def test_it_can_be_read_while_it_fills(problem):
    experiment = Experiment(problem, CASES)
    assert experiment.rows() == experiment.trial_rows() == []
    next(experiment.fill(10))
    assert [(row["max_steps"], row["runs"]) for row in experiment.rows()] == [(1000, 1)]
    assert experiment.statistics(1) is None


def test_filling_again_goes_on_with_new_seeds(problem):
    at_once, in_parts = Experiment(problem, CASES), Experiment(problem, CASES)
    list(at_once.fill(5))
    list(in_parts.fill(1))
    in_parts.fill_in_parallel(2)
    in_parts.fill_in_parallel(2)
    assert outcomes(in_parts) == outcomes(at_once)


def test_a_stopped_parallel_fill_keeps_some_runs_of_each_case(problem):
    experiment = Experiment(problem, CASES)
    with ThreadPoolExecutor(1) as thread:
        work = experiment.fill_on(thread, 500_000)
        for _ in range(4):
            next(work)
        work.close()
    assert list(map(len, experiment.trials)) == [2, 2]


def test_shared_time_is_equal_time(problem, clock):
    experiment = Experiment(problem, CASES)
    shares = list(experiment.share_time(0.05))
    assert (shares, shares[-1]) == (sorted(shares), 1)
    for case in experiment.trials:
        assert 0.05 <= sum(trial.seconds for trial in case) < 0.05 + 1.01 * case[0].seconds


def test_shared_time_has_a_least_and_a_most_of_runs(problem, clock):
    brief, long = Experiment(problem, CASES), Experiment(problem, CASES)
    list(brief.share_time(1e-9))
    list(long.share_time(1e9, most_runs=3))
    assert (brief.trial_count, long.trial_count) == (2, 6)
    with pytest.raises(SettingError, match="greater than zero"):
        list(brief.share_time(0))


@pytest.mark.parametrize(
    ("method", "cases"),
    [
        ("flip", [Settings("flip", max_steps=10**6 if n == 17 else 100) for n in range(40)]),
        ("flip", [Settings(method) for method in ("route", "multiplier", "flip", "paper")]),
        ("route", [Settings("multiplier", max_steps=steps) for steps in (10, 10**12)]),
    ],
    ids=["one long case", "every method", "a proof ends it"],
)
def test_the_estimate_counts_the_steps_that_will_be_taken(clock, method, cases):
    problem = problem_for(method)
    mean = sum(run_trial(problem, settings).seconds for settings in cases) / len(cases)
    assert estimate_seconds(problem, cases) == pytest.approx(mean, rel=0.05)
