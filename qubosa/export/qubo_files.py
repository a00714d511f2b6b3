"""Q in the text formats of other solvers. Neither has a field for the offset, so a comment does."""

from collections.abc import Iterator

from scipy import sparse

from qubosa.checks import require_type
from qubosa.export.text import one_line, plain_decimal
from qubosa.qubo.model import Model

# Matrix Market allows 1,024 characters a line, and an escaped character takes up to ten.
LONGEST_COMMENT = 100


def to_qbsolv(model: Model) -> str:
    """Write Q in qbsolv's `.qubo` format.

    Parameters
    ----------
    model
        A model from `build_qubo`.

    Returns
    -------
    str
        Every diagonal entry and then the others, numbered from 0. A comment holds the offset.

    Examples
    --------
    >>> net = qubosa.synthetic_network(8, 3)
    >>> "p qubo 0 20 20" in qubosa.to_qbsolv(qubosa.build_qubo(net, 1, 8))
    True
    """
    _require_model(model)
    couplers = list(_entries(sparse.triu(model.matrix, k=1)))
    diagonal = [(index, index, value) for index, value in enumerate(model.matrix.diagonal())]
    lines = [
        *(f"c {comment}" for comment in _comments(model)),
        f"p qubo 0 {model.size} {len(diagonal)} {len(couplers)}",
        *(f"{row} {column} {plain_decimal(value)}" for row, column, value in diagonal + couplers),
    ]
    return "\n".join(lines) + "\n"


def to_matrix_market(model: Model) -> str:
    """Write Q in Matrix Market's `.mtx` format.

    Parameters
    ----------
    model
        A model from `build_qubo`.

    Returns
    -------
    str
        The upper triangle, numbered from 1. A comment holds the offset.

    Examples
    --------
    >>> net = qubosa.synthetic_network(8, 3)
    >>> qubosa.to_matrix_market(qubosa.build_qubo(net, 1, 8))[:14]
    '%%MatrixMarket'
    """
    _require_model(model)
    entries = list(_entries(model.matrix))
    lines = [
        "%%MatrixMarket matrix coordinate real general",
        *(f"% {comment}" for comment in _comments(model)),
        f"{model.size} {model.size} {len(entries)}",
        *(f"{row + 1} {column + 1} {value!r}" for row, column, value in entries),
    ]
    return "\n".join(lines) + "\n"


def _require_model(model: object) -> None:
    require_type("The argument", model, Model, "a model from build_qubo(), or a result's .model")


def _entries(matrix: sparse.sparray) -> Iterator[tuple[int, int, float]]:
    """Yield the entries that are not zero, row by row."""
    entries = sparse.csr_array(matrix).sorted_indices().tocoo()
    triples = zip(entries.row.tolist(), entries.col.tolist(), entries.data.tolist(), strict=True)
    return (triple for triple in triples if triple[2])


def _comments(model: Model) -> list[str]:
    network, (kind, asked) = model.network, model.facts()
    facts = {
        "offset": repr(model.offset),
        "penalty": repr(model.penalty) if model.penalty else "",
        "formulation": model.formulation,
        "area": network.name,
        **asked,
        "unit": model.unit,
        "credit": network.streets.credit.replace("©", "(c)"),
    }
    lines = [f"A {kind} QUBO from qubosa. Energy = x'Qx + offset."]
    lines += [f"{name} {one_line(fact)}" for name, fact in facts.items() if fact != ""]
    return [line[:LONGEST_COMMENT].encode("ascii", "backslashreplace").decode() for line in lines]
