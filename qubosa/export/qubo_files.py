"""Q in the text formats of other solvers. Neither has a field for the offset, so a comment does."""

from collections.abc import Callable, Iterator
from itertools import pairwise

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
    couplers = sparse.triu(model.matrix, k=1)
    diagonal = (
        f"{at} {at} {plain_decimal(value)}\n" for at, value in enumerate(model.matrix.diagonal())
    )
    lines = [
        *(f"c {comment}\n" for comment in _comments(model)),
        f"p qubo 0 {model.size} {model.size} {couplers.count_nonzero()}\n",
    ]
    return "".join([*lines, *diagonal, *_rows(couplers, 0, plain_decimal)])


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
    lines = [
        "%%MatrixMarket matrix coordinate real general",
        *(f"% {comment}" for comment in _comments(model)),
        f"{model.size} {model.size} {model.matrix.count_nonzero()}",
    ]
    return "".join(["\n".join(lines), "\n", *_rows(model.matrix, 1, repr)])


def _require_model(model: object) -> None:
    require_type("The argument", model, Model, "a model from build_qubo(), or a result's .model")


def _rows(matrix: sparse.sparray, first: int, write: Callable[[float], str]) -> Iterator[str]:
    """Yield the entries a row at a time: a list of them all takes ten times the file's size."""
    rows = sparse.csr_array(matrix).sorted_indices()
    for row, (start, end) in enumerate(pairwise(rows.indptr.tolist()), first):
        entries = zip(rows.indices[start:end].tolist(), rows.data[start:end].tolist(), strict=True)
        yield "".join(
            f"{row} {column + first} {write(value)}\n" for column, value in entries if value
        )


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
