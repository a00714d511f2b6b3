"""Measure every speed and quality target, and say whether it is met.

    python -m benchmarks.targets [GROUP ...] [--data FOLDER] [--large FILE]

The exit status is 1 if a target is missed. Only `threads` needs an idle machine: the other groups
count processor time.
"""

import argparse
import os
import sys
import time
import tracemalloc
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from pathlib import Path
from statistics import fmean, median

import numpy as np
from scipy import sparse

from benchmarks.loading import street_grid
from benchmarks.matrix import matrix_rows
from benchmarks.peers import Sampler, installed_peers
from benchmarks.rows import CAMPO_GRANDE, CENTRO, CROPPED, NO_DATA, TOWNS, WIDER, Inputs, Row
from benchmarks.solvers import FLIP_ON_CYCLE, PEER_SWEEPS, race, timed
from qubosa import (
    Network,
    QubosaError,
    build_qubo,
    crop,
    load_network,
    solve,
    synthetic_network,
)
from qubosa.formatting import format_number, format_seconds
from qubosa.network.builder import Segment, StreetsBuilder
from qubosa.network.snapping import distances_from
from qubosa.network.streets import Streets
from qubosa.study.pairs import far_pairs
from qubosa.study.route.problem import RouteProblem

CROP_SIZES = (50, 100, 200, 300, 400, 500, 600, 600)
CROP_TRIES = 100
PAIRS = 100
PEER_PAIRS, PEER_READS = 30, 100
GRID_NODES = 100_000


def route_rows(inputs: Inputs) -> Iterator[Row]:
    for network in (load_network("helsinki"), *inputs.networks(*TOWNS)):
        ran = race(network, ["route"], PAIRS, runs=2)["route"].statistics
        ratio = ran.run_seconds / ran.dijkstra_seconds
        yield Row(
            f"`route`, {_title(network)}",
            "p ≥ 0.95 within 40× Dijkstra",
            f"p = {ran.describe_success()} at {ratio:.0f}×",
            ran.success.value >= 0.95 and ratio <= 40,
        )
    for network in inputs.networks(WIDER):
        ran, _, slowest = race(network, ["route"], PAIRS, runs=1)["route"]
        yield Row(
            f"`route`, {_title(network)}",
            "p ≥ 0.90 within 1 s",
            f"p = {ran.describe_success()} in {format_seconds(ran.run_seconds)}, "
            f"at most {format_seconds(slowest)}",
            ran.success.value >= 0.9 and slowest <= 1,
        )
    if not inputs.data:
        yield Row("`route`, other maps", "as above", NO_DATA, None)


def crop_rows(inputs: Inputs) -> Iterator[Row]:
    """Stand in for towns that `route` was not tuned on."""
    target = "p ≥ 0.95 within 40× Dijkstra, on each"
    sources: list[tuple[str | Path, str | None]] = [("gothenburg", None)]
    sources += [(inputs.data / file, mode) for file, mode in CROPPED] if inputs.data else []
    for source, mode in (*sources, *((file, "walk") for file in inputs.large)):
        network = load_network(source, mode=mode)
        towns = list(_crops(network))
        ran = [race(town, ["route"], PAIRS, runs=1)["route"].statistics for town in towns]
        shares = [one.success.value for one in ran]
        ratio = max(one.run_seconds / one.dijkstra_seconds for one in ran)
        sizes = [town.node_count for town in towns]
        yield Row(
            f"`route`, {len(towns)} crops of {network.name} ({min(sizes)} to {max(sizes)} nodes)",
            target,
            f"p = {fmean(shares):.3f}, at least {min(shares):.2f}; at most {ratio:.0f}×",
            min(shares) >= 0.95 and ratio <= 40,
        )
    if not inputs.data:
        yield Row("`route`, crops of other maps", target, NO_DATA, None)


def _crops(network: Network, seed: int = 0) -> Iterator[Network]:
    """Cut circles around random nodes. One that falls into pieces is drawn again."""
    random = np.random.default_rng(seed)
    for size in CROP_SIZES:
        for longitude, latitude in random.choice(network.positions, CROP_TRIES):
            radius = np.sort(distances_from(network, latitude, longitude))[:size][-1]
            town = crop(network, latitude, longitude, radius)
            if town.node_count >= 0.8 * min(size, network.node_count):
                yield town
                break


def multiplier_rows(inputs: Inputs) -> Iterator[Row]:
    cities = inputs.networks(CENTRO, WIDER, CAMPO_GRANDE)
    for network in (*cities, load_network("gothenburg"), *map(load_network, inputs.large)):
        two_way, one_way = (
            race(network.variant(directed=directed), ["multiplier"], PAIRS, 3)["multiplier"]
            for directed in (False, True)
        )
        runs, ratio = two_way.statistics.runs, two_way.statistics.ratio().value
        both_ways = (two_way, one_way)
        yield Row(
            f"`multiplier`, {_title(network)}",
            "all optimal and proven" + ("; two-way R₀.₉₉ ≤ 1.0" if network in cities else ""),
            "; ".join(
                f"{rule} {proofs} of {runs}, R = {ran.ratio().value:.2f}"
                for rule, (ran, proofs, _) in zip(("two-way", "one-way"), both_ways, strict=True)
            ),
            two_way.proofs == one_way.proofs == runs and (ratio <= 1 or network not in cities),
        )
    if not inputs.data:
        yield Row("`multiplier`, 417 to 7,587 nodes", "R₀.₉₉ ≤ 1.0", NO_DATA, None)
    if not inputs.large:
        yield Row("`multiplier`, 25,000 nodes", "all optimal and proven", "needs --large", None)


def cycle_rows(inputs: Inputs) -> Iterator[Row]:
    """The crops stand in for towns that nothing was tuned on."""
    groups = {_title(town): [town] for town in (load_network("helsinki"), *inputs.networks(*TOWNS))}
    sources: list[tuple[str | Path, str | None]] = [("gothenburg", None)]
    sources += [(inputs.data / file, mode) for file, mode in CROPPED] if inputs.data else []
    for source, mode in sources:
        network = load_network(source, mode=mode)
        towns = list(_crops(network, seed=1))
        groups[f"{len(towns)} crops of {network.name}"] = towns
    for title, towns in groups.items():
        pairs = PAIRS if len(towns) == 1 else PEER_PAIRS
        ran = [race(town, [FLIP_ON_CYCLE], pairs, 1)[FLIP_ON_CYCLE].statistics for town in towns]
        shares = [one.success.value for one in ran]
        ratio = max(one.run_seconds / one.dijkstra_seconds for one in ran)
        yield Row(
            f"`flip` on cycle, {title}",
            "p ≥ 0.9 within 60× Dijkstra",
            f"p = {_mean_and_least(shares)}; {ratio:.0f}×",
            min(shares) >= 0.9 and ratio <= 60,
        )
        what, target = f"dwave-samplers on cycle, {title}", "shortest for 90% of pairs"
        if peer := installed_peers().get("dwave-samplers"):
            shares = [_share_solved(town, peer) for town in towns]
            yield Row(what, target, _mean_and_least(shares), min(shares) >= 0.9)
        else:
            yield Row(what, target, "dwave-samplers is not installed", None)
    if not inputs.data:
        yield Row("The cycle formulation, other maps", "as above", NO_DATA, None)


def _share_solved(network: Network, peer: Sampler) -> float:
    solved = 0
    for seed, ends in enumerate(islice(far_pairs(network), PEER_PAIRS)):
        model = build_qubo(network, *ends, formulation="cycle")
        lowest = model.decode(peer(model.to_bqm(), PEER_SWEEPS, PEER_READS, seed).first.sample)
        solved += RouteProblem(network, *ends).gap(lowest.cost) == 0
    return solved / PEER_PAIRS


def _mean_and_least(shares: list[float]) -> str:
    return f"{fmean(shares):.2f}" + (f", at least {min(shares):.2f}" if len(shares) > 1 else "")


def thread_rows(_: Inputs) -> Iterator[Row]:
    for method, area in (("route", "helsinki"), ("multiplier", "gothenburg")):
        network = load_network(area)
        laps = [[_threaded_runs(network, method, count) for count in (1, 2)] for _ in range(5)]
        speed_up = min(one[0] for one, _ in laps) / min(two[0] for _, two in laps)
        same = all(one[1] == two[1] for one, two in laps)
        yield Row(
            f"{PAIRS} runs of `{method}` on two threads, {_title(network)}",
            "1.7× one thread, same results",
            f"{speed_up:.2f}×, {'same' if same else 'different'} results",
            speed_up >= 1.7 and same,
        )


def _threaded_runs(network: Network, method: str, threads: int) -> tuple[float, list[bytes]]:
    """Return the time on the wall clock, and the states."""
    pairs = list(islice(far_pairs(network), PAIRS))

    def state(seed: int) -> bytes:
        return solve(network, *pairs[seed], method, seed).state.tobytes()

    with ThreadPoolExecutor(threads) as executor:
        began = time.perf_counter()
        states = list(executor.map(state, range(len(pairs))))
        return time.perf_counter() - began, states


def building_rows(_: Inputs) -> Iterator[Row]:
    small, large = _grid_streets(GRID_NODES // 10), _grid_streets(GRID_NODES)
    for formulation in ("degree", "flow"):
        laps = [
            [timed(_build, Network(streets), formulation)[1] for streets in (small, large)]
            for _ in range(15)
        ]
        small_seconds, seconds = map(median, zip(*laps, strict=True))
        network = Network(large)
        tracemalloc.start()
        _build(network, formulation)
        megabytes = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        growth = seconds / small_seconds
        yield Row(
            f"Building Q ({formulation}), a grid of {GRID_NODES:,} nodes",
            "under 1 s and 300 MB; at most 12× the time of a tenth",
            f"{format_seconds(seconds)}, {format_number(megabytes, 2)} MB; {growth:.1f}×",
            seconds < 1 and megabytes < 300 and growth <= 12,
        )
    graphs = {
        "a grid": small,
        "a random graph of degree 4": synthetic_network(GRID_NODES // 10, 4).streets,
        "Gothenburg": load_network("gothenburg").streets,
    }
    for title, streets in graphs.items():
        seconds = median(timed(_build, Network(streets), "cycle")[1] for _ in range(3))
        what = f"Building Q (cycle), {title}, {len(streets.node_ids):,} nodes"
        yield Row(what, "under 2 s", format_seconds(seconds), seconds < 2)


def _grid_streets(nodes: int) -> Streets:
    builder = StreetsBuilder("a grid")
    for tail, head in street_grid(nodes).edges:
        builder.add_segment(Segment(tail, head, 100.0 + tail % 7))
    return builder.build(geographic=False)


def _build(network: Network, formulation: str) -> sparse.csr_array:
    ends = network.node_ids[0], network.node_ids[-1]
    return build_qubo(network, *ends, formulation=formulation).matrix


def _title(network: Network) -> str:
    return f"{network.name} ({network.node_count:,} nodes)"


GROUPS: dict[str, Callable[[Inputs], Iterator[Row]]] = {
    "route": route_rows,
    "crops": crop_rows,
    "multiplier": multiplier_rows,
    "matrix": matrix_rows,
    "cycle": cycle_rows,
    "building": building_rows,
    "threads": thread_rows,
}
VERDICTS = {True: "met", False: "**missed**", None: "not measured"}


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("groups", nargs="*", help=f"any of {', '.join(GROUPS)}; default: all")
    parser.add_argument(
        "--data",
        type=Path,
        default=os.environ.get("QUBOSA_TEST_DATA"),
        help="the folder of reference data; default: QUBOSA_TEST_DATA",
    )
    parser.add_argument(
        "--large", type=Path, action="append", default=[], help="a network of 25,000 nodes or so"
    )
    args = parser.parse_args(arguments)
    if unknown := [group for group in args.groups if group not in GROUPS]:
        parser.error(f"There is no group {unknown[0]}. The groups are {', '.join(GROUPS)}.")
    print("| What | Target | Measured | |\n|---|---|---|---|")
    missed = False
    try:
        for group in args.groups or GROUPS:
            for what, target, measured, met in GROUPS[group](Inputs(args.data, args.large)):
                print(f"| {what} | {target} | {measured} | {VERDICTS[met]} |", flush=True)
                missed |= met is False
    except (QubosaError, OSError) as error:
        parser.error(str(error))
    sys.exit(missed)


if __name__ == "__main__":
    main()
