"""`qubosa check`: run a class's tries again, and compare their scores."""

import argparse
import csv
import io
import math
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from qubosa.checks import one_of
from qubosa.errors import QubosaError, SettingError
from qubosa.export.text import one_line
from qubosa.network.loading import load_network
from qubosa.network.readers.parsing.content import read_stored
from qubosa.network.readers.parsing.decoding import decode
from qubosa.progress import follow
from qubosa.study.challenge.results import NEEDED, SCORE, score_again
from qubosa.study.protocol import BRIEF_SECONDS, KINDS, Problem

# In per cent. The CSV keeps six decimals.
TOLERANCE = 1e-4


def add_parser(subparsers: "argparse._SubParsersAction[Any]") -> None:
    about = "run the tries in a challenge's CSV again, and compare their scores"
    parser = subparsers.add_parser("check", help=about, description=about)
    parser.add_argument("file", type=Path, metavar="FILE", help="from the board, or from a student")
    parser.add_argument("--area", metavar="FILE", help="the round's streets, if they were uploaded")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from qubosa.ui.links import names_an_upload, problem_from_link  # Streamlit is slow to import

    rows, faults = _read(args.file), list[str]()
    streets = load_network(args.area) if args.area else None

    @cache
    def problem_of(link: str, kind: str) -> Problem:
        if names_an_upload(link) and not streets:
            raise SettingError(
                "Its area was uploaded. Download “Streets” from the board, and add --area."
            )
        return problem_from_link(link, one_of("Its kind", kind, KINDS), streets)

    def work() -> Iterator[float]:
        for done, (line, row) in enumerate(rows.items()):
            yield done / len(rows)
            try:
                fault = _fault(problem_of(row["problem"], row["kind"]), row)
            except (QubosaError, ValueError) as error:
                raise SettingError(f"Line {line:,} cannot be run. {error!s:.300}") from None
            if fault:
                faults.append(one_line(f"Line {line:,}, {row.get('player', '')[:60]}: {fault}"))

    follow(work(), "Checking")
    print(*faults, f"{len(rows) - len(faults):,} of {len(rows):,} scores are right.", sep="\n")
    return int(bool(faults))


def _fault(problem: Problem, row: dict[str, str]) -> str:
    list(problem.exact_rounds(BRIEF_SECONDS))
    _, best, proven, _ = problem.reference
    # A bound is fair, but a reference that is worse than the best answer would flatter a try.
    if proven and problem.gap(float(row["reference"])):
        return f"its reference is {row['reference']}, but the best answer costs {best:.10g}."
    if math.isclose(score := score_again(problem, row), float(row[SCORE]), abs_tol=TOLERANCE):
        return ""
    return f"it says {row[SCORE]}%, but its runs give {score:.6f}%."


def _read(path: Path) -> dict[int, dict[str, str]]:
    try:
        text = decode(read_stored(path), [])
        semicolons = ";" in text.partition("\n")[0]
        reader = csv.DictReader(io.StringIO(text), restval="", delimiter=";" if semicolons else ",")
        rows = dict((reader.line_num, row) for row in reader if any(row.values()))  # noqa: C402
    except (QubosaError, csv.Error) as error:
        raise SettingError(f"{path.name} cannot be read. {error}") from None
    if missing := [name for name in NEEDED if name not in (reader.fieldnames or ())]:
        raise SettingError(f"{path.name} is no CSV of a challenge: it has no column {missing[0]}.")
    # A spreadsheet that parts its columns by semicolons writes decimal commas.
    for row in rows.values() if semicolons else ():
        row.update({name: row[name].replace(",", ".") for name in NEEDED if name != "problem"})
    return rows
