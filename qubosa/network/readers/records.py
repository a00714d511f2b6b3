"""Named attributes of nodes or edges, whichever format held them."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from qubosa.network.readers.columns import plain
from qubosa.network.readers.numerals import read_numbers


@dataclass(frozen=True)
class Records:
    """A table that is read a column at a time."""

    count: int
    names: Sequence[str]
    column: Callable[[str], Sequence[Any]]
    # Says where a row is, to follow "The length ...": "on line 5", or "of node 7".
    place: Callable[[int], str]
    semicolons: bool = False

    def find(self, spellings: Iterable[str]) -> str | None:
        """Return the name of the first of these columns that is present."""
        return next((self._names[key] for key in spellings if key in self._names), None)

    def find_pair(self, pairs: Iterable[tuple[str, str]]) -> tuple[str, str] | None:
        for first, second in pairs:
            if first in self._names and second in self._names:
                return self._names[first], self._names[second]
        return None

    def values(self, spellings: Iterable[str]) -> Sequence[Any]:
        """Return the first of these columns that is present, or a column of None."""
        name = self.find(spellings)
        return [None] * self.count if name is None else self.column(name)

    def numbers(self, name: str) -> list[float | None]:
        return read_numbers(
            self.column(name), lambda row: self.describe(name, row), semicolons=self.semicolons
        )

    def describe(self, name: str, row: int) -> str:
        return f"The {name[:40]} {self.place(row)}"

    @cached_property
    def _names(self) -> dict[str, str]:
        # Where `Name` and `name` are both present, the plainer one wins.
        ordered = sorted(self.names, key=lambda name: name != plain(name))
        return {plain(name): name for name in reversed(ordered)}


def records_of(rows: Sequence[Mapping[Any, Any]], place: Callable[[int], str]) -> Records:
    """Return the records of rows that each map names to values."""
    names = [name for name in {name: None for row in rows for name in row} if isinstance(name, str)]
    return Records(len(rows), names, lambda name: [row.get(name) for row in rows], place)
