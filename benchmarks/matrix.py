"""The targets of `anneal_matrix`, and a table of its cuts beside dwave-samplers' in equal time.

python -m benchmarks.matrix GRAPH [GRAPH ...]
"""

import argparse
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from statistics import fmean, median
from typing import Any

import numpy as np
from scipy import sparse

from benchmarks.instances import BEST_KNOWN_CUTS, KNOWN_MINIMA
from benchmarks.peers import PEER_NAMES, Sampler, installed_peers
from benchmarks.rows import CENTRO, NO_DATA, Inputs, Row
from benchmarks.solvers import timed
from qubosa import (
    QubosaError,
    anneal_matrix,
    build_qubo,
    load_network,
)
from qubosa.formatting import format_seconds
from qubosa.qubo.formulations import FORMULATIONS
from qubosa.qubo.matrix_files import read_matrix_file
from qubosa.qubo.penalty import paper_penalty
from qubosa.study.pairs import far_pairs
from qubosa.study.route.problem import RouteProblem

SWEEPS, READS, LAPS = 1000, 64, 3
SWEEP_COUNTS = (300, 1000, 10_000)
CUT_SWEEPS, CUT_SEEDS = 10_000, 10
MATRIX_TARGET = "10× dwave-samplers, mean energy no higher"


def matrix_rows(inputs: Inputs) -> Iterator[Row]:
    for name, minimum in KNOWN_MINIMA.items():
        what, target = f"`anneal_matrix`, {name}", f"reaches {minimum:,}"
        if not inputs.data:
            yield Row(what, target, NO_DATA, None)
            continue
        matrix = read_matrix_file(inputs.data / "qubo" / f"{name}.sparse").matrix
        hits = int((anneal_matrix(matrix, SWEEPS, READS).energies == minimum).sum())
        yield Row(what, target, f"in {hits} of {READS} reads", hits > 0)
        yield from _against_peers(what, matrix)
    for name in BEST_KNOWN_CUTS:
        if inputs.data:
            cut = read_matrix_file(inputs.data / "qubo" / f"{name}.txt").matrix
            yield _against_dwave(name, [-cut])
        else:
            yield Row(f"`anneal_matrix`, {name}", MATRIX_TARGET, NO_DATA, None)
    for network in (load_network("helsinki"), *inputs.networks(CENTRO)):
        problem = RouteProblem(network, *next(far_pairs(network)))
        penalties = (0.6 * problem.optimum, 3 * problem.optimum, paper_penalty(network))
        for name, kind in FORMULATIONS.items():
            matrices = [
                build_qubo(
                    network, problem.source, problem.target, penalty, formulation=name
                ).matrix
                for penalty in (penalties if kind.has_penalty else [None])
            ]
            yield _against_dwave(f"{name} on {network.name}", matrices)


def _against_dwave(title: str, matrices: list[sparse.csr_array]) -> Row:
    """Run each matrix at each number of sweeps."""
    what = f"`anneal_matrix`, {title}"
    if not (peer := installed_peers().get("dwave-samplers")):
        return Row(what, MATRIX_TARGET, "dwave-samplers is not installed", None)
    speeds: dict[int, list[float]] = {sweeps: [] for sweeps in SWEEP_COUNTS}
    losses = []
    for matrix, sweeps in product(matrices, SWEEP_COUNTS):
        anneal_matrix(matrix, 100, READS)
        laps = [timed(anneal_matrix, matrix, sweeps, READS) for _ in range(LAPS)]
        theirs, seconds = timed(peer, _as_dimod(matrix), sweeps, READS, 0)
        speeds[sweeps].append(seconds / median(seconds for _, seconds in laps))
        ours, other = laps[0][0].energies, theirs.record.energy
        if (excess := ours.mean() - other.mean()) > 1e-9 * abs(matrix).max():
            losses.append(excess / (np.sqrt((ours.var() + other.var()) / READS) or 1e-9))
    cases = len(matrices) * len(SWEEP_COUNTS)
    worst = f" (the worst by {max(losses):.1f} standard errors)" if losses else ""
    slowest = [min(ratios) for ratios in speeds.values()]
    return Row(
        what,
        MATRIX_TARGET,
        f"{', '.join(f'{ratio:.0f}×' for ratio in slowest)}; "
        f"no higher in {cases - len(losses)} of {cases}{worst}",
        min(slowest) >= 10 and not losses,
    )


def _against_peers(what: str, matrix: sparse.csr_array) -> Iterator[Row]:
    peers = installed_peers()
    for name in PEER_NAMES:
        target = f"2× {name}, mean energy no higher"
        if name not in peers:
            yield Row(what, target, f"{name} is not installed", None)
            continue
        model = _as_dimod(matrix)
        anneal_matrix(matrix, 100, READS)
        peers[name](model, 2, 1, 0)
        ratios, ours, theirs = [], [], []
        for seed in range(LAPS):
            samples, seconds = timed(anneal_matrix, matrix, SWEEPS, READS, seed)
            other, other_seconds = timed(peers[name], model, SWEEPS, READS, seed)
            ratios.append(other_seconds / seconds)
            ours += samples.energies.tolist()
            theirs += model.energies(other).tolist()
        yield Row(
            what,
            target,
            f"{median(ratios):.1f}×; {fmean(ours):,.1f} against {fmean(theirs):,.1f}",
            median(ratios) >= 2 and fmean(ours) <= fmean(theirs),
        )


def _as_dimod(matrix: sparse.csr_array) -> Any:
    import dimod

    pairs = sparse.triu(matrix + matrix.T, k=1, format="coo")
    return dimod.BQM.from_numpy_vectors(
        matrix.diagonal(), (*pairs.coords, pairs.data), 0, dimod.BINARY
    )


def cut_row(path: Path, peer: Sampler) -> list[str]:
    """dwave-samplers gets our time in two ways, and the one with the larger mean cut counts."""
    graph = read_matrix_file(path, "maxcut")
    model = _as_dimod(-graph.matrix)
    anneal_matrix(graph, 100, READS)
    laps = [timed(anneal_matrix, graph, CUT_SWEEPS, READS, seed) for seed in range(CUT_SEEDS)]
    seconds = fmean(lap for _, lap in laps)
    sweeps_in_time = CUT_SWEEPS * 2 * seconds / timed(peer, model, CUT_SWEEPS, 2, 0)[1]
    tries = []
    for reads in (1, 8):
        sweeps = max(1, round(sweeps_in_time / reads))
        runs = [timed(peer, model, sweeps, reads, seed) for seed in range(CUT_SEEDS)]
        tries.append(([-found.first.energy for found, _ in runs], fmean(lap for _, lap in runs)))
    ours = [found.best_energy for found, _ in laps], seconds
    cells = [path.stem, f"{len(graph.labels):,}"]
    cells.append(f"{BEST_KNOWN_CUTS[path.stem]:,}" if path.stem in BEST_KNOWN_CUTS else "–")
    for cuts, spent in (ours, max(tries, key=lambda one: fmean(one[0]))):
        cells.append(f"{fmean(cuts):,.1f} ({max(cuts):,g}) in {format_seconds(spent)}")
    return cells


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("graphs", nargs="+", type=Path, help="max-cut files, such as the Gset's")
    args = parser.parse_args(arguments)
    if not (peer := installed_peers().get("dwave-samplers")):
        parser.error("dwave-samplers is not installed.")
    print("| Graph | Nodes | Best known cut | Ours: mean (best) | dwave-samplers: mean (best) |")
    print("|---|--:|--:|--:|--:|")
    try:
        for path in args.graphs:
            print(f"| {' | '.join(cut_row(path, peer))} |", flush=True)
    except QubosaError as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()
