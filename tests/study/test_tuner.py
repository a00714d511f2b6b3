from dataclasses import replace

import pytest

import qubosa
from qubosa import Settings
from qubosa.anneal.methods import METHODS
from qubosa.errors import SettingError
from qubosa.study.route.problem import RouteProblem
from qubosa.study.tuner import STARTING_POINT, WINNER, Tuner
from tests.study.benches import SETUP_SECONDS, install_work_clock, problem_for
from tests.support import weighted_graph


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    return install_work_clock(monkeypatch)


def tuned(problem, settings, budget):
    tuner = Tuner(problem, settings, budget)
    assert tuner.winner is None
    shares = list(tuner.run())
    assert shares == sorted(shares)
    assert shares[0] > 0
    assert shares[-1] == 1
    return tuner


def seeds(experiment):
    return {trial.seed for case in experiment.trials for trial in case}


@pytest.mark.parametrize(("method", "budget"), [("flip", 20), ("route", 1)])
def test_the_winner_is_quicker_on_fresh_seeds(clock, method, budget):
    tuner = tuned(problem_for(method), Settings(method, seed=4), budget)
    winner, start = map(tuner.confirmation.statistics, (WINNER, STARTING_POINT))
    assert winner.tts().value < 0.8 * start.tts().value
    assert min(winner.runs, start.runs) > 20
    assert seeds(tuner.search).isdisjoint(seeds(tuner.confirmation))
    assert tuner.winner == replace(tuner.confirmation.cases[WINNER], seed=4)
    assert 0.95 * budget < clock.now <= budget * 1.001


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("max_steps", [1, 10**12])
def test_it_keeps_to_its_budget_from_any_start(clock, method, max_steps):
    settings = Settings(method, alpha=1 - 1e-12, max_steps=max_steps)
    tuner = tuned(problem_for("flip"), settings, 0.3)
    assert clock.now <= 0.3 + SETUP_SECONDS
    assert tuner.search.trial_count > 20
    assert tuner.confirmation.trials[WINNER]
    too_slow = max_steps > 1 and method != "multiplier"
    assert bool(tuner.confirmation.trials[STARTING_POINT]) != too_slow


def test_a_budget_too_small_for_any_run_still_names_a_winner():
    tuner = tuned(problem_for("flip"), Settings("flip"), 1e-9)
    assert (tuner.search.trial_count, tuner.confirmation.trial_count) == (0, 1)
    assert tuner.winner.method == "flip"


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("cost", "target"), [(1, 2), (0, 2), (1, 0)])
def test_where_the_start_is_already_shortest_the_cheapest_run_may_win(method, cost, target):
    network = qubosa.load_network(weighted_graph([(0, 1, cost), (1, 2, cost)]))
    settings = Settings(method, start="route" if method == "flip" else None)
    tuner = tuned(RouteProblem(network, 0, target), settings, 0.2)
    statistics = tuner.confirmation.statistics(WINNER)
    assert statistics.success.value == 1
    assert statistics.tts().value == statistics.run_seconds < 3 * SETUP_SECONDS


def test_where_nothing_succeeds_the_confirmation_says_so():
    tuner = tuned(problem_for("route"), Settings("flip", max_steps=1000), 2)
    assert tuner.confirmation.statistics(WINNER).describe_tts().startswith("not reached")


@pytest.mark.parametrize("method", [None, "flip"])
def test_one_way_streets_can_be_tuned(method):
    network = qubosa.load_network(weighted_graph([(0, 1, 1), (1, 2, 1), (0, 2, 3)], directed=True))
    problem = RouteProblem(network.variant(directed=True), 0, 2)
    tuner = tuned(problem, Settings(method), 0.2)
    assert problem.plan(tuner.winner).model.formulation == "flow"


def test_the_budget_is_checked():
    with pytest.raises(SettingError, match="time budget"):
        Tuner(problem_for("flip"), Settings(), 0)
