"""The problems that the app and the commands offer by name: our examples, and the user's."""

from collections.abc import Callable
from pkgutil import resolve_name

from qubosa.checks import one_of, require_type
from qubosa.errors import SettingError
from qubosa.network.model import Network
from qubosa.study.own.problem import OwnProblem
from qubosa.study.protocol import Problem
from qubosa.user_files import describe_failure

Maker = Callable[[Network], Problem]

EXAMPLES = {
    "cameras": "qubosa.examples.cameras:cameras",
    "two-teams": "qubosa.examples.two_teams:two_teams",
}
REGISTERED: dict[str, Maker] = {}


def register_problem(name: str, make: Maker) -> None:
    """Offer a problem of your own in the app and the commands, which load it with `--load FILE`.

    Parameters
    ----------
    name
        The name that chooses it. It replaces an earlier problem with that name.
    make
        A function that gets a network and returns a `qubo_problem`. The app shows the first line
        of its docstring.

    Examples
    --------
    >>> def few_corners(network):
    ...     return qubosa.qubo_problem({(n, n): 1 for n in network.node_ids}, network=network)
    >>> qubosa.register_problem("few-corners", few_corners)
    """
    require_type("The problem's name", name, str, "text")
    if not callable(make):
        raise SettingError(
            "register_problem needs a function that gets a network and returns a problem."
        )
    REGISTERED[name] = make


def problem_names() -> list[str]:
    return list(EXAMPLES | REGISTERED)


def maker_of(name: str) -> Maker:
    one_of("The problem", name, problem_names())
    return REGISTERED.get(name) or resolve_name(EXAMPLES[name])


def named_problem(name: str, network: Network) -> OwnProblem:
    make = maker_of(name)
    try:
        problem = make(network)
    except (Exception, SystemExit) as error:
        raise SettingError(
            f"The problem {name} cannot be made. {describe_failure(error)}"
        ) from None
    if not isinstance(problem, OwnProblem):
        raise SettingError(
            f"The function for {name} must return a qubo_problem(), not {problem!r:.60}."
        )
    problem.name = problem.name or name
    return problem
