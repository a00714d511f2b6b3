"""Lines of numbers, parsed a block at a time: NumPy is fast, and a fault keeps its line."""

from collections.abc import Iterator
from itertools import chain, islice, pairwise
from itertools import count as counter
from reprlib import repr as brief
from typing import NamedTuple

import numpy as np

from qubosa.arrays import Floats
from qubosa.checks import LARGEST_NUMBER
from qubosa.errors import SettingError
from qubosa.qubo.matrix_files.entries import MAX_ENTRIES

BLOCK = 2**18
# A spreadsheet's errors, which must not pass for comments.
_FAILED_CELLS = ("#DIV/0!", "#N/A", "#NAME?", "#NUM!", "#REF!", "#VALUE!")


class Rows(NamedTuple):
    values: Floats
    # Each row's line in the file.
    lines: np.ndarray


def blocks_of(text: str, comment_marks: str = "#%") -> Iterator[dict[int, str]]:
    """Yield the lines that are neither blank nor comments, by their numbers."""
    # Excel may name the separator in a line of its own.
    start, first = (len("sep=,\n"), 2) if text.startswith("sep=") else (0, 1)
    while start < len(text):
        end = text.rfind("\n", start, start + BLOCK) if start + BLOCK < len(text) else len(text)
        if end < 0:
            raise SettingError(f"Line {first:,} is longer than the limit of {BLOCK:,} characters.")
        lines = text[start:end].replace("−", "-").replace('"', "").split("\n")
        # An empty string is in any other, so blank lines go too.
        kept = {
            number: line.rstrip(",;")
            for number, line in enumerate(lines, first)
            if line.lstrip().lstrip(" \t,;")[:1] not in comment_marks
            or line.startswith(_FAILED_CELLS)
        }
        if kept:
            yield kept
        start, first = end + 1, first + len(lines)


def opening_lines(text: str, count: int, comment_marks: str = "#%") -> dict[int, str]:
    blocks = blocks_of(text[: 8 * BLOCK], comment_marks)
    return dict(islice(chain.from_iterable(block.items() for block in blocks), count))


class Table:
    """The layout of a text that may come from a spreadsheet, as its first lines show it."""

    def __init__(self, text: str) -> None:
        if not (lines := opening_lines(text, 6)):
            raise SettingError("It has no numbers near its start.")
        self.text, self.first_line = text, min(lines)
        # A first line of one number shows no separator.
        first = next((line for line in [*lines.values()][:2] if not is_number(line)), "")
        self.separator = (
            ";" if ";" in first else "," if "," in first and "\t" not in first else None
        )
        self.has_decimal_commas = (
            self.separator != ","
            and "." not in text
            and "," in text
            and any("," in line for block in blocks_of(text) for line in block.values())
        )
        rows = [self.cells(line) for line in lines.values()]
        has_names = len(rows) > 1 and _are_names(*rows[:2])
        self.names = rows.pop(0) if has_names else []
        self.names_line, self.opening = self.first_line * has_names, rows
        self.has_row_names = has_names and (
            len(rows[0]) > len(self.names) or not self.names[0] or not is_number(rows[0][0])
        )
        self.is_numbered = rows[0] == list(map(str, range(len(rows[0]))))
        filled = [sum(map(bool, row[self.has_row_names :])) for row in rows]
        changes = {after - before for before, after in pairwise(filled)}
        # Which half holds the figures, if the other is left empty.
        self.half = "upper" * (changes == {-1}) or "lower" * (changes == {1} and filled[0] == 1)

    def with_zeros(self, blocks: Iterator[dict[int, str]], size: int) -> Iterator[dict[int, str]]:
        zero, rows = f"0{self.separator or ' '}", counter()

        def whole(line: str, row: int) -> str:
            if self.half == "upper":
                return zero * row + line.lstrip(" \t,;")
            return line + zero[::-1] * (size - 1 - row)

        for block in blocks:
            yield {n: whole(t, next(rows)) if n > self.names_line else t for n, t in block.items()}

    def cells(self, line: str) -> list[str]:
        return [cell.strip() for cell in self._plain(line).split(self.separator)]

    def blocks(self) -> Iterator[dict[int, str]]:
        for block in blocks_of(self.text):
            yield (
                {n: self._plain(t) for n, t in block.items()} if self.has_decimal_commas else block
            )

    def _plain(self, line: str) -> str:
        return line.replace(",", ".") if self.has_decimal_commas else line


def _are_names(first: list[str], second: list[str]) -> bool:
    if is_number(first[0]):
        # Names are one cell short if the rows have names too. Two numbers may be a header's counts.
        return len(second) == len(first) + 1 and (len(first) > 2 or first[0] == "0")
    return first[1:2] == second[:1] or not any(map(is_number, first))


def read_rows(
    blocks: Iterator[dict[int, str]], width: int, after: int = 0, separator: str | None = None
) -> Rows:
    """Parse the lines that come `after` that line. Each must hold `width` numbers."""
    tables, numbers, count = [np.empty((0, width))], [np.empty(0, np.int32)], 0
    for block in blocks:
        if min(block) <= after and not (block := {n: t for n, t in block.items() if n > after}):
            continue
        count += len(block) * (width if width > 3 else 1)
        if count > MAX_ENTRIES:
            raise SettingError(f"It has more than {MAX_ENTRIES:,} entries, which is the limit.")
        try:
            table = np.loadtxt(list(block.values()), delimiter=separator, comments=None, ndmin=2)
        except ValueError:
            table = np.empty((0, 0))
        if table.shape != (len(block), width) or not (np.abs(table) <= LARGEST_NUMBER).all():
            raise _fault(block, width, separator)
        tables.append(table)
        numbers.append(np.fromiter(block, np.int32))
    return Rows(np.concatenate(tables), np.concatenate(numbers))


def is_number(word: str) -> bool:
    try:
        return abs(float(word)) <= LARGEST_NUMBER and word.strip().isascii() and "_" not in word
    except ValueError:
        return False


def _fault(block: dict[int, str], width: int, separator: str | None) -> SettingError:
    for number, line in block.items():
        if len(words := line.split(separator)) != width:
            return SettingError(
                f"Line {number:,} should hold {width:,} numbers, not {len(words):,}."
            )
        if wrong := [word for word in words if not is_number(word)]:
            return SettingError(
                f"Line {number:,} has {brief(wrong[0])} where a number such as -1234.5 belongs, "
                f"within ±{LARGEST_NUMBER:g}."
            )
    return SettingError(f"The lines from {min(block):,} on are not rows of numbers.")
