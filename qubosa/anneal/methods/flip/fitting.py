"""Automatic values for an own QUBO, from short trial runs whose states are thrown away."""

import math
from functools import lru_cache

import numpy as np
from scipy import sparse

from qubosa.anneal.couplings import Couplings, couplings_of, field_ranges
from qubosa.anneal.matrix.kernels import anneal_reads
from qubosa.anneal.matrix.temperatures import Stage, fit_t_min, guess_temperatures, temperatures_of
from qubosa.anneal.schedule import Cooling
from qubosa.arrays import Bits
from qubosa.qubo.own.formulas import Formula, Formulas
from qubosa.qubo.own.model import OwnQubo

STEPS_A_BIT, MOST_STEPS = 1000, 10**8
# A trial has this many runs of this many sweeps, or fewer sweeps where Q has many entries.
TRIAL_READS, TRIAL_SWEEPS, FEWEST_TRIAL_SWEEPS, MOST_TRIAL_WORK = 16, 100, 10, 5_000_000
# λ is this many times the least at which trials end valid. Any more only raises the barriers.
MARGIN = 1.1
MOST_HALVINGS, BISECTIONS = 10, 4
# The chance that a rule is broken by heat alone at the last temperature.
LAST_CHANCE = 0.1
KEPT = 16


@lru_cache(KEPT)
def least_rules(formulas: Formulas) -> float:
    """Return the lowest value of the rules that a trial finds. It refuses one below zero."""
    return min(map(formulas.rules_at, _trial(formulas.rules.matrix)))


@lru_cache(KEPT)
def fitted_penalty(formulas: Formulas) -> float:
    """Return a λ a little above the least that keeps the rules, or 0 if there are none."""
    if not formulas.has_rules:
        return 0.0
    step = _least_step(formulas.rules)
    # Above `high` no single flip gains by breaking a rule, and above `sure` no set of flips does.
    high = float(field_ranges(couplings_of(formulas.cost.matrix)).largest.max()) / step
    sure = float(np.abs(formulas.cost.matrix.data).sum()) / step
    if not high or least_rules(formulas):
        return MARGIN * high or 1.0
    usual = high
    while not _keeps_rules(formulas, high):
        if high > sure or high > usual * 2**MOST_HALVINGS:
            return MARGIN * usual
        high *= 2
    for _ in range(MOST_HALVINGS if high == usual else 0):
        if not _keeps_rules(formulas, high / 2):
            break
        high /= 2
    low = high / 2
    for _ in range(BISECTIONS):
        middle = math.sqrt(low * high)
        low, high = (low, middle) if _keeps_rules(formulas, middle) else (middle, high)
    return float(f"{MARGIN * high:.2g}")


@lru_cache(KEPT)
def fitted_cooling(formulas: Formulas, penalty: float) -> Cooling:
    """Cool from where the most strongly bound bits still flip to where all rules stay kept."""
    model = OwnQubo(formulas, penalty)
    couplings = couplings_of(model.matrix)
    hot, cold = _temperatures(couplings)
    if penalty:
        state = _trial(model.matrix, FEWEST_TRIAL_SWEEPS)[0]
        breaking = formulas.rules.flip_changes(state) > formulas.rules.rounding
        barriers = Formula(model.matrix, 0).flip_changes(state)[breaking]
        barriers = barriers[barriers > cold / 2]
        while np.exp(-barriers / cold).sum() > LAST_CHANCE:
            cold /= 1.1
    return Cooling(max(hot, 4 * cold), cold, min(STEPS_A_BIT * model.size, MOST_STEPS))


def _temperatures(couplings: Couplings) -> tuple[float, float]:
    ranges = field_ranges(couplings)
    hot, cold = guess_temperatures(couplings, ranges)
    return hot, fit_t_min(couplings, ranges, hot, cold, STEPS_A_BIT)


def _trial(matrix: sparse.csr_array, sweeps: int = TRIAL_SWEEPS) -> Bits:
    couplings = couplings_of(matrix)
    affordable = MOST_TRIAL_WORK // (matrix.nnz + matrix.shape[0])
    hot, cold = _temperatures(couplings)
    stage = Stage(max(hot, cold), max(FEWEST_TRIAL_SWEEPS, min(sweeps, affordable)))
    temperatures = np.append(temperatures_of([stage], cold), [0, 0])
    return anneal_reads(couplings, field_ranges(couplings), temperatures, TRIAL_READS, seed=0)


def _keeps_rules(formulas: Formulas, penalty: float) -> bool:
    """Whether most runs of a trial end valid, and no broken state has an energy as low."""
    model = OwnQubo(formulas, penalty)
    states = [model.decode(state) for state in _trial(model.matrix)]
    lowest = min(states, key=lambda state: (state.energy, state.valid))
    return lowest.valid and sum(state.valid for state in states) >= 0.75 * len(states)


def _least_step(rules: Formula) -> float:
    """Estimate the least that a broken rule adds."""
    return rules.whole_step or float(np.abs(rules.matrix.data).min(initial=rules.magnitude))
