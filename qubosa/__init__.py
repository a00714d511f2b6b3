"""Simulated annealing on a shortest-path QUBO, on real streets."""

from qubosa.anneal.matrix import anneal_matrix
from qubosa.anneal.result import Result
from qubosa.anneal.run import solve
from qubosa.errors import QubosaError
from qubosa.network.loading import load_network
from qubosa.network.model import Network
from qubosa.qubo.model import Qubo, build_qubo

__all__ = [
    "Network",
    "Qubo",
    "QubosaError",
    "Result",
    "anneal_matrix",
    "build_qubo",
    "load_network",
    "solve",
]
