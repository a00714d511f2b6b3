"""`qubosa`, or `qubosa serve`: start the app from any folder."""

import argparse
from pathlib import Path
from typing import Any

OPTIONS = ("--port", "--address", "--no-browser", "--load")


def add_parser(subparsers: "argparse._SubParsersAction[Any]") -> None:
    about = "start the app (the default)"
    parser = subparsers.add_parser("serve", help=about, description=about)
    parser.add_argument("--port", type=int, help="default: 8501, or the next free one")
    parser.add_argument("--address", help="default: localhost; 0.0.0.0 serves a whole room")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser tab")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from streamlit.web import cli

    flags = {
        "--server.port": arguments.port,
        "--server.address": arguments.address,
        "--server.headless": arguments.no_browser or None,
    }
    options = [f"{flag}={value}" for flag, value in flags.items() if value is not None]
    cli.main(["run", str(_app_script()), *options], prog_name="streamlit")
    return 0


def _app_script() -> Path:
    """A wheel carries the app inside the package; a source tree has it beside the package."""
    package = Path(__file__).parent.parent
    installed = package / "_app" / "app.py"
    return installed if installed.exists() else package.parent / "app.py"
