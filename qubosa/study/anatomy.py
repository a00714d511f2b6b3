"""The paper's QUBO taken apart: its terms, the origin of each entry, and all of its states."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from qubosa.arrays import Bits, Floats, Ints
from qubosa.errors import SettingError
from qubosa.formatting import format_number
from qubosa.network.builder import Segment, StreetsBuilder
from qubosa.network.model import Network
from qubosa.qubo.degree import degree_constraints
from qubosa.qubo.model import Qubo
from qubosa.study.problem import Problem

MOST_ENUMERATED_BITS = 16


class Term(NamedTuple):
    name: str
    equation: str
    # The formula with this state's numbers in it.
    working: str
    energy: float
    # The node whose constraint this is, if any.
    node: int | None = None


class Landscape(NamedTuple):
    """Every state, a row each. Its energy is `costs + λ × violations`, for any λ."""

    states: Bits
    costs: Floats
    violations: Ints


def five_node_problem() -> Problem:
    """Return a graph with three close routes, small enough to list all 2,048 states."""
    builder = StreetsBuilder("Five nodes")
    places = {"s": (0.0, 1.0), "a": (1.3, 2.0), "b": (1.9, 0.0), "c": (2.9, 2.0), "t": (4.0, 1.0)}
    for node, place in places.items():
        builder.add_node(node, place)
    for ends, cost in {"sa": 3, "sb": 6, "ab": 2, "ac": 5, "bt": 3, "ct": 2}.items():
        builder.add_segment(Segment(ends[0], ends[1], cost))
    return Problem(Network(builder.build(geographic=False)), "s", "t")


def with_short_names(problem: Problem) -> Problem:
    """Call the ends s and t and number the rest, unless the ids already fit on a drawing."""
    network = problem.network
    if all(len(str(node)) <= 3 for node in network.node_ids):
        return problem
    ends = {problem.source: "s", problem.target: "t"}
    names = tuple(ends.get(node, str(number)) for number, node in enumerate(network.node_ids, 1))
    return Problem(
        Network(replace(network.streets, node_ids=names), weight=network.weight), "s", "t"
    )


def terms(model: Qubo, bits: Bits) -> list[Term]:
    """Return Eq. 6 term by term. Each end has half of the offset, so they add up to the energy."""
    network, penalty = model.network, model.penalty
    size = network.node_count
    ends = np.concatenate([network.tails, network.heads])
    degrees = np.bincount(ends, np.tile(bits[size:], 2), size).astype(int).tolist()
    chosen = model.variable_costs[(bits == 1) & (model.variable_costs > 0)]
    found = [
        Term(
            "Cost of what is on",
            "7",
            " + ".join(map(format_number, chosen)) or "0",
            float(chosen.sum()),
        )
    ]
    for node, role, equation in (
        (model.source_index, "Source", "9–10"),
        (model.target_index, "Target", "11–12"),
    ):
        on, degree = int(bits[node]), degrees[node]
        working = f"λ(1 − {on} + ({on} − {degree})²)"
        energy = penalty * (1 - on + (on - degree) ** 2)
        found.append(Term(f"{role} {network.node_ids[node]}", equation, working, energy, node))
    for node in range(size):
        if node not in (model.source_index, model.target_index):
            on, degree = int(bits[node]), degrees[node]
            energy = penalty * (2 * on - degree) ** 2
            found.append(
                Term(
                    f"Node {network.node_ids[node]}",
                    "13–15",
                    f"λ(2·{on} − {degree})²",
                    energy,
                    node,
                )
            )
    return found


def entry_origin(model: Qubo, row: int, column: int) -> str:
    """Name the terms that put a non-zero entry into the upper triangle of Q."""
    network = model.network
    size = network.node_count
    equations = {model.source_index: "Eq. 10", model.target_index: "Eq. 12"}
    if row == column >= size:
        return "its cost (Eq. 7), and λ from the square at each of its two nodes"
    if row == column:
        return "4λ from (2x)² in Eq. 15" + (
            ", and its cost (Eq. 7)" if model.variable_costs[row] else ""
        )
    if row < size:
        factor = "−2λ" if row in equations else "−4λ"
        return f"{factor}: the node's cross term with its edge, in {equations.get(row, 'Eq. 15')}"
    first, second = (
        {int(network.tails[edge - size]), int(network.heads[edge - size])} for edge in (row, column)
    )
    (shared,) = first & second
    return f"2λ: both meet at node {network.node_ids[shared]}, in {equations.get(shared, 'Eq. 15')}"


def landscape(model: Qubo) -> Landscape:
    """List every state of a tiny QUBO in the paper's formulation."""
    if model.size > MOST_ENUMERATED_BITS:
        raise SettingError(
            f"This QUBO has {model.size:,} variables, so 2^{model.size:,} states: too many to list."
        )
    states = (np.arange(2**model.size)[:, None] >> np.arange(model.size) & 1).astype(np.int8)
    ends = [model.source_index, model.target_index]
    squares = ((degree_constraints(model.network, ends) @ states.T) ** 2).sum(axis=0)
    violations = (squares + 2 - states[:, ends].sum(axis=1)).astype(np.int32)
    return Landscape(states, states @ model.variable_costs, violations)
