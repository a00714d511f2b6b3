"""Compare our methods with other annealers and with exact searches, on the same far pairs.

    python -m benchmarks.compare [NETWORK ...] [--directed] [--plot FILE]

R is the time to solution at 99% confidence, over the time of networkx.dijkstra_path.
"""

import argparse
from pathlib import Path

from benchmarks.peers import PEER_NAMES, installed_peers
from benchmarks.solvers import SOLVER_NAMES, Standing, race
from qubosa import Network, QubosaError, load_network
from qubosa.checks import whole_number
from qubosa.formatting import format_seconds

DEFAULT_NETWORKS = ("helsinki-blocks", "helsinki", "gothenburg")
PLOT_SUFFIXES = (".png", ".svg")


def print_table(network: Network, standings: dict[str, Standing]) -> None:
    rule = "one-way streets obeyed" if network.directed else "two-way"
    print(f"\n{network.name}: {network.node_count:,} nodes, {network.edge_count:,} edges, {rule}\n")
    print("| Solver | p (95% interval) | One run | TTS₀.₉₉ | R₀.₉₉ (95% interval) |")
    print("|---|---|--:|--:|--:|")
    for name, (statistics, _, _) in standings.items():
        print(
            f"| {name} | {statistics.describe_success()} "
            f"| {format_seconds(statistics.run_seconds)} "
            f"| {statistics.describe_tts()} | {statistics.describe_ratio()} |",
            flush=True,
        )


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("networks", nargs="*", default=DEFAULT_NETWORKS, help="files or areas")
    parser.add_argument("--directed", action="store_true", help="obey one-way streets")
    parser.add_argument("--mode", help="which OpenStreetMap ways to keep, such as walk")
    parser.add_argument("--pairs", type=int, default=30, help="far pairs on each network")
    parser.add_argument("--runs", type=int, default=1, help="runs on each pair")
    parser.add_argument("--solver", choices=SOLVER_NAMES, action="append", help="default: all")
    parser.add_argument("--plot", type=Path, help="write time against size to this image file")
    args = parser.parse_args(arguments)
    if args.plot and (args.plot.suffix not in PLOT_SUFFIXES or not args.plot.parent.is_dir()):
        parser.error(f"--plot needs a {' or '.join(PLOT_SUFFIXES)} file in a folder that exists.")
    try:
        for name in ("pairs", "runs"):
            whole_number(f"--{name}", getattr(args, name), least=1, most=10**6)
        networks = [
            load_network(source, directed=args.directed, mode=args.mode) for source in args.networks
        ]
    except QubosaError as error:
        parser.error(str(error))
    names = args.solver or SOLVER_NAMES
    for name in PEER_NAMES:
        if name in names and name not in installed_peers():
            print(
                f'{name} is not installed, so it is left out. pip install "qubosa[peers]" adds it.'
            )
    if args.directed:
        print("route and paper cannot obey one-way streets, so they are left out.")
    races = []
    for network in networks:
        standings = race(network, names, args.pairs, args.runs)
        print_table(network, standings)
        races.append((network.node_count, standings))
    if args.plot:
        from benchmarks.plot import time_against_size

        time_against_size(races).savefig(args.plot, dpi=110)


if __name__ == "__main__":
    main()
