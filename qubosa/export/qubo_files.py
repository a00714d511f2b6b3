"""Q in the text formats of other solvers. Neither has a field for the offset, so a comment does."""

from collections.abc import Iterator

from scipy import sparse

from qubosa.export.text import one_line, plain_decimal
from qubosa.qubo.model import Qubo

# Matrix Market allows 1,024 characters a line, and an escaped character takes up to ten.
LONGEST_COMMENT = 100


def to_qbsolv(model: Qubo) -> str:
    """Return a `.qubo` file: every diagonal entry, then the couplers, numbered from 0."""
    couplers = list(_entries(sparse.triu(model.matrix, k=1)))
    diagonal = [(index, index, value) for index, value in enumerate(model.matrix.diagonal())]
    lines = [
        *(f"c {comment}" for comment in _comments(model)),
        f"p qubo 0 {model.size} {len(diagonal)} {len(couplers)}",
        *(f"{row} {column} {plain_decimal(value)}" for row, column, value in diagonal + couplers),
    ]
    return "\n".join(lines) + "\n"


def to_matrix_market(model: Qubo) -> str:
    """Return a `.mtx` file of the upper triangular Q, numbered from 1."""
    entries = list(_entries(model.matrix))
    lines = [
        "%%MatrixMarket matrix coordinate real general",
        *(f"% {comment}" for comment in _comments(model)),
        f"{model.size} {model.size} {len(entries)}",
        *(f"{row + 1} {column + 1} {value!r}" for row, column, value in entries),
    ]
    return "\n".join(lines) + "\n"


def _entries(matrix: sparse.sparray) -> Iterator[tuple[int, int, float]]:
    """Yield the entries that are not zero, row by row."""
    entries = sparse.csr_array(matrix).sorted_indices().tocoo()
    triples = zip(entries.row.tolist(), entries.col.tolist(), entries.data.tolist(), strict=True)
    return (triple for triple in triples if triple[2])


def _comments(model: Qubo) -> list[str]:
    network = model.network
    facts = {
        "offset": repr(model.offset),
        "penalty": repr(model.penalty) if model.variables.has_penalty else "",
        "formulation": model.formulation,
        "area": network.name,
        "source": model.source,
        "target": model.target,
        "unit": network.unit,
        "credit": network.streets.credit.replace("©", "(c)"),
    }
    lines = ["A shortest-path QUBO from qubosa. Energy = x'Qx + offset."]
    lines += [f"{name} {one_line(fact)}" for name, fact in facts.items() if fact != ""]
    return [line[:LONGEST_COMMENT].encode("ascii", "backslashreplace").decode() for line in lines]
