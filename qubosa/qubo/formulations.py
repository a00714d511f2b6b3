"""Every formulation, by name."""

from qubosa.qubo.cycle import Cycle
from qubosa.qubo.degree import Degree
from qubosa.qubo.flow import Flow
from qubosa.qubo.formulation import Formulation
from qubosa.registry import Registry

FORMULATIONS: Registry[type[Formulation]] = Registry(
    Degree,
    Flow,
    Cycle,
)


def register_formulation(formulation: type[Formulation]) -> None:
    """Make a subclass of `Formulation` available under its name, wherever one can be chosen."""
    is_one = isinstance(formulation, type) and issubclass(formulation, Formulation)
    FORMULATIONS.add(formulation, is_one, "a subclass of qubosa.Formulation", ("name", "title"))
