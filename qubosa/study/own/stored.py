"""An own QUBO as JSON, for a saved run. It holds numbers and text, and never code."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from qubosa.checks import LARGEST_NUMBER, whole_number
from qubosa.network.model import Network
from qubosa.qubo.own.formulas import MOST_BITS, Formula, Formulas, formula_of
from qubosa.qubo.own.places import NOWHERE, Places


def formulas_document(formulas: Formulas) -> dict[str, Any]:
    places = formulas.places
    return {
        "labels": list(map(_written, formulas.labels)),
        "cost": _formula_document(formulas.cost),
        "rules": _formula_document(formulas.rules),
        "maximise": formulas.sign < 0,
        "spins": formulas.spins,
        "nodes": places.nodes.tolist(),
        "edges": places.edges.tolist(),
        "notes": formulas.notes,
    }


def stored_formulas(network: Network, document: Mapping[str, Any]) -> Formulas:
    labels = list(map(_read, document["labels"]))
    size = whole_number("The number of bits", len(labels), least=1, most=MOST_BITS)
    nodes, edges = (np.array(document[name], np.int32) for name in ("nodes", "edges"))
    for numbers, count in ((nodes, network.node_count), (edges, network.edge_count)):
        if numbers.shape != (size,) or not ((numbers >= NOWHERE) & (numbers < count)).all():
            raise ValueError("a bit has no place")
    return Formulas(
        _stored_formula(document["cost"], size),
        _stored_formula(document["rules"], size),
        labels,
        Places(network, nodes, edges),
        -1 if document["maximise"] else 1,
        bool(document["spins"]),
        tuple(map(str, document["notes"])),
    )


def _formula_document(formula: Formula) -> dict[str, Any]:
    entries = formula.matrix.tocoo()
    parts = {"rows": entries.row, "columns": entries.col, "values": entries.data}
    return {name: part.tolist() for name, part in parts.items()} | {"offset": formula.offset}


def _stored_formula(entry: Mapping[str, Any], size: int) -> Formula:
    values, offset = np.array(entry["values"], np.float64), float(entry["offset"])
    if not (np.abs(np.append(values, offset)) <= 2 * LARGEST_NUMBER).all():
        raise ValueError("an entry is out of range")
    rows, columns = (np.array(entry[name], np.int64) for name in ("rows", "columns"))
    return formula_of(rows, columns, values, size, offset)


def _written(label: Any) -> Any:
    if isinstance(label, tuple | frozenset):
        parts = list(map(_written, label))
        return parts if isinstance(label, tuple) else {"set": parts}
    label = label.item() if isinstance(label, np.generic) else label
    return label if isinstance(label, int | float | str | None) else str(label)


def _read(label: Any) -> Hashable:
    if isinstance(label, dict):
        return frozenset(map(_read, label["set"]))
    return tuple(map(_read, label)) if isinstance(label, list) else label
