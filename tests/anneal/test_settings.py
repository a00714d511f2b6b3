import math

import numpy as np
import pytest

from qubosa import solve
from qubosa.anneal.schedule import Cooling, Schedule, fill_schedule
from qubosa.errors import SettingError
from tests.qubo.graphs import network_of, small_graph

TWO_WAY = network_of(small_graph(0, 6, 4))
ONE_WAY = network_of(small_graph(0, 6, 4, directed=True))
USUAL = Cooling(t0=100, t_min=1, steps=1000)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        *(({"alpha": bad}, "α .* between 0 and 1") for bad in (0, 1, 1.5, -0.1, math.nan, "0.9")),
        *(({"t0": bad}, "T0 must be") for bad in (-1, math.nan, math.inf, 10**400)),
        *(({"penalty": bad}, "λ must be") for bad in (0, -1, math.nan)),
        *(({"max_steps": bad}, "step limit") for bad in (0, 2.5, 10**13, True)),
        *(({"seed": bad}, "seed") for bad in (-1, 2**63, None, "1")),
        ({"t_min": -1}, "T_min"),
        ({"t0": 1, "t_min": 1}, "must be below T0"),
        ({"method": "dijkstra"}, "one of route, multiplier, flip, paper"),
        ({"start": "best"}, "one of route, bits"),
        ({"method": "route", "start": "bits"}, "Use the flip or paper or block method"),
        ({"method": "block", "moves": "leaps"}, "one of detours, blocks, streets"),
        ({"method": "flip", "moves": "blocks"}, "does not offer .* Use the block method"),
        ({"method": "route", "formulation": "flow"}, "Use multiplier or flip"),
        ({"method": "multiplier", "formulation": "degree"}, "Use route or flip or paper"),
    ],
)
def test_a_bad_setting_is_named(settings, message):
    with pytest.raises(SettingError, match=message):
        solve(TWO_WAY, 0, 5, **settings)


@pytest.mark.parametrize("method", ["route", "paper"])
def test_a_method_that_cannot_obey_one_way_streets_names_one_that_can(method):
    with pytest.raises(SettingError, match="Use the multiplier method"):
        solve(ONE_WAY, 0, 5, method)


def test_the_default_method_is_one_that_can_do_the_job():
    assert solve(TWO_WAY, 0, 5).method == "route"
    assert solve(ONE_WAY, 0, 5).method == "multiplier"
    assert solve(TWO_WAY, 0, 5, formulation="flow").method == "multiplier"


def test_numpy_numbers_and_whole_floats_are_taken():
    result = solve(TWO_WAY, 0, 5, seed=np.int64(2**63 - 1), t0=np.float32(2), max_steps=1e3)
    assert (result.seed, result.t0, result.max_steps) == (2**63 - 1, 2, 1000)


@pytest.mark.parametrize("max_steps", [10, 10**6])
@pytest.mark.parametrize(("t0", "alpha", "t_min"), [(100, 0.9, 1), (8, 0.3, 7), (1, 0.999, 0.01)])
def test_a_schedule_ends_where_algorithm_1s_loop_does(t0, alpha, t_min, max_steps):
    temperature, steps = t0, 0
    while temperature > t_min and steps < max_steps:
        temperature, steps = alpha * temperature, steps + 1
    schedule = Schedule(t0, alpha, t_min, max_steps)
    assert (schedule.steps, schedule.final_temperature) == (steps, pytest.approx(temperature))


@pytest.mark.parametrize("max_steps", [None, 50])
@pytest.mark.parametrize("t_min", [None, 0.001, 500])
def test_an_automatic_alpha_reaches_t_min_at_the_step_limit(t_min, max_steps):
    schedule = fill_schedule(USUAL, None, None, t_min, max_steps)
    assert schedule.steps == (max_steps or USUAL.steps)
    assert schedule.final_temperature == pytest.approx(t_min or USUAL.t_min)
