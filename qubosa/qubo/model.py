"""A shortest-path problem as a QUBO."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from os import PathLike
from typing import TYPE_CHECKING, Any, ClassVar, Self, cast

import numpy as np
from scipy import sparse
from typing_extensions import TypeVar

from qubosa.arrays import Bits, Floats, Ints
from qubosa.checks import one_of, positive_number, require_type, whole_number
from qubosa.display import Summarised, presenter
from qubosa.errors import EndsError, QubosaError, SettingError
from qubosa.network.model import Network
from qubosa.network.streets import NodeId
from qubosa.qubo.decoding import Decoded
from qubosa.qubo.formulation import Formulation, upper_matrix
from qubosa.qubo.formulations import FORMULATIONS
from qubosa.qubo.penalty import automatic_penalty, fewest_edges_route
from qubosa.qubo.self_check import check_formulation

if TYPE_CHECKING:
    import dimod
    from plotly.graph_objects import Figure


class Model(Summarised):
    """What runs, samplers and exports need of any problem's QUBO."""

    # "route", "tour" or "qubo". It decides which methods can anneal it.
    kind: ClassVar[str]
    # Whether a state is shorter as a list of the bits that are on.
    few_bits_on: ClassVar[bool] = False
    network: Network
    penalty: float
    formulation: str

    @property
    def formulations(self) -> tuple[str, ...]:
        """The names of the ways in which this problem can be written as bits."""
        return (self.formulation,)

    @property
    def sign(self) -> int:
        """−1 if the user maximises. Runs still go downhill: Q and `energy` are then negated."""
        return 1

    @property
    def unit(self) -> str:
        return self.network.unit

    @property
    def typical_cost(self) -> float:
        """What one small change to a state costs: the scale of the temperatures."""
        return self.network.typical_cost

    def rewritten(self, formulation: str, penalty: float | None) -> Self:
        """Return the same problem in one of its `formulations`. A λ of None is automatic."""
        return replace(self, penalty=penalty or self.penalty)  # type: ignore[type-var]

    @property
    def size(self) -> int:
        raise NotImplementedError

    @property
    def offset(self) -> float:
        raise NotImplementedError

    @cached_property
    def matrix(self) -> sparse.csr_array:
        raise NotImplementedError

    @property
    def solved(self) -> bool:
        """Whether there is nothing to search for, because the answer has every bit off."""
        return False

    def decode(self, state: Any) -> Any:
        """Return a reading with a `kind`, `valid`, a `cost`, and the energy and its two parts."""
        raise NotImplementedError

    def energy(self, state: Any) -> float:
        """Return x·Q·x + offset, summed term by term so that a large λ costs no precision."""
        return float(self.decode(state).energy)

    def to_bqm(self) -> "dimod.BinaryQuadraticModel":
        """Return dimod's model, offset included, on the variables 0 to size − 1."""
        try:
            import dimod
        except ImportError as error:
            raise QubosaError("to_bqm() needs dimod. Install it with: pip install dimod") from error
        pairs = sparse.triu(self.matrix, k=1, format="coo")
        return dimod.BinaryQuadraticModel.from_numpy_vectors(
            self.matrix.diagonal(), (pairs.row, pairs.col, pairs.data), self.offset, dimod.BINARY
        )

    def require_matrix(self) -> None:
        """Raise a SettingError if Q is too large to write out."""

    @property
    def entry_count(self) -> int:
        """About how many entries Q has, without building it."""
        return self.size

    def facts(self) -> tuple[str, dict[str, str]]:
        """Return what it is a QUBO of, and what a reader of Q must know, for a file's comments."""
        raise NotImplementedError

    def plot(self) -> "Figure":
        """Return a plotly figure of Q: its numbers if it is small, or else where they lie."""
        return presenter().plot_qubo(self)

    def export(self, path: str | PathLike[str]) -> None:
        """Write Q for another solver, as a `.qubo` or `.mtx` file."""
        presenter().export_qubo(self, path)

    def _as_bits(self, state: Any) -> Bits:
        if isinstance(state, Mapping):
            state = [state.get(variable, np.nan) for variable in range(self.size)]
        try:
            values = np.asarray(state)
        except ValueError as error:
            raise SettingError("A state must be one flat row of bits.") from error
        if values.ndim != 1:
            raise SettingError("A state must be one flat row of bits.")
        if len(values) != self.size:
            raise SettingError(f"A state of this QUBO has {self.size:,} bits, not {values.size:,}.")
        if not ((values == 0) | (values == 1)).all():
            raise SettingError("A state needs a 0 or a 1 for every variable; spins (±1) do not do.")
        return np.ascontiguousarray(values, np.int8)


# Code that names no model means a route's.
AnyModel = TypeVar("AnyModel", bound=Model, default="Qubo")


@dataclass(frozen=True, eq=False)
class Qubo(Model):
    """A shortest-path problem as a QUBO. `build_qubo` makes one.

    The energy of the bits x is `x @ Q @ x + offset`. That is the cost of all that is switched on,
    plus λ times the broken constraints.

    Attributes
    ----------
    matrix
        Q, as a SciPy sparse array. It is upper triangular.
    offset
        The constant that makes a route's energy equal to its cost.
    size
        The number of bits.
    network, source, target, penalty, formulation
        What it was built from.

    Examples
    --------
    >>> net = qubosa.synthetic_network(8, 3)
    >>> model = qubosa.build_qubo(net, 1, 8)
    >>> route = qubosa.shortest_route(net, 1, 8)
    >>> model.energy(model.encode(route.nodes)) == route.cost
    True
    """

    kind = "route"
    network: Network
    source_index: int
    target_index: int
    # λ; zero in a formulation that has none.
    penalty: float
    formulation: str
    # The least number of edges on any route: how large the problem is, whatever the costs.
    fewest_edges: int
    # The cost of one such route. It is found blind to costs, and is never less than c_P.
    known_cost: float = 0.0

    @property
    def source(self) -> NodeId:
        return self.network.node_ids[self.source_index]

    @property
    def target(self) -> NodeId:
        return self.network.node_ids[self.target_index]

    @property
    def solved(self) -> bool:
        return self.source_index == self.target_index

    @property
    def formulations(self) -> tuple[str, ...]:
        return formulations_on(self.network)

    def rewritten(self, formulation: str, penalty: float | None) -> Self:
        if not FORMULATIONS[formulation].has_penalty:
            if penalty is not None:
                raise SettingError(f"The {formulation} formulation has no penalty λ. Leave it out.")
            penalty = 0.0
        elif penalty is None:
            penalty = automatic_penalty(self.network, self.known_cost)
        else:
            penalty = positive_number("The penalty λ", penalty)
        model = replace(self, formulation=formulation, penalty=penalty)
        if formulation not in FORMULATIONS.built_in and not model.solved:
            check_formulation(model.variables, penalty)
        return model

    @cached_property
    def variables(self) -> Formulation:
        """The formulation, applied to this network and these ends."""
        return FORMULATIONS[self.formulation](self.network, self.source_index, self.target_index)

    @property
    def size(self) -> int:
        """The number of binary variables."""
        return self.variables.size

    @property
    def offset(self) -> float:
        """The constant that makes a route's energy equal to its cost."""
        return self.variables.offset(self.penalty)

    @property
    def variable_costs(self) -> Floats:
        """Eq. 7: what each bit adds to the cost. The two ends are free to visit."""
        return self.variables.variable_costs

    @cached_property
    def matrix(self) -> sparse.csr_array:
        """Q, sparse and upper triangular."""
        if self.formulation not in FORMULATIONS.built_in:
            return upper_matrix(self.variables, self.penalty)
        return cast(sparse.csr_array, self.variables.matrix(self.penalty))

    def decode(self, state: Any) -> Decoded:
        """Say what a state is. Takes bits in order, or another sampler's {index: bit} mapping."""
        return self.variables.decode(self._as_bits(state), self.penalty)

    def facts(self) -> tuple[str, dict[str, str]]:
        return "shortest-path", {"source": str(self.source), "target": str(self.target)}

    def encode(self, nodes: Sequence[NodeId]) -> Bits:
        """Return the bits of the walk through these nodes."""
        require_type("The walk", nodes, Iterable, "a list of node ids")
        arcs = self.network.arcs
        steps = []
        for tail, head in pairwise(self.network.index_of(node) for node in nodes):
            first, last = arcs.starts[tail], arcs.starts[tail + 1]
            found = np.flatnonzero(arcs.heads[first:last] == head)
            if not len(found):
                ids = self.network.node_ids
                raise EndsError(f"No edge leads from {ids[tail]} to {ids[head]}.")
            steps.append(first + found[0])
        return self.encode_arcs(np.array(steps, np.int32))

    def encode_arcs(self, steps: Ints) -> Bits:
        """Return the bits of the walk along these entries of `network.arcs`."""
        return self.variables.encode(steps)

    def variable_name(self, variable: int) -> str:
        """Return `node 7`, `edge 7–9` or `arc 7→9`."""
        variable = whole_number("The variable", variable, least=0, most=self.size - 1)
        return self.variables.variable_name(variable)


def build_qubo(
    network: Network,
    source: NodeId,
    target: NodeId,
    penalty: float | None = None,
    *,
    formulation: str | None = None,
) -> Qubo:
    """Write the search for the shortest route as a QUBO.

    Parameters
    ----------
    network
        A network from `load_network`.
    source, target
        The ids of the nodes where the route starts and ends.
    penalty
        λ, the cost of a broken constraint. None takes a safe value from a route that is found
        without looking at costs.
    formulation
        What the bits mean: "degree" (the paper's: nodes and edges), "flow" (each direction of
        each street) or "cycle" (city blocks, with no penalty). None takes "degree", or "flow" on a
        directed network.

    Returns
    -------
    Qubo
        The matrix Q, with the means to read its bits as streets.

    Examples
    --------
    >>> net = qubosa.synthetic_network(8, 3)
    >>> qubosa.build_qubo(net, 1, 8).matrix.shape
    (20, 20)
    """
    require_network(network)
    if formulation is None:
        formulation = "flow" if network.directed else "degree"
    if one_of("The formulation", formulation, FORMULATIONS) not in formulations_on(network):
        raise SettingError(
            f"The {formulation} formulation does not tell the two directions of a street apart, so "
            "it cannot obey one-way streets. The flow formulation can."
        )
    start, end = network.index_of(source), network.index_of(target)
    known_cost, fewest_edges = fewest_edges_route(network, start, end)
    model = Qubo(network, start, end, 0.0, formulation, fewest_edges, known_cost)
    return model.rewritten(formulation, penalty)


def formulations_on(network: Network) -> tuple[str, ...]:
    """Return the formulations that can hold a route on this network."""
    two_way = not network.directed
    return tuple(name for name, each in FORMULATIONS.items() if two_way or each.obeys_one_way)


def require_network(network: object) -> None:
    require_type("The first argument", network, Network, "a network from qubosa.load_network()")
