"""SplitMix64 on a one-element array: a run owns its random state and can pause anywhere."""

import math
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from qubosa.compiled import inlined

Random: TypeAlias = NDArray[np.uint64]

MAX_SEED = 2**63 - 1
# Past this ΔE/T the chance of acceptance is below what a 53-bit draw can resolve.
HOPELESS = 37.0


def new_random(seed: int) -> Random:
    return np.array([seed], np.uint64)


@inlined
def draw_bits(random: Random) -> np.uint64:
    random[0] += np.uint64(0x9E3779B97F4A7C15)
    mixed = random[0]
    mixed = (mixed ^ (mixed >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return mixed ^ (mixed >> np.uint64(31))


@inlined
def draw_below(random: Random, count: int) -> int:
    """Draw from 0 to count − 1, for a count below 2³²."""
    return np.int64(((draw_bits(random) >> np.uint64(32)) * np.uint64(count)) >> np.uint64(32))  # type: ignore[return-value]


@inlined
def draw_uniform(random: Random) -> float:
    return np.int64(draw_bits(random) >> np.uint64(11)) * 2.0**-53


@inlined
def metropolis(random: Random, change: float, temperature: float) -> bool:
    """Accept a change of energy with probability min(1, exp(−ΔE/T)): Eq. 3."""
    if change <= 0:
        return True
    if change > HOPELESS * temperature:
        return False
    return draw_uniform(random) < math.exp(-change / temperature)
