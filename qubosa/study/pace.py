"""How long runs will take, judged from short probes."""

import math
from dataclasses import replace
from typing import NamedTuple

from qubosa.anneal.plan import Plan
from qubosa.anneal.run import Run
from qubosa.anneal.settings import Settings
from qubosa.anneal.warm_up import warm_up_for
from qubosa.clock import compute_clock
from qubosa.study.protocol import Problem

PROBE_STEPS = 20_000
# Single flips take a few sweeps to leave their random start, where nearly every flip is accepted.
PROBE_SWEEPS = 30
# Only a run can tell when its proof comes. On a city, that is well within this many steps.
LONGEST_PROBE = 1_000_000


class Pace(NamedTuple):
    """What one probe showed, to be applied to runs of the same method."""

    setup_seconds: float
    step_seconds: float
    # The step at which the probe had nothing left to search for; infinite if it never came.
    settled_at: float

    def seconds_for(self, plan: Plan) -> float:
        steps = self.settled_at
        if plan.method.proves and math.isinf(steps):
            frozen = plan.model.network.node_count * plan.model.fewest_edges
            steps = max(plan.schedule.cooling_steps + frozen, LONGEST_PROBE)
        return self.setup_seconds + self.step_seconds * min(steps, plan.last_step)


def measure_pace(problem: Problem, settings: Settings) -> Pace:
    """Make a short run like the one that these settings ask for."""
    warm_up_for(problem.plan(settings))
    began = compute_clock()
    run = Run(_shortened(problem.plan(settings)))
    ready = compute_clock()
    run.advance(LONGEST_PROBE)
    stepping = compute_clock() - ready
    run.result()
    setup = compute_clock() - began - stepping
    return Pace(
        setup, stepping / max(run.step, 1), run.step if run.progress["settled"] else math.inf
    )


def _shortened(plan: Plan) -> Plan:
    """Pass through all of the run's temperatures, since a hot step costs several cold ones."""
    schedule = plan.schedule
    sweeps = PROBE_SWEEPS if plan.method.single_flips else 0
    steps = min(max(PROBE_STEPS, sweeps * plan.model.size), LONGEST_PROBE)
    if plan.method.proves or schedule.steps <= steps:
        return plan
    return replace(plan, schedule=schedule.shortened(steps), restarts=None)
