"""The `qubosa` command."""

import argparse
import io
import os
import sys
from collections.abc import Sequence

from qubosa import __version__
from qubosa.cli import anneal, check, fetch, info, reproduce, serve, solve, sweep, tour
from qubosa.cli.parser import Parser
from qubosa.errors import QubosaError
from qubosa.study.highs import leave_now_if_busy
from qubosa.user_files import describe_failure, failing_line, load_file


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. With none, start the app."""
    whole_process = arguments is None
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    if not arguments or arguments[0].partition("=")[0] in serve.OPTIONS:
        arguments.insert(0, "serve")
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A pipe on Windows has no α or λ.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        _load_files(arguments)
        parsed = _parser().parse_args(arguments)
        return int(parsed.run(parsed))
    except QubosaError as error:
        print(f"qubosa: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        if whole_process:
            leave_now_if_busy(130)
        return 130
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except Exception as error:
        if not failing_line(error):
            raise
        print(f"qubosa: Your own code stopped the run. {describe_failure(error)}", file=sys.stderr)
        return 2


def _load_files(arguments: list[str]) -> None:
    """They come first, since what they register is among the choices of other options."""
    early = Parser(prog="qubosa", add_help=False, allow_abbrev=False)
    early.add_argument("--load", action="append", default=[])
    for name in early.parse_known_args(arguments)[0].load:
        try:
            load_file(name)
        except QubosaError as error:
            if arguments[0] != "serve":
                raise
            print(f"qubosa: {error} The app starts without it.", file=sys.stderr)


def _parser() -> argparse.ArgumentParser:
    parser = Parser(
        prog="qubosa",
        description="Simulated annealing on a shortest-path QUBO. With no command, starts the app.",
    )
    parser.add_argument("--version", action="version", version=f"qubosa {__version__}")
    subparsers = parser.add_subparsers(title="commands", required=True, metavar="COMMAND")
    for command in (serve, info, fetch, solve, tour, sweep, reproduce, anneal, check):
        command.add_parser(subparsers)
    about = "run a Python file first, which registers methods, formulations or problems"
    for each in subparsers.choices.values():
        each.add_argument("--load", action="append", metavar="FILE", help=about)
    return parser
