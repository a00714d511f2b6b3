"""`qubosa anneal`: single flips on a QUBO file of the user's own."""

import argparse
import json
from typing import Any

from qubosa.formatting import format_number, format_table

MOST_VARIABLES_SHOWN = 200


def add_parser(subparsers: "argparse._SubParsersAction[Any]") -> None:
    about = "minimise any QUBO, given as a qbsolv .qubo or Matrix Market .mtx file"
    parser = subparsers.add_parser("anneal", help=about, description=about)
    parser.add_argument("file", metavar="FILE", help="the matrix Q")
    add = parser.add_argument
    add("--sweeps", type=int, default=1000, help="flips offered to each bit (default: 1000)")
    add("--reads", type=int, default=10, help="independent runs (default: 10)")
    add("--seed", type=int, default=0, help="the same seed gives the same states (default: 0)")
    add("--t0", type=float, help="the first temperature (default: fitted to Q)")
    add("--t-min", type=float, help="the last temperature above 0 (default: fitted to Q)")
    add("--json", action="store_true", help="print one JSON object, with the whole lowest state")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from qubosa.anneal.matrix import anneal_matrix
    from qubosa.qubo.matrix_files import read_matrix_file

    file = read_matrix_file(args.file)
    samples = anneal_matrix(
        file.matrix, args.sweeps, args.reads, args.seed, t0=args.t0, t_min=args.t_min
    )
    report = {
        "variables": len(samples.labels),
        "energy": float(samples.energies.min()),
        "offset": file.offset,
        "state": list(samples.best.values()),
        "energies": samples.energies.tolist(),
        "sweeps": args.sweeps,
        "reads": args.reads,
        "seed": args.seed,
        "t0": samples.t0,
        "t_min": samples.t_min,
        "stages": [stage._asdict() for stage in samples.stages],
        "notes": list(file.notes),
    }
    print(json.dumps(report) if args.json else _as_text(report))
    return 0


def _as_text(report: dict[str, Any]) -> str:
    lowest, energies = report["energy"], report["energies"]
    hits = sum(energy - lowest <= 1e-12 * abs(lowest) for energy in energies)
    on = [str(variable) for variable, bit in enumerate(report["state"]) if bit]
    if len(on) > MOST_VARIABLES_SHOWN:
        on = [f"{len(on):,} of them; --json gives the whole state"]
    stages = [
        f"{one['sweeps']:,} sweeps from {format_number(one['t0'])}" for one in report["stages"]
    ]
    rows = [
        ("Variables", f"{report['variables']:,}"),
        ("Lowest x·Q·x", f"{lowest:.12g}, in {hits:,} of {len(energies):,} reads"),
        ("Mean of the reads", f"{sum(energies) / len(energies):.12g}"),
        ("Each read", f"{', then '.join(stages)}, cooling to {format_number(report['t_min'])}"),
        ("Bits on, counted from 0", " ".join(on) or "none"),
    ]
    if report["offset"] is not None:
        rows.insert(2, ("With the file's offset", f"{lowest + report['offset']:.12g}"))
    return "\n".join([format_table(rows), *report["notes"]])
