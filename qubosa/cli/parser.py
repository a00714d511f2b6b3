"""What the commands need from argparse beyond its defaults."""

import argparse
import re
from typing import NoReturn


class Parser(argparse.ArgumentParser):
    """Reports a mistake in one line, as every other bad input is."""

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"qubosa: {message} (see {self.prog} --help).\n")


def accept_negative_coordinates(parser: argparse.ArgumentParser) -> None:
    """Before Python 3.14, argparse takes a value such as -33.9,18.4 for an option."""
    parser._negative_number_matcher = re.compile(r"-\.?\d")
