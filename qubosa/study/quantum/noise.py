"""Reads of an embedded QUBO by two simulated annealers, at each of several levels of noise."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from qubosa.arrays import Bits, Flags
from qubosa.qubo.model import Qubo
from qubosa.study.quantum.program import Program
from qubosa.study.route.problem import RouteProblem

THERMAL, QUANTUM = ANNEALERS = ("Thermal annealing", "Simulated quantum annealing")
# Standard deviations, as shares of the chip's largest coupling.
NOISE_LEVELS = (0.0, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3)
READS = 30
SWEEPS = 1000
# The problem's terms grow from this size, in units of the temperature, until the temperature is
# a small share of a typical street's cost.
FIRST_STRENGTH = 0.3
LAST_TEMPERATURE_SHARE = 1 / 40
FIRST_TRANSVERSE_FIELD = 6.0


class Read(NamedTuple):
    """One read, judged on the true costs."""

    bits: Bits
    broken_chains: Flags
    energy: float
    # Infinite unless the state is a route.
    gap: float


class NoiseStudy:
    """It can be read at any time while it fills."""

    def __init__(self, problem: RouteProblem, model: Qubo, program: Program, seed: int = 0) -> None:
        self.problem, self.model, self.program, self.seed = problem, model, program, seed
        self.reads: dict[tuple[str, float], list[Read]] = {
            (annealer, noise): [] for noise in NOISE_LEVELS for annealer in ANNEALERS
        }
        last = program.scale / (LAST_TEMPERATURE_SHARE * model.network.typical_cost)
        self._strengths = np.geomspace(FIRST_STRENGTH, max(last, 10.0), SWEEPS)

    def fill(self, reads: int = READS) -> Iterator[float]:
        """Bring each annealer and level up to `reads`, in turn. Yield the share that is done."""
        for place, (number, case) in enumerate(product(range(reads), self.reads), start=1):
            if len(self.reads[case]) == number:
                self.add_read(*case)
                yield place / (reads * len(self.reads))

    def add_read(self, annealer: str, noise: float) -> None:
        """Draw fresh errors for the coefficients, the same for both annealers, and anneal once."""
        from dwave.samplers import PathIntegralAnnealingSampler, SimulatedAnnealingSampler

        reads = self.reads[annealer, noise]
        random = np.random.default_rng([self.seed, NOISE_LEVELS.index(noise), len(reads)])
        noisy, seed = self.program.with_noise(noise, random), int(random.integers(2**31))
        if annealer == THERMAL:
            samples = SimulatedAnnealingSampler().sample(
                noisy, seed=seed, beta_schedule_type="custom", beta_schedule=self._strengths
            )
        else:
            # Left to itself this sampler applies no transverse field, and so is not quantum.
            fading = FIRST_TRANSVERSE_FIELD * np.linspace(1, 0, SWEEPS) ** 2
            samples = PathIntegralAnnealingSampler().sample(
                noisy,
                seed=seed,
                beta_schedule_type="custom",
                Hp_field=self._strengths,
                Hd_field=fading,
            )
        spins = samples.record.sample[0][np.argsort(list(samples.variables))]
        bits, broken_chains = self.program.read(spins, random)
        state = self.model.decode(bits)
        reads.append(Read(bits, broken_chains, state.energy, self.problem.gap(state.cost)))

    def lowest(self, annealer: str, noise: float) -> Read | None:
        return min(self.reads[annealer, noise], key=lambda read: read.energy, default=None)

    def rows(self) -> list[dict[str, object]]:
        """Return one row for each read."""
        return [
            {
                "formulation": self.model.formulation,
                "annealer": annealer,
                "noise": noise,
                "energy": read.energy,
                "gap": read.gap,
                "broken_chains": int(read.broken_chains.sum()),
            }
            for (annealer, noise), reads in self.reads.items()
            for read in list(reads)
        ]
