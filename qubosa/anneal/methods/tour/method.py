"""The two methods for tours, and their automatic values."""

import math

from qubosa.anneal.couplings import couplings_of
from qubosa.anneal.engine import Engine
from qubosa.anneal.method import EXTENSION, Method
from qubosa.anneal.methods.flip.method import DRIFT, MOST_STEPS, STEPS_A_BIT, FlipEngine
from qubosa.anneal.methods.starts import random_bits
from qubosa.anneal.methods.tour.chain import TourEngine, one_way_matters, short_leg, tour_tables
from qubosa.anneal.randomness import new_random
from qubosa.anneal.schedule import Cooling, Schedule
from qubosa.arrays import Floats
from qubosa.qubo.tour import TOUR, TourQubo

# T0 and T_min, in units of `short_leg`.
HOT, COLD = 3.0, 0.11
STEPS_A_STOP = 30_000
# With one-way streets few stretches can be reversed, and the chain needs longer.
ONE_WAY_PATIENCE = 7
MOST_STOPS_FOR_FLIPS = 8


def usual_cooling(table: Floats) -> Cooling:
    leg, patience = short_leg(table), ONE_WAY_PATIENCE if one_way_matters(table) else 1
    return Cooling(HOT * leg, COLD * leg, STEPS_A_STOP * patience * len(table))


class Reorder(Method[TourQubo]):
    name = TOUR
    summary = "Starts from a random order. A move reverses or swaps stretches, or skips a stop."
    origin = EXTENSION
    kinds = (TOUR,)
    starts = ()
    step_seconds = 4e-8

    def cooling(self, model: TourQubo) -> Cooling:
        return usual_cooling(model.table)

    def cold_below(self, model: TourQubo) -> float:
        return 3 * COLD * short_leg(model.table)

    def opening_steps(self, model: TourQubo, start: str) -> int:
        # The tangle comes undone within some dozens of steps for each stop.
        return len(model.table) // 8

    def engine(self, model: TourQubo, schedule: Schedule, seed: int, start: str) -> Engine:
        return TourEngine(tour_tables(model.table, model.penalty), schedule, seed)


class FlipTour(Method[TourQubo]):
    name = "flip"
    summary = "The paper's single flips on the tour's QUBO, from random bits."
    origin = EXTENSION
    kinds = (TOUR,)
    single_flips = True
    step_seconds = 3e-8

    def check(self, model: TourQubo) -> None:
        model.require_matrix()

    def cooling(self, model: TourQubo) -> Cooling:
        return Cooling(model.penalty, model.penalty / 20, min(STEPS_A_BIT * model.size, MOST_STEPS))

    def cold_below(self, model: TourQubo) -> float:
        return model.penalty / max(4.0, math.log(model.size))

    def within_reach(self, model: TourQubo) -> bool:
        return len(model.table) <= MOST_STOPS_FOR_FLIPS

    def engine(self, model: TourQubo, schedule: Schedule, seed: int, start: str) -> Engine:
        couplings, bits = couplings_of(model.matrix), random_bits(model, seed)
        energy, margin = model.energy(bits), DRIFT * model.offset
        return FlipEngine(couplings, schedule, new_random(seed), bits, energy, margin)
