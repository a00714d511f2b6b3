"""Every method, by name."""

from qubosa.anneal.block.method import MOST_NODES_SOLVED, Block
from qubosa.anneal.flip import Flip
from qubosa.anneal.method import Method
from qubosa.anneal.multiplier import Multiplier
from qubosa.anneal.paper import Paper
from qubosa.anneal.route import Route
from qubosa.network.model import Network
from qubosa.registry import Registry

METHODS: Registry[Method] = Registry(
    Route(),
    Multiplier(),
    Flip(),
    Paper(),
    Block(),
)


def register_method(method: Method) -> None:
    """Make a method available under its name: in `solve`, in sweeps and in the app.

    Parameters
    ----------
    method
        An instance of a subclass of `Method`. It replaces an earlier one of yours with that name.

    Examples
    --------
    >>> class Guess(qubosa.Method):
    ...     name, summary = "guess", "Draws new bits at every step."
    ...
    ...     def walk(self, model, temperatures, random):
    ...         while True:
    ...             yield random.integers(0, 2, model.size)
    >>> qubosa.register_method(Guess())
    >>> qubosa.solve(qubosa.synthetic_network(8, 3), 1, 8, "guess", max_steps=10).valid
    False
    """
    expected = "an instance of a subclass of qubosa.Method"
    METHODS.add(method, isinstance(method, Method), expected, ("name", "summary"))


def methods_for(network: Network) -> list[str]:
    """Return the names of the methods that can run on this network."""
    return [name for name, method in METHODS.items() if method.formulations_for(network)]


def method_to_watch(network: Network) -> tuple[str, str]:
    """Return `block`, which really anneals; or where it cannot do the job, another and why."""
    if network.directed:
        return Multiplier.name, "cannot obey one-way streets"
    if network.node_count > MOST_NODES_SOLVED:
        return Multiplier.name, f"is slow and unsure on a map of {network.node_count:,} nodes"
    return Block.name, ""
