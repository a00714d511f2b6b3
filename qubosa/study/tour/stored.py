"""A tour's stops, table and reference as JSON, for a saved run."""

import zlib
from base64 import b64decode, b64encode
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from qubosa.arrays import Floats
from qubosa.checks import LARGEST_NUMBER
from qubosa.network.builder import writable
from qubosa.network.model import Network
from qubosa.network.stops import FEWEST_STOPS, Stop, Stops, as_stops
from qubosa.network.streets import NodeId
from qubosa.qubo.tour import TourQubo
from qubosa.study.protocol import stored_node


def tour_document(
    model: TourQubo, reference: list[NodeId] | None, notes: list[str]
) -> dict[str, Any]:
    """Leave out what is not needed, so that a plain tour keeps version 1 of the format."""
    index = model.network.index_of
    document: dict[str, Any] = {"stops": [index(stop.node) for stop in model.listed]}
    if model.listed != as_stops(model.network, model.stops):
        document["rows"] = [(stop.number, stop.name, stop.columns) for stop in model.listed]
    if (table := model.given_table) is not None:
        document["table"] = b64encode(zlib.compress(table.astype("<f8").tobytes(), 1)).decode()
    if reference:
        document["reference"] = list(map(index, reference))
    return document | ({"notes": notes} if notes else {})


def stored_tour(
    network: Network, document: Mapping[str, Any]
) -> tuple[Stops, Floats | None, list[NodeId] | None]:
    node = partial(stored_node, network, "A stop")
    stops = as_stops(network, map(node, document["stops"]))
    if "rows" in document:
        rows = zip(stops, document["rows"], strict=True)
        stops = tuple(_stop(stop.node, *row) for stop, row in rows)
    return (
        Stops.of(stops, list(map(_text, document.get("notes", ())))),
        _table(document["table"], len(stops)) if "table" in document else None,
        list(map(node, document["reference"])) if "reference" in document else None,
    )


def _stop(node: NodeId, number: Any, name: Any, columns: Any) -> Stop:
    pairs = tuple((_text(title), _text(value)) for title, value in columns)
    return Stop(int(number), node, _text(name), pairs)


def _text(value: object) -> str:
    return writable(str(value))


def _table(text: str, count: int) -> Floats:
    try:
        content = zlib.decompressobj().decompress(b64decode(text), 8 * count**2 + 1)
    except zlib.error as error:
        raise ValueError("the table is damaged") from error
    table = np.frombuffer(content, "<f8").reshape(count, count)
    in_range = (table >= 0) & ((table <= LARGEST_NUMBER) | np.isinf(table))
    if count < FEWEST_STOPS or not in_range.all():
        raise ValueError("a leg is out of range")
    return table
