"""The decorators that turn a function into machine code."""

import sys
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])

# numba does not promise to keep these options. Without them results are the same, only slower:
# counting references to the arrays that helpers pass around slows `route` by 40%.
_SHORTCUTS = {"_nrt": False, "no_cpython_wrapper": True}
COMPILING = "qubosa is compiling its annealers. It does this only once, and it can take a minute."


def kernel(function: Function) -> Function:
    """Compile on first call, release the GIL, and cache on disk where that is possible.

    Never `parallel=True`: with numba's workqueue layer, two browser tabs would abort the server.
    """
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # a read-only install with no home folder has nowhere to cache
        return cast(Function, numba.njit(**options)(function))


def inlined(function: Function) -> Function:
    """Compile a small helper, which creates no array, into each kernel that calls it."""
    options = {"forceinline": True, "error_model": "numpy", **_known_options(_SHORTCUTS)}
    return cast(Function, numba.njit(**options)(function))


class _Notice(event.Listener):
    """Says once, on the standard error stream, that a kernel is being compiled."""

    # How many of our functions are being compiled now.
    compiling = 0
    _told = False

    def on_start(self, started: Any) -> None:
        if _is_ours(started):
            self.compiling += 1
            if not self._told:
                self._told = True
                print(COMPILING, file=sys.stderr, flush=True)

    def on_end(self, ended: Any) -> None:
        self.compiling -= _is_ours(ended)


def _is_ours(compilation: Any) -> bool:
    """The other kernels take a second or two, and a user's own step is compiled at each start."""
    module = str(compilation.data["dispatcher"].py_func.__module__)
    return module.startswith(("qubosa.anneal.methods", "qubosa.anneal.matrix"))


NOTICE = _Notice()
event.register("numba:compile", NOTICE)


def _known_options(options: dict[str, Any]) -> dict[str, Any]:
    """Return those that this version of numba has."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    return {name: value for name, value in options.items() if hasattr(CPUTargetOptions, name)}
