"""The paper's Algorithm 1 on a student's own QUBO."""

from qubosa.anneal.couplings import model_couplings
from qubosa.anneal.engine import Engine
from qubosa.anneal.method import Method
from qubosa.anneal.methods.flip.fitting import fitted_cooling
from qubosa.anneal.methods.flip.method import DESCENT_SWEEPS, DRIFT, FlipEngine
from qubosa.anneal.methods.starts import random_bits
from qubosa.anneal.randomness import new_random
from qubosa.anneal.schedule import Cooling, Schedule
from qubosa.qubo.own.model import OWN, OwnQubo


class FlipOwn(Method[OwnQubo]):
    name = "flip"
    summary = "The paper's Algorithm 1: one random bit flips at each step. Its values are fitted."
    origin = "Algorithm 1, our values"
    kinds = (OWN,)
    single_flips = True
    step_seconds = 2.5e-8

    def cooling(self, model: OwnQubo) -> Cooling:
        return fitted_cooling(model.formulas, model.penalty)

    def cold_below(self, model: OwnQubo) -> float:
        return 3 * self.cooling(model).t_min

    def descent_steps(self, model: OwnQubo) -> int:
        return DESCENT_SWEEPS * model.size

    def opening_steps(self, model: OwnQubo, start: str) -> int:
        return model.size // 16

    def engine(self, model: OwnQubo, schedule: Schedule, seed: int, start: str) -> Engine:
        bits, margin = random_bits(model, seed), DRIFT * model.typical_cost
        energy = model.energy(bits)
        return FlipEngine(model_couplings(model), schedule, new_random(seed), bits, energy, margin)
