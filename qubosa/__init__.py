"""Simulated annealing on a shortest-path QUBO, on real streets.

Start with `load_network` and `solve`. A result can `map`, `plot`, `save` and `export` itself.
The examples in each function's help assume `import qubosa`.
"""

import sys as _sys

import lazy_loader

from qubosa.moved import OldPaths as _OldPaths

__version__ = "0.4.0"

_sys.meta_path.insert(0, _OldPaths())

# The public names are in __init__.pyi. Each loads on first use, so that the app can show its
# first page while numba and SciPy are still being imported.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
