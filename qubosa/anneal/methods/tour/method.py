"""The two methods for tours, and their automatic values."""

import math
from typing import Any

from qubosa.anneal.couplings import model_couplings
from qubosa.anneal.engine import Engine
from qubosa.anneal.method import EXTENSION, Method
from qubosa.anneal.methods.flip.method import DRIFT, MOST_STEPS, STEPS_A_BIT, FlipEngine
from qubosa.anneal.methods.starts import random_bits
from qubosa.anneal.methods.tour.chain import MIXES, TourEngine
from qubosa.anneal.methods.tour.tables import (
    nearest_stop_order,
    one_way_matters,
    short_leg,
    tour_tables,
    widest_gap,
)
from qubosa.anneal.randomness import new_random
from qubosa.anneal.schedule import Cooling, Schedule
from qubosa.arrays import Floats
from qubosa.qubo.tour import TOUR, TourQubo

# T0 and T_min, in units of `short_leg`.
HOT, COLD = 3.0, 0.11
STEPS_A_STOP = 30_000
# With one-way streets few stretches can be reversed, and the chain needs longer.
ONE_WAY_PATIENCE = 7
# Relinking starts hot enough for groups of stops to change places, in units of `widest_gap`.
GAP_HEAT, MOST_RELINK_STEPS = 0.4, 150_000_000
# Two-way, and one-way.
RELINK_PATIENCE = 4, 16
MOST_STOPS_FOR_FLIPS, MOST_RELEASED_STOPS = 8, 500
# Cold restarts do best with descents of about this length.
DESCENT_STEPS_A_STOP, ONE_WAY_DESCENT_STEPS = 130, 200


def usual_cooling(table: Floats, moves: str = "stretches") -> Cooling:
    leg, steps = short_leg(table), STEPS_A_STOP * len(table)
    if moves == "relink":
        steps = min(RELINK_PATIENCE[one_way_matters(table)] * steps, MOST_RELINK_STEPS)
        return Cooling(max(leg, GAP_HEAT * widest_gap(table)), COLD * leg, steps)
    return Cooling(
        HOT * leg, COLD * leg, steps * (ONE_WAY_PATIENCE if one_way_matters(table) else 1)
    )


class Reorder(Method[TourQubo]):
    name = TOUR
    summary = "One order of the stops cools. A move changes the order, or skips a stop."
    origin = EXTENSION
    kinds = (TOUR,)
    starts = ("random", "nearest")
    moves = tuple(MIXES)
    unnamed = ("random", "stretches")
    step_seconds = 4e-8

    def __init__(self, moves: str = "stretches", order: list[int] | None = None) -> None:
        self._moves, self._order = moves, order

    def usual_moves(self, model: TourQubo) -> str | None:
        # Tours on streets keep the moves whose seeds are released.
        return "relink" if model.is_table or len(model.table) > MOST_RELEASED_STOPS else None

    def set_up_for(self, start: str, moves: str | None) -> "Reorder":
        return Reorder(moves or self._moves)

    def starting_from(self, model: TourQubo, given: tuple[Any, ...]) -> "Reorder":
        return Reorder(self._moves, model.numbers_of(given))

    def descent_steps(self, model: TourQubo) -> int:
        one_way = one_way_matters(model.table)
        return (ONE_WAY_DESCENT_STEPS if one_way else DESCENT_STEPS_A_STOP) * len(model.table)

    def cooling(self, model: TourQubo) -> Cooling:
        return usual_cooling(model.table, self._moves)

    def cold_below(self, model: TourQubo) -> float:
        return 3 * COLD * short_leg(model.table)

    def opening_steps(self, model: TourQubo, start: str) -> int:
        # The tangle comes undone within some dozens of steps for each stop.
        return len(model.table) // 8

    def engine(self, model: TourQubo, schedule: Schedule, seed: int, start: str) -> Engine:
        tables = tour_tables(model.table, model.penalty, relinking=self._moves == "relink")
        order = nearest_stop_order(model.table) if start == "nearest" else self._order
        return TourEngine(tables, schedule, seed, self._moves, order)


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
        couplings, bits = model_couplings(model), random_bits(model, seed)
        energy, margin = model.energy(bits), DRIFT * model.offset
        return FlipEngine(couplings, schedule, new_random(seed), bits, energy, margin)
