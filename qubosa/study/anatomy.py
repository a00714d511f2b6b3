"""The paper's QUBO taken apart: the origin of each entry, and all of its states."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from qubosa.arrays import Bits, Floats, Ints
from qubosa.errors import SettingError
from qubosa.network.builder import Segment, StreetsBuilder
from qubosa.network.model import Network
from qubosa.qubo.degree import degree_constraints
from qubosa.qubo.model import Qubo
from qubosa.study.route.problem import RouteProblem

MOST_ENUMERATED_BITS = 16


class Landscape(NamedTuple):
    """Every state, a row each. Its energy is `costs + λ × violations`, for any λ."""

    states: Bits
    costs: Floats
    violations: Ints


def five_node_problem() -> RouteProblem:
    """Return a graph with three close routes, small enough to list all 2,048 states."""
    builder = StreetsBuilder("Five nodes")
    places = {"s": (0.0, 1.0), "a": (1.3, 2.0), "b": (1.9, 0.0), "c": (2.9, 2.0), "t": (4.0, 1.0)}
    for node, place in places.items():
        builder.add_node(node, place)
    for ends, cost in {"sa": 3, "sb": 6, "ab": 2, "ac": 5, "bt": 3, "ct": 2}.items():
        builder.add_segment(Segment(ends[0], ends[1], cost))
    return RouteProblem(Network(builder.build(geographic=False)), "s", "t")


def with_short_names(problem: RouteProblem) -> RouteProblem:
    """Call the ends s and t and number the rest, unless the ids already fit on a drawing."""
    network = problem.network
    if all(len(str(node)) <= 3 for node in network.node_ids):
        return problem
    ends = {problem.source: "s", problem.target: "t"}
    names = tuple(ends.get(node, str(number)) for number, node in enumerate(network.node_ids, 1))
    return RouteProblem(
        Network(replace(network.streets, node_ids=names), weight=network.weight), "s", "t"
    )


def entry_origin(model: Qubo, row: int, column: int) -> str:
    """Name the terms that put a non-zero entry into the upper triangle of Q."""
    network = model.network
    size = network.node_count
    ends = {model.source_index: ("the source", 10), model.target_index: ("the target", 12)}

    def penalty_of(node: int) -> str:
        name, equation = ends.get(node, (f"node {network.node_ids[node]}", 15))
        return f"the penalty of {name} (the paper's equation {equation})"

    if row == column >= size:
        return "its cost, and λ from the penalty of each of its two nodes"
    if row == column:
        cost = ", and its cost" if model.variable_costs[row] else ""
        return f"4λ from (2x)² in {penalty_of(row)}{cost}"
    if row < size:
        return f"{'−2λ' if row in ends else '−4λ'}: the node times its edge, in {penalty_of(row)}"
    first, second = (
        {int(network.tails[edge - size]), int(network.heads[edge - size])} for edge in (row, column)
    )
    (shared,) = first & second
    return f"2λ: the two edges meet, in {penalty_of(shared)}"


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
