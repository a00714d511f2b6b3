"""What a way of writing a route as bits must offer."""

from abc import ABC, abstractmethod
from typing import ClassVar

from scipy import sparse

from qubosa.arrays import Bits, Floats, Ints
from qubosa.network.model import Network
from qubosa.qubo.decoding import Decoded


class Formulation(ABC):
    """A way to write a route as bits. Subclass it, and see `register_formulation`.

    `qubosa/qubo/flow.py` is a short one to start from.

    Parameters
    ----------
    network
        The network whose routes the bits describe.
    source, target
        The ends, as node numbers rather than ids.

    Attributes
    ----------
    name, title
        The name that chooses it, and a few words for a menu.
    size
        The number of bits.
    has_penalty, obeys_one_way
        Whether it has a λ, and whether it tells the two directions of a street apart.

    Examples
    --------
    >>> net = qubosa.synthetic_network(8, 3)
    >>> qubosa.build_qubo(net, 1, 8).variables.describe_variables()
    '8 nodes + 12 edges'
    """

    name: ClassVar[str]
    # A few words for a menu.
    title: ClassVar[str]
    has_penalty: ClassVar[bool] = True
    obeys_one_way: ClassVar[bool] = False

    def __init__(self, network: Network, source: int, target: int) -> None:
        self.network, self.source, self.target = network, source, target

    @property
    @abstractmethod
    def size(self) -> int:
        """The number of bits."""

    @abstractmethod
    def variable_name(self, variable: int) -> str:
        """Name a bit for a reader, as in `node 7`."""

    @abstractmethod
    def matrix(self, penalty: float) -> sparse.csr_array:
        """Return Q, upper triangular."""

    @abstractmethod
    def encode(self, arcs: Ints) -> Bits:
        """Return the bits of the walk along these entries of `network.arcs`."""

    @abstractmethod
    def decode(self, bits: Bits, penalty: float) -> Decoded:
        """Read the bits as streets. The energy must be x·Q·x + offset."""

    def offset(self, penalty: float) -> float:
        """Return the constant that makes a route's energy equal to its cost."""
        return 0.0 if self.source == self.target else 2 * penalty

    def describe_variables(self) -> str:
        """Say in a few words what the bits are."""
        return self.title

    @property
    def variable_costs(self) -> Floats:
        """What each bit adds to the cost, where that does not depend on the other bits."""
        raise NotImplementedError(f"A bit of the {self.name} formulation has no cost of its own.")

    @property
    def node_costs(self) -> Floats:
        """What it costs to pass each node. The two ends are free to visit."""
        costs = self.network.node_costs.copy()
        costs[self.source] = costs[self.target] = 0.0
        return costs
