"""Simulated annealing on a shortest-path QUBO, on real streets."""

from qubosa.anneal.matrix import anneal_matrix
from qubosa.anneal.result import Result
from qubosa.anneal.run import solve
from qubosa.anneal.settings import Settings
from qubosa.errors import QubosaError
from qubosa.export.saved_run import open_run, save_run
from qubosa.network.crop import crop
from qubosa.network.loading import load_network
from qubosa.network.model import Network
from qubosa.network.synthetic import synthetic_network
from qubosa.qubo.model import Qubo, build_qubo
from qubosa.study.sweep import sweep

__all__ = [
    "Network",
    "Qubo",
    "QubosaError",
    "Result",
    "Settings",
    "anneal_matrix",
    "build_qubo",
    "crop",
    "load_network",
    "open_run",
    "save_run",
    "solve",
    "sweep",
    "synthetic_network",
]
