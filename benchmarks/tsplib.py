"""Measure the tour annealer on TSPLIB's instances, against their published optima.

python -m benchmarks.tsplib FOLDER [NAME ...] [--seeds 3] [--peers]

--peers needs the extra `tour-peers`. The exit status is 1 if a target is missed.
"""

import argparse
import sys
from pathlib import Path
from statistics import fmean

import qubosa
from benchmarks.tours import PEERS, peer_cost
from qubosa.formatting import format_table

_PUBLISHED = """
    ulysses16 6859 gr17 2085 br17 39 bays29 2020 p43 5620 berlin52 7542 ftv70 1950 kroA100 21282
    kro124p 36230 ch150 6528 brg180 1950 d198 15780 a280 2579 lin318 42029 fl417 11861 pcb442 50778
    att532 27686 ali535 202339 rat783 8806 pr1002 259045 d1291 50801 u1817 57201
""".split()  # noqa: SIM905
OPTIMA = dict(zip(_PUBLISHED[::2], map(int, _PUBLISHED[1::2]), strict=True))
# The largest mean gap in per cent, by the most stops.
TARGETS = {500: 0.5, 2000: 1.0}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="*", default=list(OPTIMA))
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--peers", action="store_true")
    args = parser.parse_args()
    peers = [name for name in PEERS if name != "networkx" and args.peers]
    rows = [["", "Stops", "Seconds", "Annealed", "Cold restarts", *peers, "Target"]]
    for name in args.names:
        problem = qubosa.tour_problem(next(args.folder.glob(f"{name}.*tsp")))
        runs = [problem.anneal(seed=seed) for seed in range(args.seeds)]
        table, seconds = problem.model.table, fmean(run.seconds for run in runs)
        costs = [fmean(run.cost for run in runs), problem.cold_rival(runs[0]).cost]
        costs += [peer_cost(peer, table, seconds) for peer in peers]
        gaps = [100 * (cost / OPTIMA[name] - 1) for cost in costs]
        most = min(gap for stops, gap in TARGETS.items() if len(table) <= stops)
        met = gaps[0] <= min([most, *gaps[2:3]])
        cells = (f"{figure:.2f}" for figure in (seconds, *gaps))
        rows.append([name, str(len(table)), *cells, "met" if met else "missed"])
        print(*rows[-1], file=sys.stderr)
    print(f"Gaps in %.\n{format_table(rows)}")
    sys.exit(any(row[-1] == "missed" for row in rows))


if __name__ == "__main__":
    main()
