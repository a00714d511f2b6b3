"""Files that a command writes."""

import argparse
import os
from pathlib import Path

from qubosa.errors import SettingError
from qubosa.export.files import unwritable, write_file

__all__ = ["check_destination", "write_file"]
INPUTS = {"stops": "stops themselves", "qubo": "cost itself", "rules": "rules themselves"}


def check_destination(path: Path, args: argparse.Namespace) -> None:
    """Refuse a file that cannot be written, before any time is spent on its content."""
    try:
        if path.is_dir():
            raise SettingError(f"{path} is a folder. Name a file.")
        if not path.parent.is_dir():
            raise SettingError(f"{path} cannot be written: there is no folder {path.parent}.")
    except OSError as error:
        raise unwritable(path, error) from error
    for option, what in INPUTS.items():
        if (name := getattr(args, option, None)) and os.path.realpath(path) == os.path.realpath(
            name
        ):
            raise SettingError(f"{path} holds the {what}. Name another file.")
    inputs = (os.path.realpath(name) for name in (args.area, args.nodes) if name)
    if path.exists() and os.path.realpath(path) in inputs:
        raise SettingError(f"{path} holds the network itself. Name another file.")
