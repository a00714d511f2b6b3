"""The chains of `flip` on the cycle formulation, beside a plain loop for each."""

import numpy as np

from qubosa import Settings, synthetic_network
from qubosa.anneal.matrix.kernels import WINDOWS
from qubosa.anneal.plan import plan_run
from qubosa.anneal.run import Run
from qubosa.anneal.vectors import LANES
from qubosa.qubo.model import build_qubo
from tests.anneal.twins import Stream


def test_each_chain_is_algorithm_1_and_the_best_is_the_best_of_any():
    settings = Settings("flip", formulation="cycle", max_steps=300, seed=4)
    run = Run(plan_run(build_qubo(synthetic_network(20, 4), 1, 20), settings))
    model, schedule, stream = run.plan.model, run.plan.schedule, Stream(4)
    q = model.matrix.toarray()
    allowances = np.random.default_rng([4]).standard_exponential(WINDOWS + LANES)
    states = np.tile(run.engine.current_state(), (LANES, 1))

    def energies(rows):
        return ((rows @ q) * rows).sum(axis=1) + model.offset

    best, leaders = states[0].copy(), set()
    for step in range(run.plan.last_step):
        offered = states.copy()
        offered[:, stream.below(model.size)] ^= 1
        allowed = schedule.temperature_at(step) * allowances[stream.below(WINDOWS) :][:LANES]
        states = np.where(
            (energies(offered) - energies(states) < allowed)[:, None], offered, states
        )
        if energies(states).min() < model.energy(best):
            leaders.add(leader := energies(states).argmin())
            best = states[leader].copy()
        run.advance(1)
        assert np.array_equal(run.engine.current_state(), states[0]), step
        assert np.array_equal(run.engine.best_state(), best), step
        assert run.progress["energy"] == model.energy(states[0])
    assert len(leaders) > 1
