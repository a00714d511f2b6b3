"""Simulated annealing on a shortest-path QUBO, on real streets."""

import lazy_loader

# The public names are in __init__.pyi. Each loads on first use, so that the app can show its
# first page while numba and SciPy are still being imported.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
