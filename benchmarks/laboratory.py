"""Measure what a student experiments with: own QUBOs, schedules, moves and own methods.

python -m benchmarks.laboratory [GROUP ...] [--areas helsinki town.graphml]

The exit status is 1 if a figure misses its target.
"""

import argparse
import math
import sys
from collections.abc import Callable, Iterator
from typing import Any

import numba

import qubosa
from benchmarks.rows import Row
from qubosa.anneal.methods.tour.chain import MIXES
from qubosa.examples.cameras import cameras
from qubosa.examples.two_teams import two_teams
from qubosa.formatting import format_table

MOST_GAP, MOST_OVERHEAD, PYTHON_STEP_SECONDS, MOST_NUMBA_RATIO = 0.015, 1.2, 10e-6, 3
SCHEDULES: dict[str, dict[str, Any]] = {
    "linear": {"schedule": "linear"},
    "logarithmic": {"schedule": "logarithmic"},
    "reheats": {"reheats": 3},
    "steps per temperature": {"steps_per_temperature": 100},
}


def examples(areas: list[qubosa.Network]) -> Iterator[Row]:
    for network in areas:
        for make in (cameras, two_teams):
            problem = make(network)
            list(problem.exact_rounds(120))
            hot, cold = problem.compare({"": {}, "cold": {"restarts": "auto"}}).table().mean_gap
            what = f"{problem.title}{'' if problem.reference.proven else ', to a bound'}"
            yield Row(what, f"{MOST_GAP:.1%}", f"{hot:.2%}, cold {cold:.1%}", hot <= MOST_GAP)


def schedules(areas: list[qubosa.Network]) -> Iterator[Row]:
    """A hotter run accepts more moves, which takes time. So the function is the default curve."""
    network = areas[0]
    ends = qubosa.random_stops(network, 3)[:2]
    cases = [(qubosa.route_problem(network, *ends), name) for name in ("block", "route", "flip")]
    for problem, method in [*cases, (_tour(network), "tour"), (cameras(network), "flip")]:
        usual = problem.anneal(method=method)
        t0, fall = usual.t0, usual.t_min / usual.t0
        same = {"the default as a function": {"schedule": lambda done, a=t0, b=fall: a * b**done}}
        for name, values in (same | SCHEDULES).items():
            ratio = _ratio(problem, {"method": method, **values}, {"method": method})
            what = f"{problem.kind}, {method}: {name}"
            yield Row(what, f"{MOST_OVERHEAD}×", f"{ratio:.2f}×", ratio <= MOST_OVERHEAD)


def moves(areas: list[qubosa.Network]) -> Iterator[Row]:
    for network in (areas[0], areas[0].variant(directed=True)):
        problem = _tour(network)
        list(problem.exact_rounds(120))
        entries = {name: {"moves": name} for name in MIXES}
        for row in problem.compare(entries, steps=200_000, runs=60).table().itertuples():
            gaps = f"{row.mean_gap:.2%} ({row.gap_low:.2%} to {row.gap_high:.2%})"
            yield Row(f"{'one' if network.directed else 'two'}-way: {row.name}", "", gaps, None)


def own_methods(areas: list[qubosa.Network]) -> Iterator[Row]:
    problem = cameras(areas[0])
    for name, step in (("python", staticmethod(_metropolis)), ("numba", numba.njit(_metropolis))):
        members = {"name": name, "summary": "", "step": step}
        qubosa.register_method(type(name, (qubosa.Method,), members)())
    ours = problem.anneal()
    same: dict[str, Any] = {"t0": ours.t0, "t_min": ours.t_min, "max_steps": ours.steps}
    seconds = problem.anneal(method="python", **same).seconds / ours.steps
    target = f"{1e6 * PYTHON_STEP_SECONDS:.0f} µs"
    yield Row("A step in Python", target, f"{1e6 * seconds:.1f} µs", seconds < PYTHON_STEP_SECONDS)
    ratio = _ratio(problem, {"method": "numba", **same}, {})
    target = f"{MOST_NUMBA_RATIO}×"
    yield Row("With numba, against ours", target, f"{ratio:.1f}×", ratio < MOST_NUMBA_RATIO)


def _metropolis(state: qubosa.State, temperature: float, random: Any) -> None:
    bit = int(random.random() * state.size)
    change = state.change(bit)
    if change <= 0 or random.random() < math.exp(-change / temperature):
        state.flip(bit)


def _tour(network: qubosa.Network) -> qubosa.Problem:
    return qubosa.tour_problem(network, qubosa.random_stops(network, 100, 1000))


def _ratio(problem: qubosa.Problem, values: dict[str, Any], usual: dict[str, Any]) -> float:
    """Take turns, and compare the quickest of each."""
    times = [[problem.anneal(**one).seconds for one in (values, usual)] for _ in range(7)]
    first, second = map(min, zip(*times, strict=True))
    return float(first / second)


GROUPS: dict[str, Callable[[list[qubosa.Network]], Iterator[Row]]] = {
    group.__name__: group for group in (examples, schedules, moves, own_methods)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", metavar="GROUP", help=", ".join(GROUPS))
    parser.add_argument("--areas", nargs="+", default=["helsinki"])
    args = parser.parse_args()
    areas = list(map(qubosa.load_network, args.areas))
    rows = [row for name in args.groups or GROUPS for row in GROUPS[name](areas)]
    outcomes = {None: "", True: "met", False: "missed"}
    print(format_table([[*row[:3], outcomes[row.met]] for row in rows]))
    sys.exit(any(outcomes[row.met] == "missed" for row in rows))


if __name__ == "__main__":
    main()
