"""Every method, by the kind of problem that it takes and by its name."""

import warnings
from collections.abc import Iterable, Mapping
from typing import Any, NoReturn

from qubosa.anneal.method import KINDS, SLIDERS, Method, parameters_of
from qubosa.anneal.methods.block.method import MOST_NODES_SOLVED, Block
from qubosa.anneal.methods.flip.method import Flip
from qubosa.anneal.methods.flip.own import FlipOwn
from qubosa.anneal.methods.flip.paper import Paper
from qubosa.anneal.methods.multiplier import Multiplier
from qubosa.anneal.methods.route.method import Route
from qubosa.anneal.methods.tour.method import FlipTour, Reorder
from qubosa.checks import one_of
from qubosa.errors import SettingError
from qubosa.network.model import Network
from qubosa.qubo.formulations import FORMULATIONS
from qubosa.qubo.model import Model
from qubosa.registry import Registry

# The keywords of `anneal`, `sweep` and `compare`.
RESERVED = (
    "method t0 alpha penalty max_steps t_min seed start formulation moves schedule reheats "
    "steps_per_temperature restarts parameters settings steps runs"
)


class AbsentMethod(str):
    """The name of a user's method that made a saved run, and is not registered here."""

    proves = False
    starts: tuple[str, ...] = ()


class _Methods(Registry[Method[Any]]):
    def __missing__(self, name: str) -> Method:
        """Stand in for an absent method, so that its run can be shown, though not made again."""
        if not isinstance(name, AbsentMethod):
            raise KeyError(name)
        summary = "The code of this method is not here, so it cannot run again."
        known = {"name": name, "summary": summary, "proves": name.proves, "starts": name.starts}
        stand_in: Method = type("StandIn", (Method,), known | {"engine": _refuse})()
        return stand_in


def _refuse(method: Method, *_: object) -> NoReturn:
    raise SettingError(f"To run the {method.name} method again, register it first.")


def _kinds_of(method: Method[Any]) -> tuple[str, ...]:
    return method.kinds or (("route",) if method.written_for else KINDS)


# The first of each kind is its default.
_OURS: list[Method[Any]] = [
    Route(),
    Multiplier(),
    Flip(),
    Paper(),
    Block(),
    Reorder(),
    FlipTour(),
    FlipOwn(),
]
REGISTRY = {kind: _Methods(*(one for one in _OURS if kind in _kinds_of(one))) for kind in KINDS}
METHODS = REGISTRY["route"]


def register_method(method: Method[Any]) -> None:
    """Make a method available under its name: in `anneal`, in sweeps and in the app.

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
    if isinstance(method, Method):
        _check_claims(method)
    first, *others = _kinds_of(method) if isinstance(method, Method) else KINDS
    # A method for routes may have a name that is ours only among the methods for tours.
    free = [kind for kind in others if getattr(method, "name", "") not in REGISTRY[kind].built_in]
    for kind in (first, *free):
        REGISTRY[kind].add(method, isinstance(method, Method), expected, ("name", "summary"))


def _check_claims(method: Method) -> None:
    for field in ("kinds", "written_for", "starts"):
        names = getattr(method, field)
        if not isinstance(names, tuple | list) or not all(isinstance(one, str) for one in names):
            example = f'("{names if isinstance(names, str) else "a name"}",)'
            raise SettingError(f"A method's {field} must be a tuple of names, such as {example}.")
    if taken := parameters_of(method).keys() & RESERVED.split():
        raise SettingError(f"qubosa itself has a setting {min(taken)}. Rename your parameter.")
    for kind in method.kinds:
        one_of("A method's kind", kind, KINDS)
    if not isinstance(method.weak_sliders, Mapping) or set(method.weak_sliders) - set(SLIDERS):
        raise SettingError(f"A method's weak_sliders must be a dict with keys from {[*SLIDERS]}.")
    # Only a warning, since the formulation may be registered next.
    for name in set(method.written_for) - set(FORMULATIONS):
        known = ", ".join(FORMULATIONS)
        warnings.warn(f"written_for names {name!r}, which is none of {known}.", stacklevel=3)


def methods_for(kind: Any) -> dict[str, Method[Any]]:
    """Return the methods for a kind of problem, or those that can find a route on a network."""
    if isinstance(kind, Network):
        return {name: method for name, method in METHODS.items() if method.formulations_for(kind)}
    return REGISTRY[kind]


def able_methods(model: Model) -> dict[str, Method[Any]]:
    """Return the methods that can use one of this model's formulations, the default first."""
    methods = REGISTRY[model.kind].items()
    return {name: method for name, method in methods if usable_formulations(method, model)}


def usable_formulations(method: Method[Any], model: Model) -> list[str]:
    return [name for name in method.written_for or model.formulations if name in model.formulations]


def offered(method: Method[Any], choice: str) -> list[str]:
    """Return its "starts" or its "moves". A user's method may keep something else in `moves`."""
    listed = getattr(method, choice)
    listed = listed if isinstance(listed, tuple | list) else ()
    return [one for one in listed if isinstance(one, str)]


def all_offered(choice: str, kinds: Iterable[str] = KINDS) -> list[str]:
    """Return the "starts" or the "moves" that any method for these kinds offers."""
    methods = (method for kind in kinds for method in REGISTRY[kind].values())
    return list(dict.fromkeys(name for method in methods for name in offered(method, choice)))


def method_to_watch(network: Network) -> tuple[str, str]:
    """Return `block`, which really anneals; or where it cannot do the job, another and why."""
    if network.directed:
        return Multiplier.name, "cannot obey one-way streets"
    if network.node_count > MOST_NODES_SOLVED:
        return Multiplier.name, f"is slow and unsure on a map of {network.node_count:,} nodes"
    return Block.name, ""
