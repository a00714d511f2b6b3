"""What the caller asks of a file, and the columns that overrule the readers' guesses."""

from collections.abc import Mapping
from numbers import Integral
from typing import NamedTuple

from qubosa.errors import NetworkError, SettingError
from qubosa.network.readers.records import Records

# Choices that stand in for a column.
MEASURED, ONE_WAY, TWO_WAY = "measured", "one-way", "two-way"

_SYNONYMS = {"cost": "length", "weight": "length", "oneway": "direction"}


class Columns(NamedTuple):
    """A name, or a number counted from 1, for each role. None leaves it to the reader."""

    source: str | None = None
    target: str | None = None
    length: str | None = None
    direction: str | None = None

    def found_in(self, records: Records) -> "Columns":
        """Return the columns as the file spells them."""
        words = {"length": (MEASURED,), "direction": (ONE_WAY, TWO_WAY)}
        found = self._replace(
            **{
                role: records.named(wanted, f"the {role}")
                for role, wanted in self._asdict().items()
                if wanted is not None and wanted not in words.get(role, ())
            }
        )
        if found.source is not None and found.source == found.target:
            raise NetworkError("The source and the target must be different columns.")
        return found


class Request(NamedTuple):
    """`weight` is "length", or the name of an edge attribute."""

    name: str
    weight: str = "length"
    directed: bool = False
    mode: str | None = None
    columns: Columns = Columns()
    layer: str | None = None
    node_text: str | None = None
    # A preview needs only the first rows of a layer or a sheet.
    most_rows: int | None = None


def checked_columns(columns: object) -> Columns:
    """Return the `columns` argument of `load_network`, or raise a SettingError."""
    if columns is None:
        return Columns()
    if not isinstance(columns, Mapping):
        raise SettingError(
            'The columns must be a dictionary such as {"source": "A", "target": "B"}, '
            f"not {type(columns).__name__}."
        )
    chosen = {}
    for written, name in columns.items():
        role = _SYNONYMS.get(written, written)
        if role not in Columns._fields:
            raise SettingError(
                f"A column's role must be one of {', '.join(Columns._fields)}; not {written!r}."
            )
        if isinstance(name, bool) or not isinstance(name, str | Integral | None):
            raise SettingError(f"The {role} column must be a name or a number, not {name!r}.")
        chosen[role] = None if name is None else str(name)
    return Columns(**chosen)
