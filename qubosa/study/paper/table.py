"""A table in the two forms that it is needed in."""

from typing import NamedTuple


class Table(NamedTuple):
    title: str
    # Numbers at full precision, for CSV files and plots.
    rows: list[dict[str, object]]
    # The same rows as text, under headings for a reader.
    display: list[dict[str, str]]
    note: str
