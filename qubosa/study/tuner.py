"""A search for better settings, within a time budget.

Where an exact solver's time is the yardstick, the best have the lowest time to solution. Elsewhere
runs seldom reach the best answer, so the best have the best mean cost with the same steps.
"""

import math
import time
from collections.abc import Iterator
from dataclasses import replace
from statistics import fmean
from typing import Any

import numpy as np

from qubosa.anneal.schedule import cooling_rate
from qubosa.anneal.settings import Settings, given_settings
from qubosa.anneal.warm_up import warm_up_for
from qubosa.checks import positive_number, require_type
from qubosa.display import Summarised
from qubosa.network.model import Network
from qubosa.network.streets import NodeId
from qubosa.study.experiment import Experiment
from qubosa.study.pace import measure_pace
from qubosa.study.protocol import BRIEF_SECONDS, Problem
from qubosa.study.route.problem import RouteProblem
from qubosa.study.statistics import summarize_trials
from qubosa.study.trials import nth_run

CANDIDATES = 32
SEARCH_SHARE = 0.7
# Far beyond any seed that the search itself can reach.
FRESH_SEEDS = 10**9
WINNER, STARTING_POINT = 0, 1


class Tuner(Summarised):
    """A race between random settings, and a fresh test of the winner. `tune` makes one.

    A run that would overrun the budget is not begun, so starting settings that are too slow for
    it get no trials. The winner always gets one.

    Attributes
    ----------
    winner
        The best `Settings` that were found.
    search, confirmation
        The runs of the race, and those of the test. The race picks whatever was luckiest, so only
        the test's figures are unbiased.

    Examples
    --------
    >>> net = qubosa.load_network("helsinki-blocks")
    >>> tuner = qubosa.tune(net, 1380411608, 25345665, seconds=0.2)
    >>> tuner.confirmation.rows()[0]["runs"] >= 1
    True
    """

    def __init__(self, problem: Problem, settings: Settings, budget_seconds: float) -> None:
        require_type("The first argument", problem, Problem, "a Problem, which tune() makes")
        settings = given_settings(settings, {})
        self.budget = positive_number("The time budget", budget_seconds)
        self.search = Experiment(problem, [settings, *_candidates(problem, settings)])
        # Cases WINNER and STARTING_POINT, once the search has ended.
        self.confirmation: Experiment | None = None

    def run(self) -> Iterator[float]:
        """Yield the share of the budget used after each run."""
        search, problem = self.search, self.search.problem
        plans = [problem.plan(settings) for settings in search.cases]
        # Neither compiling nor finding the answer to judge by comes out of the budget.
        warm_up_for(plans[0])
        _ = problem.reference
        yield from (0.0 for _ in problem.exact_rounds(min(self.budget, BRIEF_SECONDS)))
        began = time.monotonic()
        pace = measure_pace(problem, max(plans, key=lambda plan: plan.last_step).settings)
        shares = [pace.seconds_for(plan) / self.budget for plan in plans]

        def used() -> float:
            return (time.monotonic() - began) / self.budget

        def share_out(
            experiment: Experiment, needs: dict[int, float], until: float
        ) -> Iterator[float]:
            """Give the cases equal time. `needs` is the share of the budget that a run takes."""
            spent = dict.fromkeys(needs, 0.0)
            while fitting := [case for case in needs if used() + needs[case] < until]:
                case = min(fitting, key=spent.__getitem__)
                spent[case] += experiment.add_trial(case).seconds
                yield min(used(), 1.0)

        # Cheapest first, so that a round which runs out of time has tried the most.
        alive = sorted(range(len(plans)), key=shares.__getitem__)
        rounds = math.ceil(math.log2(len(alive)))
        for number in range(1, rounds + 1):
            # A winner must still fit into the time that is kept for confirming it.
            needs = {case: shares[case] for case in alive if shares[case] < 1 - SEARCH_SHARE}
            yield from share_out(search, needs, SEARCH_SHARE * number / rounds)
            alive = sorted(alive, key=self._score)[: math.ceil(len(alive) / 2)]

        finalists = [nth_run(search.cases[case], FRESH_SEEDS) for case in (alive[0], 0)]
        self.confirmation = Experiment(problem, finalists)
        self.confirmation.add_trial(WINNER)
        needs = {STARTING_POINT: shares[0], WINNER: shares[alive[0]]}
        yield from share_out(self.confirmation, needs, 1.0)
        yield 1.0

    @property
    def winner(self) -> Settings | None:
        """The best settings found, with the seed that the search started from."""
        if self.confirmation is None:
            return None
        return replace(self.confirmation.cases[WINNER], seed=self.search.cases[0].seed)

    def _score(self, case: int) -> tuple[float, float]:
        """Rank by the cautious end of TTS, or by the share of failures; and then by energy."""
        trials = self.search.trials[case]
        if not trials:
            return math.inf, math.inf
        if not (problem := self.search.problem).timed:
            costs = [problem.sign * trial.energy for trial in trials if trial.valid]
            return 1 - len(costs) / len(trials), fmean(costs or [math.inf])
        return summarize_trials(trials, 1.0).tts().high, fmean(trial.energy for trial in trials)


def tune(
    network: Network,
    source: NodeId,
    target: NodeId,
    seconds: float = 10.0,
    *,
    settings: Settings | None = None,
    **values: Any,
) -> Tuner:
    """Search for the settings with the lowest time to solution.

    Parameters
    ----------
    network
        A network from `load_network`.
    source, target
        The ids of the nodes where the route starts and ends.
    seconds
        How long to search, including the time to measure the winner.
    settings
        The method, and the settings that the winner has to beat.
    values
        Keywords as in `solve`, such as `method="flip"`. They overrule `settings`.

    Returns
    -------
    Tuner
        The finished search. Its `winner` holds the best settings.

    Examples
    --------
    >>> net = qubosa.load_network("helsinki-blocks")
    >>> tuner = qubosa.tune(net, 1380411608, 25345665, seconds=0.2)
    >>> tuner.winner.t0 > 0
    True
    """
    return RouteProblem(network, source, target).tune(seconds, settings=settings, **values)


def _candidates(problem: Problem, settings: Settings) -> Iterator[Settings]:
    """Scatter T0, λ and the length of the cooling around the automatic values."""
    blank = Settings(settings.method, start=settings.start, formulation=settings.formulation)
    blank = replace(blank, moves=settings.moves)
    method = problem.plan(blank).method
    usual = problem.plan(replace(blank, method=method.fitted_version or method.name))
    random = np.random.default_rng(settings.seed)
    plain = not (settings.reheats or settings.steps_per_temperature)
    for _ in range(CANDIDATES - 1):
        t0_factor, steps_factor, penalty_factor = 10 ** random.uniform(
            [-1, -2.5, -0.1], [0.5, 0.3, 0.4]
        )
        t0, t_min = usual.schedule.t0 * t0_factor, usual.schedule.t_min
        steps = max(1, round(usual.schedule.steps * steps_factor))
        if not problem.timed:
            # The steps stay, so the last temperature is searched for in their place.
            steps, t_min = problem.plan(settings).last_step, t_min * 2 * steps_factor**0.3
            penalty_factor *= 0.8
        t_min = min(t_min, t0 / 2)
        yield replace(
            settings,
            t0=t0,
            t_min=t_min,
            alpha=cooling_rate(t0, t_min, steps) if plain else None,
            schedule=settings.schedule if isinstance(settings.schedule, str) else None,
            restarts=None,
            penalty=usual.model.penalty * penalty_factor or None,
            max_steps=None if method.proves else steps,
        )
