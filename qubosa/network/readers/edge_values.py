"""An edge's cost, travel time and labels, from whichever attributes hold them."""

import ast
from collections.abc import Sequence
from typing import Any, NamedTuple

from qubosa.checks import LARGEST_NUMBER
from qubosa.errors import NetworkError
from qubosa.network.builder import checked_cost
from qubosa.network.readers import columns
from qubosa.network.readers.columns import plain, quantity_columns
from qubosa.network.readers.numerals import quoted
from qubosa.network.readers.records import Records

# Bounds the search for a cost among columns with unknown names.
_MOST_COLUMNS_TRIED = 50


class CostColumn(NamedTuple):
    """The attribute to use as the cost. `unit` is None where the builder should decide."""

    name: str
    scale: float
    unit: str | None


class EdgeValues(NamedTuple):
    """One list a field of `Segment`, and the unit of the lengths."""

    lengths: Sequence[float | None]
    travel_times: Sequence[float | None]
    names: list[str]
    highways: list[str]
    speed_limits: list[str]
    unit: str | None


def cost_column(
    edges: Records, weight: str, notes: list[str], *, placed: bool
) -> CostColumn | None:
    """Choose the attribute named `weight`, or for "length" the one that is most like a length."""
    if weight != "length":
        name = weight if weight in edges.names else edges.find([plain(weight)])
        if name is None:
            raise NetworkError(f"No edge has an attribute named {weight!r} to use as its cost.")
        return CostColumn(name, 1.0, "")
    known = length_columns(edges) + [
        CostColumn(name, size or 1.0, "m" if size else "")
        for name, size in quantity_columns(edges.names, columns.COST)
    ]
    if known:
        if others := {column.name for column in known} - {known[0].name}:
            notes.append(f"Costs come from {known[0].name!r}, not from {_listed(sorted(others))}.")
        return known[0]

    unknown = _other_numbers(edges)
    if unknown and placed:
        notes.append(
            f"Lengths were measured from the coordinates. To use {_listed(unknown)} instead, "
            "rename it to length."
        )
    elif len(unknown) > 1:
        raise NetworkError(
            f"The cost of an edge could be {_listed(unknown)}. Rename one of them to length."
        )
    elif unknown:
        notes.append(f"Costs come from {quoted(unknown[0])}, the only number that edges have.")
        return CostColumn(unknown[0], 1.0, "")
    return None


def length_columns(edges: Records) -> list[CostColumn]:
    """Return the attributes whose names say that they are lengths, best first."""
    return [
        CostColumn(name, size or 1.0, "m" if size else None)
        for name, size in quantity_columns(edges.names, columns.LENGTH)
    ]


def edge_values(edges: Records, cost: CostColumn | None, notes: list[str]) -> EdgeValues:
    """Read every edge's values. Without a `cost`, lengths are left to be measured."""
    lengths = _costs(edges, cost.name, cost.scale) if cost else [None] * edges.count
    in_metres = cost is not None and cost.unit != ""
    return EdgeValues(
        lengths=lengths,
        travel_times=_travel_times(edges, lengths if in_metres else None, notes),
        # osmnx merges names through a set, whose order changes from process to process.
        names=[" / ".join(sorted(_parts(value))) for value in edges.values(columns.STREET_NAMES)],
        highways=[";".join(_parts(value)) for value in edges.values(columns.HIGHWAYS)],
        speed_limits=[";".join(sorted(_parts(value))) for value in edges.values(["maxspeed"])],
        unit=cost.unit if cost else None,
    )


def _costs(edges: Records, name: str, scale: float) -> list[float | None]:
    costs = edges.numbers(name)
    for row, cost in enumerate(costs):
        if cost is not None and not 0 <= cost <= LARGEST_NUMBER:
            checked_cost(cost, f"The edge {edges.place(row).removeprefix('of the edge ')}")
    return [cost and cost * scale for cost in costs]


def _travel_times(
    edges: Records, metres: Sequence[float | None] | None, notes: list[str]
) -> Sequence[float | None]:
    """Faulty times must not stop a load by length, so they are set aside with a note."""
    times = quantity_columns(edges.names, columns.TIME)
    speeds = [entry for entry in quantity_columns(edges.names, columns.SPEED) if entry[1]]
    try:
        if times:
            name, size = times[0]
            seconds = _costs(edges, name, size or 1.0)
            if None in seconds:
                raise NetworkError(f"{edges.describe(name, seconds.index(None))} is missing.")
            if size is None and plain(name) != "traveltime":
                notes.append(f"Travel times come from {name!r}, taken as seconds.")
            return seconds
        if speeds and metres:
            name, size = speeds[0]
            pairs = zip(metres, _costs(edges, name, size or 1.0), strict=True)
            return [length and length / speed if speed else None for length, speed in pairs]
    except NetworkError as error:
        notes.append(f"The input's own {name!r} is not used for travel times. {error}")
    return [None] * edges.count


def _other_numbers(edges: Records) -> list[str]:
    """Return the attributes with no known meaning that hold a number for every edge."""
    taken = {*columns.NEVER_A_COST, *columns.ONE_WAY, *columns.TWO_WAY, *columns.STREET_NAMES}
    taken |= {"from", "to", "maxspeed", "lanes"}
    taken |= {plain(name) for name, _ in quantity_columns(edges.names, columns.SPEED)}
    found = []
    for name in edges.names[:_MOST_COLUMNS_TRIED]:
        if plain(name) in taken or isinstance(edges.column(name)[0], bool):
            continue
        try:
            if None not in edges.numbers(name):
                found.append(name)
        except NetworkError:
            continue
    return found


def _listed(names: Sequence[str]) -> str:
    return " or ".join(map(quoted, names[:5]))


def _parts(value: Any) -> list[str]:
    """Return the values of a tag that osmnx may have merged into a list, or a list's text."""
    if isinstance(value, str):
        if not (value.startswith(("['", '["')) and len(value) < 2000):
            return [] if value == "nan" else [value.strip()]
        try:
            value = ast.literal_eval(value)
        except (SyntaxError, ValueError, TypeError, MemoryError, RecursionError):
            return [value]
    parts = value if isinstance(value, list | tuple | set) else [value]
    return [str(part) for part in parts if part is not None and str(part) not in ("nan", "<NA>")]
