"""Tables on the terminal, and files on disk."""

import argparse
import os
from collections.abc import Sequence
from pathlib import Path

from qubosa.errors import SettingError


def format_table(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(f"  {'  '.join(map(str.ljust, row, widths))}".rstrip() for row in rows)


def check_destination(path: Path, args: argparse.Namespace) -> None:
    """Refuse a file that cannot be written, before any time is spent on its content."""
    try:
        if path.is_dir():
            raise SettingError(f"{path} is a folder. Name a file.")
        if not path.parent.is_dir():
            raise SettingError(f"{path} cannot be written: there is no folder {path.parent}.")
    except OSError as error:
        raise _unwritable(path, error) from error
    inputs = (os.path.realpath(name) for name in (args.area, args.nodes) if name)
    if path.exists() and os.path.realpath(path) in inputs:
        raise SettingError(f"{path} holds the network itself. Name another file.")


def write_file(path: Path, content: str | bytes) -> None:
    try:
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    except OSError as error:
        raise _unwritable(path, error) from error


def _unwritable(path: Path, error: OSError) -> SettingError:
    return SettingError(f"{path} cannot be written: {error.strerror or error}.")
