"""Tables as CSV that is safe to open in a spreadsheet."""

import csv
import io
from collections.abc import Mapping, Sequence
from numbers import Real

from qubosa.anneal.result import AnyResult
from qubosa.anneal.trace import Recording, history_rows
from qubosa.export.saved_run import as_recording
from qubosa.network.builder import writable

# Spreadsheets in East Asian locales also take the full-width forms of the four signs.
_FORMULA_SIGNS = tuple("=+-@\uff1d\uff0b\uff0d\uff20")


def rows_to_csv(rows: Sequence[Mapping[str, object]]) -> str:
    """Return every column that any row has. NaN and None are blank, and infinity is `inf`."""
    columns = list(dict.fromkeys(column for row in rows for column in row))
    text = io.StringIO()
    if columns:
        writer = csv.writer(text)
        writer.writerow(map(_cell, columns))
        writer.writerows([_cell(row.get(column)) for column in columns] for row in rows)
    return text.getvalue()


def trace_to_csv(recording: AnyResult | Recording) -> str:
    """Write the history of a run as a table.

    Parameters
    ----------
    recording
        A result from `solve`, or what `open_run` returns.

    Returns
    -------
    str
        CSV, with one row for each frame.

    Examples
    --------
    >>> net = qubosa.load_network("helsinki-blocks")
    >>> result = qubosa.solve(net, 1380411608, 25345665)
    >>> qubosa.trace_to_csv(result)[:23]
    'step,temperature,energy'
    """
    rows, released = history_rows(as_recording(recording).frames), {"accepted": "acceptance_rate"}
    return rows_to_csv([{released.get(name, name): row[name] for name in row} for row in rows])


def _cell(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, Real):
        text = str(value)
        return "" if text == "nan" else text
    text = writable(str(value))
    # A spreadsheet skips blanks and control characters before it looks for a formula.
    first = next((sign for sign in text if sign.isprintable() and not sign.isspace()), "")
    return f"'{text}" if first in _FORMULA_SIGNS else text
