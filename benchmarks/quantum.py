"""Embed both formulations on a chip, and sample them as the Quantum page does.

python -m benchmarks.quantum [NETWORK ...] [--chip Zephyr] [--deadline SECONDS]
"""

import argparse
from statistics import fmean

from qubosa import QubosaError, build_qubo, load_network
from qubosa.checks import whole_number
from qubosa.formatting import format_number, format_seconds
from qubosa.study.pairs import far_pairs
from qubosa.study.quantum.chips import CHIPS, has_quantum_extra, load_chip
from qubosa.study.quantum.embedding import Search
from qubosa.study.quantum.noise import ANNEALERS, NoiseStudy
from qubosa.study.quantum.program import make_program, precision_needed
from qubosa.study.route.problem import RouteProblem
from qubosa.study.sampler_comparison import INSTALL

NOISES = (0.0, 0.01, 0.1)
CHAIN_STRENGTHS = (0.1, 0.3, 1.0, 2.0)
TRIAL_READS = 20
# No search embeds a city centre so soon. It must then end within the second time.
SHORT_DEADLINE, LATEST_END = 0.5, 5.0
COLUMNS = (
    "Area",
    "Formulation",
    "Bits",
    "Qubits",
    "Longest chain",
    "Search",
    "Precision",
    "Chain strength",
    "Broken chains",
    *(f"Shortest at {100 * noise:g}% noise" for noise in NOISES),
)


def measure(problem: RouteProblem, formulation: str, args: argparse.Namespace) -> list[str]:
    model = build_qubo(problem.network, problem.source, problem.target, formulation=formulation)
    chip = load_chip(args.chip)
    embedding = Search(model, chip, args.deadline).wait()
    start = [problem.network.name, formulation, f"{model.size:,}"]
    costs = [
        format_seconds(embedding.seconds),
        f"{format_number(100 * precision_needed(model, chip), 2)}%",
    ]
    if (owners := embedding.owners) is None:
        return [*start, f"none: {embedding.failure}", "–", *costs, *["–"] * (2 + len(NOISES))]

    def study(strength: float, seed: int) -> NoiseStudy:
        return NoiseStudy(problem, model, make_program(model, chip, owners, strength), seed)

    def mean_energy(strength: float) -> float:
        trial = study(strength, seed=1)
        for _ in range(TRIAL_READS):
            trial.add_read(ANNEALERS[0], 0.0)
        return fmean(read.energy for read in trial.reads[ANNEALERS[0], 0.0])

    strength = min(CHAIN_STRENGTHS, key=mean_energy)
    final, counts = study(strength, seed=0), []
    for noise in NOISES:
        for annealer in ANNEALERS * args.reads:
            final.add_read(annealer, noise)
        hits = (sum(read.gap == 0 for read in final.reads[name, noise]) for name in ANNEALERS)
        counts.append(", ".join(map(str, hits)))
    lengths = embedding.chain_lengths
    broken = fmean(read.broken_chains.mean() for read in final.reads[ANNEALERS[0], 0.0])
    chains = [f"{strength:g}", f"{format_number(100 * broken, 2)}%"]
    sizes = [f"{lengths.sum():,}", str(lengths.max())]
    return [*start, *sizes, *costs, *(chains if lengths.max() > 1 else ["–", "–"]), *counts]


def time_the_deadline(chip_name: str) -> str:
    network = load_network("helsinki")
    search = Search(
        build_qubo(network, *next(far_pairs(network))), load_chip(chip_name), SHORT_DEADLINE
    )
    seconds = search.wait().seconds
    return (
        f"A search with a deadline of {SHORT_DEADLINE:g} s ended after {format_seconds(seconds)}, "
        f"which {'meets' if seconds < LATEST_END else 'misses'} the target of {LATEST_END:g} s."
    )


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("networks", nargs="*", default=("helsinki-blocks", "helsinki"))
    parser.add_argument("--chip", choices=CHIPS, default=CHIPS[0])
    parser.add_argument("--deadline", type=int, default=60, help="seconds for each embedding")
    parser.add_argument("--reads", type=int, default=50, help="for each annealer and noise")
    args = parser.parse_args(arguments)
    if not has_quantum_extra():
        parser.error(f"Ocean's packages are missing. {INSTALL} adds them.")
    try:
        whole_number("--reads", args.reads, least=1, most=10**6)
        whole_number("--deadline", args.deadline, least=1, most=10**6)
        print(f"| {' | '.join(COLUMNS)} |\n{'|---' * len(COLUMNS)}|")
        for network in map(load_network, args.networks):
            problem = RouteProblem(network, *next(far_pairs(network)))
            for formulation in ("degree", "cycle"):
                print(f"| {' | '.join(measure(problem, formulation, args))} |", flush=True)
        print(f"\n{time_the_deadline(args.chip)}")
    except QubosaError as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()
